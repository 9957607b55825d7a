import { parse, printParseErrorCode, visit, type ParseError } from 'jsonc-parser';
import { FileError } from '../errors';
import { oneLine } from '../text/plain';
import { readInside } from './files';

const MAX_DEPTH = 100;

export type JsonObject = Record<string, unknown>;

/** JSON as people save it: comments and trailing commas are fine, anything else is named with its line. */
export function parseJson(file: string, saved: string): unknown {
  const text = unfenced(saved);
  if (!text.trim()) throw new FileError(file, 'is empty');
  refuseDeepNesting(file, text);
  try {
    return JSON.parse(text);
  } catch {
    const errors: ParseError[] = [];
    const value: unknown = parse(text, errors, { allowTrailingComma: true });
    const [first] = errors;
    if (!first) return value;
    const cause = printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const found = oneLine(text.slice(first.offset, first.offset + first.length), 40);
    throw new FileError(file, `not valid JSON (${cause}${found && ` at ${found}`})`, lineAt(text, first.offset));
  }
}

/** Agents often save their reply with its Markdown fence. The lines keep their numbers. */
function unfenced(text: string): string {
  const opened = text.replace(/^(\s*)```\w*/, '$1');
  return opened === text ? text : opened.trimEnd().replace(/```$/, '');
}

function refuseDeepNesting(file: string, text: string): void {
  let depth = 0;
  const open = (offset: number): void => {
    if (++depth > MAX_DEPTH)
      throw new FileError(file, `nested more than ${MAX_DEPTH} levels deep`, lineAt(text, offset));
  };
  const close = (): void => void depth--;
  visit(text, { onObjectBegin: open, onArrayBegin: open, onObjectEnd: close, onArrayEnd: close });
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n|\n|\r/).length;
}

export async function readJsonInside(root: string, file: string): Promise<unknown> {
  const text = await readInside(root, file);
  return text === undefined ? undefined : parseJson(file, text);
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The first of several spellings of a key that is present, in any letter case. */
export function field(object: unknown, ...names: string[]): unknown {
  if (!isObject(object)) return undefined;
  for (const name of names) {
    const key = Object.hasOwn(object, name)
      ? name
      : Object.keys(object).find((k) => k.toLowerCase() === name.toLowerCase());
    if (key !== undefined && object[key] !== null && object[key] !== '') return object[key];
  }
  return undefined;
}

/** A field as text; a list becomes one item a line. */
export function textField(object: unknown, ...names: string[]): string | undefined {
  const value = field(object, ...names);
  const parts = (Array.isArray(value) ? value : [value]).filter(
    (part) => typeof part === 'string' || typeof part === 'number',
  );
  return parts.join('\n').trim() || undefined;
}

/** A field that holds one of some words, such as a status, however it was typed. */
export function keywordField(object: unknown, ...names: string[]): string | undefined {
  const text = textField(object, ...names)?.normalize('NFKC');
  return (
    oneLine(text ?? '', 100)
      .toLowerCase()
      .replace(/\.$/, '') || undefined
  );
}

export function listField(object: unknown, ...names: string[]): unknown[] {
  const value = field(object, ...names);
  return Array.isArray(value) ? value : [];
}
