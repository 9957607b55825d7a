import { existsSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../errors';
import { foldersBelow } from '../store/folders-below';

function enclosingRepository(folder: string): string | undefined {
  if (existsSync(path.join(folder, '.git'))) return folder;
  const parent = path.dirname(folder);
  return parent === folder ? undefined : enclosingRepository(parent);
}

/** The repository that holds a folder, or else those up to two levels below it. Starts no process. */
export async function findRepositories(folder: string): Promise<string[]> {
  const enclosing = enclosingRepository(folder);
  if (enclosing) return [enclosing];
  const below = await foldersBelow(folder, 2, (entry) => !entry.isFile() && entry.name !== 'node_modules');
  return below
    .map((name) => path.resolve(folder, name))
    .filter((root) => existsSync(path.join(root, '.git')))
    .sort();
}

export async function requireRepository(folder: string): Promise<string> {
  const enclosing = enclosingRepository(folder);
  if (enclosing) return enclosing;
  const below = (await findRepositories(folder)).slice(0, 5).map((root) => path.relative(folder, root));
  const advice = below.length ? `Go into one of those below it: ${below.join(', ')}` : 'Run "git init" first.';
  throw new InputError(`${folder} is not in a git repository. ${advice}`);
}
