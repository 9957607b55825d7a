import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type * as z from 'zod';
import { FileError, messageOf } from '../errors';
import { MEGABYTE, readInside } from './files';

/**
 * A settings file checked against its schema. A mistake is named with its line; a missing file reads as empty.
 * `uniqueKeys: false` is for another tool's file, where a repeated key is not Plumbline's to refuse.
 */
export async function readYaml<T>(
  root: string,
  file: string,
  schema: z.ZodType<T>,
  { uniqueKeys = true } = {},
): Promise<T> {
  const text = await readInside(root, file, MEGABYTE).catch((error: unknown) => {
    throw new FileError(file, error instanceof FileError ? error.reason : messageOf(error));
  });
  const lineCounter = new LineCounter();
  const options = { lineCounter, uniqueKeys, merge: true, prettyErrors: false, logLevel: 'error' } as const;
  const document = parseDocument((text ?? '').replace(/\r\n?/g, '\n'), options);
  const [error] = document.errors;
  if (error) {
    // It looks like a space, and the parser blames another line.
    const hidden = (text ?? '').split(/\r\n?|\n/).findIndex((line) => /^( *|[\w -]+:)\u00a0/.test(line));
    if (hidden !== -1) throw new FileError(file, 'has a no-break space where a plain one belongs', hidden + 1);
    const reason = error.code === 'MULTIPLE_DOCS' ? 'holds more than one YAML document' : error.message;
    throw new FileError(file, reason, lineCounter.linePos(error.pos[0]).line);
  }

  let value: unknown;
  try {
    // A key left empty, often because its entries are commented out, means "not set".
    value = document.toJS({ reviver: (_, entry) => entry ?? undefined });
  } catch (cause) {
    throw new FileError(file, messageOf(cause));
  }
  const result = schema.safeParse(value ?? {});
  if (result.success) return result.data;

  const issue = result.error.issues[0]!;
  const keys = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]!] : issue.path;
  const reason = issue.code === 'unrecognized_keys' ? 'no such setting' : issue.message.replace('Invalid input: ', '');
  const { line } = lineCounter.linePos(offsetOf(document, keys));
  throw new FileError(file, keys.length ? `${keys.join('.')}: ${reason}` : reason, line);
}

/** Where a setting is named. For one that an alias brings in, where the nearest setting above it is. */
function offsetOf(document: Document, keys: PropertyKey[]): number {
  if (!keys.length) return document.contents?.range?.[0] ?? 0;
  const parent: unknown = document.getIn(keys.slice(0, -1), true);
  const node: unknown = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === keys.at(-1))?.key
    : document.getIn(keys, true);
  return isNode(node) && node.range ? node.range[0] : offsetOf(document, keys.slice(0, -1));
}
