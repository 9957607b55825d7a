import { existsSync } from 'node:fs';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { InputError } from '../errors';

function enclosingRepository(folder: string): string | undefined {
  if (existsSync(path.join(folder, '.git'))) return folder;
  const parent = path.dirname(folder);
  return parent === folder ? undefined : enclosingRepository(parent);
}

/** The repository that holds a folder, or else those up to two levels below it. Starts no process. */
export async function findRepositories(folder: string): Promise<string[]> {
  const enclosing = enclosingRepository(folder);
  if (enclosing) return [enclosing];
  const found = await glob(['*/.git', '*/*/.git'], {
    cwd: folder,
    onlyFiles: false,
    expandDirectories: false,
    ignore: ['node_modules'],
  });
  return found.map((entry) => path.dirname(path.join(folder, entry))).sort();
}

export async function requireRepository(folder: string): Promise<string> {
  const enclosing = enclosingRepository(folder);
  if (enclosing) return enclosing;
  const below = (await findRepositories(folder)).slice(0, 5).map((root) => path.relative(folder, root));
  const advice = below.length ? `Go into one of those below it: ${below.join(', ')}` : 'Run "git init" first.';
  throw new InputError(`${folder} is not in a git repository. ${advice}`);
}
