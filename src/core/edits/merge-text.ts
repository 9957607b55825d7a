import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { git } from '../git/git';
import { inTemporaryFolder } from '../store/temporary-folder';

/** merge-file exits with the number of conflicts. */
const CONFLICT_CODES = Array.from({ length: 127 }, (_, i) => i + 1);

export interface MergedText {
  bytes: Buffer;
  isClean: boolean;
}

/** Makes the change from `before` to `after` in `today`. Undefined for a binary file that has changed since. */
export async function mergeText(
  root: string,
  today: Buffer,
  before: Buffer,
  after: Buffer,
  label: string,
): Promise<MergedText | undefined> {
  if (today.equals(before) || today.equals(after)) return { bytes: after, isClean: true };
  if (before.equals(after)) return { bytes: today, isClean: true };
  if ([today, before, after].some((bytes) => bytes.includes(0))) return undefined;
  // Git or an editor may have converted the line ends since, which is no reason for every line to conflict.
  const lineEnd = lineEndOf(before) === (lineEndOf(after) ?? lineEndOf(before)) ? lineEndOf(today) : undefined;
  const sides = [today, ...[before, after].map((bytes) => withLineEnd(bytes, lineEnd))];
  return inTemporaryFolder(async (folder) => {
    const files = ['today', 'before', 'after'].map((name) => path.join(folder, name));
    await Promise.all(sides.map((bytes, i) => writeFile(files[i]!, bytes)));
    await git(root, ['merge-file', '-L', 'working tree', '-L', 'before', '-L', label, ...files], {
      tolerate: CONFLICT_CODES,
    });
    const bytes = await readFile(files[0]!);
    return { bytes, isClean: !hasConflictMarkers(bytes.toString('latin1')) };
  });
}

export function hasConflictMarkers(text: string): boolean {
  return /^<{7} working tree\r?$/m.test(text);
}

/** Undefined when it has both kinds, or none. */
function lineEndOf(bytes: Buffer): string | undefined {
  const ends = new Set(bytes.toString('latin1').match(/\r?\n/g));
  return ends.size === 1 ? [...ends][0] : undefined;
}

function withLineEnd(bytes: Buffer, lineEnd: string | undefined): Buffer {
  return lineEnd ? Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, lineEnd), 'latin1') : bytes;
}
