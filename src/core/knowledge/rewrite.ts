import { lstat, readFile } from 'node:fs/promises';
import path from 'node:path';
import { Readable } from 'node:stream';
import { writeFile } from 'atomically';
import iconv from 'iconv-lite';
import { FileError } from '../errors';
import { ifMissing, writeText } from '../store/files';
import { leadsOutside, resolveInside } from '../store/paths';
import { decode, ENCODINGS } from '../text/decode';
import { matchLines, UNMATCHED } from '../text/line-match';

const AFTER_LINE_END = /(?<=\n|\r(?!\n))/;

/** Writes a file of the repository, unless a link would take it outside, or onto another file. */
export async function writeInside(root: string, file: string, text: string): Promise<void> {
  await refuseOutside(root, file);
  const target = path.join(root, file);
  if ((await lstat(target).catch(ifMissing(undefined)))?.isSymbolicLink())
    throw new FileError(file, 'is a link, and what it leads to is never overwritten. Remove the link.');
  await writeText(target, text);
}

export async function refuseOutside(root: string, file: string): Promise<void> {
  if (await leadsOutside(root, file)) throw new FileError(file, 'is behind a link that leads out of the repository');
}

/** Edits a user's file, or makes it. `edit` sees line feeds only, and '' when there is no file. */
export async function rewrite(root: string, file: string, edit: (text: string) => string): Promise<void> {
  const real = await resolveInside(root, file);
  if (real === undefined) return writeInside(root, file, edit(''));
  const before = await readFile(real);
  const after = edited(file, before, edit);
  if (!after.equals(before)) await writeFile(real, Readable.from([after]), { fsyncWait: false });
}

/** Lines that stay keep their bytes. New ones get the file's encoding and line ends. */
export function edited(file: string, bytes: Buffer, edit: (text: string) => string): Buffer {
  const text = decode(bytes);
  if (text === undefined) throw new FileError(file, 'is not a text file');
  const encoding = ENCODINGS.find((name) => iconv.decode(bytes, name) === text);
  if (!encoding) throw new FileError(file, 'is in an encoding that Plumbline cannot write. Save it as UTF-8.');
  const mark = iconv.encode('\uFEFF', encoding);
  const start = encoding.startsWith('utf') && bytes.subarray(0, mark.length).equals(mark) ? mark.length : 0;
  const lines = text.split(AFTER_LINE_END);
  const original = encoding.startsWith('utf16')
    ? lines.map((line) => iconv.encode(line, encoding))
    : bytes
        .toString('latin1', start)
        .split(AFTER_LINE_END)
        .map((line) => Buffer.from(line, 'latin1'));

  const before = lines.map((line) => line.replace(/\r\n?$/, '\n'));
  const after = edit(before.join('')).split(AFTER_LINE_END);
  const origins = matchLines(after, before);
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const parts = after.map((line, i) => {
    if (origins[i] !== UNMATCHED) return original[origins[i]!]!;
    const fresh = line.replace(/\n$/, lineEnd);
    const encoded = iconv.encode(fresh, encoding);
    if (encoding.startsWith('utf') || iconv.decode(encoded, encoding) === fresh) return encoded;
    throw new FileError(file, `is saved as ${encoding}, which cannot hold the new text. Save it as UTF-8.`);
  });
  return Buffer.concat([bytes.subarray(0, start), ...parts]);
}

/** The text, an empty line, and the addition. */
export function withAddition(text: string, addition: string): string {
  if (!text || text.endsWith('\n\n')) return text + addition;
  return `${text}${text.endsWith('\n') ? '' : '\n'}\n${addition}`;
}
