import { existsSync } from 'node:fs';
import { lstat } from 'node:fs/promises';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { chunk } from '../collections';
import { foldersBelow } from './folders-below';
import { WORKFLOW_FOLDER } from './paths';

const MAX_PACKAGE_DEPTH = 3;
const LOOKS_AT_A_TIME = 200;
const NEVER_A_PACKAGE = ['node_modules', 'vendor', 'fixtures', 'testdata'];

/** Every `.workflow` folder of a repository, those of monorepo packages included. */
export async function findWorkflowFolders(root: string): Promise<string[]> {
  const packages = await foldersBelow(
    root,
    MAX_PACKAGE_DEPTH,
    (entry) => entry.isDirectory() && !NEVER_A_PACKAGE.includes(entry.name),
  );
  const candidates: string[] = [];
  // Nearly all are absent, and a rejected promise costs far more than looking at once.
  for (const some of chunk(['', ...packages], LOOKS_AT_A_TIME)) {
    candidates.push(...some.map((folder) => folder + WORKFLOW_FOLDER).filter((each) => existsSync(`${root}/${each}`)));
    await setImmediate();
  }
  const stats = await Promise.all(candidates.map((folder) => lstat(path.join(root, folder)).catch(() => undefined)));
  return candidates.filter((_, i) => stats[i]?.isDirectory()).sort();
}

/** The package that a path inside a `.workflow` folder belongs to: '' for the repository itself. */
export function packageOf(file: string): string {
  const parts = file.split('/');
  return parts.slice(0, Math.max(0, parts.indexOf(WORKFLOW_FOLDER))).join('/');
}

export function isArchived(file: string): boolean {
  return `/${file}`.includes(`/${WORKFLOW_FOLDER}/archives/`);
}
