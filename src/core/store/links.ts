// The prompt and stop hooks load this on every turn, so it imports no library.
import { lstatSync } from 'node:fs';
import path from 'node:path';
import { FileError } from '../errors';

/**
 * Whether one of Plumbline's own folders, or a folder above it in the project, is a link. A clone can bring one that
 * stays inside the project, and tidying up through it would delete the user's files.
 */
export function isBehindLink(root: string, folder: string): boolean {
  let place = root;
  for (const name of folder.split('/')) {
    place = path.join(place, name);
    const stats = lstatSync(place, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats?.isSymbolicLink() ?? false;
  }
  return false;
}

export function refuseLink(root: string, folder: string): void {
  if (isBehindLink(root, folder))
    throw new FileError(folder, 'is behind a link that leads out of the repository, or to another place in it');
}
