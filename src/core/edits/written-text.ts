import { applyPatch } from 'diff';
import type { FileWrite } from '../agents/agent';
import type { FileVersion } from './file-version';
import { mergeText } from './merge-text';

/** A file's text before and after, with LF line ends. Null where there is no file. */
export interface TextChange {
  before: string | null;
  after: string;
}

const isUtf16 = (bytes: Buffer): boolean => bytes[0] === 0xff && bytes[1] === 0xfe;
const withLf = (text: string): string => text.replaceAll('\r\n', '\n');

/** As an agent reads it. */
export function textOf({ bytes }: FileVersion): string {
  return withLf(bytes.toString(isUtf16(bytes) ? 'utf16le' : 'utf8'));
}

/** The very bytes of `like` if it has this text, and otherwise this text saved the way that `like` is. */
export function bytesOf(text: string, like: FileVersion | undefined): Buffer {
  if (!like) return Buffer.from(text);
  if (textOf(like) === text) return like.bytes;
  const encoding = isUtf16(like.bytes) ? 'utf16le' : 'utf8';
  const isCrlf = /^[^\n]*\r\n/.test(like.bytes.toString(encoding));
  return Buffer.from(isCrlf ? text.replaceAll('\n', '\r\n') : text, encoding);
}

/**
 * The one change that an agent's writes to a file add up to. What the user saved between two of them is on both of its
 * sides. Undefined when the two cannot be told apart. `start` is the text before the agent began.
 */
export async function sumOfWrites(
  root: string,
  writes: FileWrite[],
  start: string | null,
): Promise<TextChange | undefined> {
  let sum: TextChange | undefined;
  for (const write of writes) {
    const next = changeOf(write, sum?.after ?? start);
    if (!next) return undefined;
    if (!sum || next.before === sum.after) {
      sum = { before: sum ? sum.before : next.before, after: next.after };
      continue;
    }
    if (sum.before === null || next.before === null) return undefined;
    const sides = [next.before, sum.after, sum.before].map((text) => Buffer.from(text)) as [Buffer, Buffer, Buffer];
    const withoutAgent = await mergeText(root, ...sides, 'agent');
    if (!withoutAgent?.isClean) return undefined;
    sum = { before: withoutAgent.bytes.toString(), after: next.after };
  }
  return sum;
}

/** Where the agent does not say what the file held, `known` must bear its write out. */
function changeOf(write: FileWrite, known: string | null): TextChange | undefined {
  const before = write.before === undefined ? known : write.before === null ? null : withLf(write.before);
  if ('content' in write) {
    const after = withLf(write.content);
    if (write.before !== undefined) return { before, after };
    const spaced = (text: string): string => text.replaceAll('\t', '  ');
    const hunks = write.hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(spaced) }));
    const patch = { oldFileName: '', newFileName: '', oldHeader: '', newHeader: '', hunks };
    return before !== null && applyPatch(spaced(before), patch) === spaced(after) ? { before, after } : undefined;
  }
  const [old, replacement] = [withLf(write.old), withLf(write.replacement)];
  if (!old) return { before: known === null ? null : before, after: replacement };
  const takesLineEnd = !replacement && !old.endsWith('\n') && before?.includes(`${old}\n`);
  const parts = before?.split(takesLineEnd ? `${old}\n` : old) ?? [];
  return parts.length === 2 || (parts.length > 2 && write.isEverywhere)
    ? { before, after: parts.join(replacement) }
    : undefined;
}
