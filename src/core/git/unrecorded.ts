import { chmod, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { git } from './git';
import type { TreeEntry } from './objects';

export interface Replaced {
  file: string;
  entry: TreeEntry;
  mode: number;
  lineEnd?: string;
}

/** Undefined when it has both kinds, or none. */
export function lineEndOf(text: string): string | undefined {
  const ends = new Set(text.match(/\r?\n/g));
  return ends.size === 1 ? [...ends][0] : undefined;
}

/** Gives a file back what git does not record: who may read it, and line ends that git normalises. */
export async function keepUnrecorded(
  root: string,
  { file, entry, mode, lineEnd }: Replaced,
  trial: string,
): Promise<void> {
  const target = path.join(root, file);
  const text = await readFile(target, 'latin1');
  if (lineEnd && lineEndOf(text) !== lineEnd) {
    const converted = text.replace(/\r?\n/g, lineEnd);
    await writeFile(trial, converted, 'latin1');
    const isSameToGit = (await git(root, ['hash-object', `--path=${file}`, '--', trial])) === entry.blob;
    if (isSameToGit) await writeFile(target, converted, 'latin1');
  }
  const executableByReaders = entry.mode === '100755' ? (mode & 0o444) >> 2 : 0;
  await chmod(target, (mode & 0o666) | executableByReaders);
}
