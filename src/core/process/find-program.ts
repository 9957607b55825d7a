import path from 'node:path';
import which from 'which';
import type { Environment } from './executable';

/** Where PATH has a program. Windows would look in the current folder first, which is the repository. */
export function findProgram(name: string, env: Environment): string | undefined {
  const list = Object.entries(env).find(([key]) => key.toUpperCase() === 'PATH')?.[1] ?? '';
  for (const folder of list.split(path.delimiter).map((entry) => entry.replace(/^"(.*)"$/, '$1'))) {
    const found = path.isAbsolute(folder) && which.sync(path.join(folder, name), { nothrow: true });
    if (found) return found;
  }
  return undefined;
}
