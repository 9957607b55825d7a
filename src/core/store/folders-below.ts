// Activation runs this in every window, where loading a glob library would take a third of the time allowed.
import type { Dirent } from 'node:fs';
import { readdir } from 'node:fs/promises';
import path from 'node:path';

/** The entries down to `depth` levels that `enters` accepts, each ending in a slash. Hidden ones are passed over. */
export async function foldersBelow(root: string, depth: number, enters: (entry: Dirent) => boolean): Promise<string[]> {
  if (!depth) return [];
  const entries = await readdir(root, { withFileTypes: true }).catch(() => []);
  const names = entries.filter((entry) => !entry.name.startsWith('.') && enters(entry)).map(({ name }) => name);
  const below = await Promise.all(names.map((name) => foldersBelow(path.join(root, name), depth - 1, enters)));
  return names.flatMap((name, i) => ['', ...below[i]!].map((folder) => `${name}/${folder}`));
}
