import path from 'node:path';
import { FileError, problemOf, type Problem } from '../errors';

export function mistakeAt({ file, line }: Pick<Problem, 'file' | 'line'>, reason: string): Problem {
  return problemOf(file, new FileError(file, reason, line));
}

/** A path as people type it, from the repository root: '' for the root itself, undefined when it leads outside. */
export function cleanPath(written: string): string | undefined {
  const clean = path.posix.normalize(written.trim().replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
  if (/^(\.\.(\/|$)|\/|~(\/|$)|[a-z]:\/)/i.test(clean)) return undefined;
  return clean === '.' ? '' : clean;
}

export function leavesRepository(written: string): string {
  return `"${written}" leads outside the repository. Give a path from its root.`;
}
