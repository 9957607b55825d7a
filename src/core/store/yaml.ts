import { isNode, LineCounter, parseDocument } from 'yaml';
import type * as z from 'zod';
import { FileError, messageOf } from '../errors';
import { MEGABYTE, readInside } from './files';

/** A settings file checked against its schema. A mistake is named with its line; a missing file reads as empty. */
export async function readYaml<T>(root: string, file: string, schema: z.ZodType<T>): Promise<T> {
  const text = (await readInside(root, file, MEGABYTE)) ?? '';
  const lineCounter = new LineCounter();
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), { lineCounter, prettyErrors: false });
  const [error] = document.errors;
  if (error) throw new FileError(file, error.message, lineCounter.linePos(error.pos[0]).line);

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
  const keys = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  const node: unknown = document.getIn(keys, true);
  const line = isNode(node) && node.range ? lineCounter.linePos(node.range[0]).line : undefined;
  const reason = issue.code === 'unrecognized_keys' ? 'no such setting' : issue.message;
  throw new FileError(file, keys.length ? `${keys.join('.')}: ${reason}` : reason, line);
}
