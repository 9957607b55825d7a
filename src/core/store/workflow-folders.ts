import { lstat } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { WORKFLOW_FOLDER } from './paths';

const MAX_PACKAGE_DEPTH = 3;
const NEVER_A_PACKAGE = ['**/node_modules', '**/vendor', '**/fixtures', '**/testdata'];

/** Every `.workflow` folder of a repository, those of monorepo packages included. */
export async function findWorkflowFolders(root: string): Promise<string[]> {
  const patterns = Array.from({ length: MAX_PACKAGE_DEPTH }, (_, depth) => `${'*/'.repeat(depth)}*`);
  const packages = await glob(patterns, {
    cwd: root,
    // Reading the deepest folders as well would mean reading most of the repository.
    deep: MAX_PACKAGE_DEPTH - 1,
    onlyDirectories: true,
    expandDirectories: false,
    followSymbolicLinks: false,
    ignore: NEVER_A_PACKAGE,
  });
  const candidates = ['', ...packages].map((folder) => folder + WORKFLOW_FOLDER);
  const stats = await Promise.all(candidates.map((folder) => lstat(path.join(root, folder)).catch(() => undefined)));
  return candidates.filter((_, i) => stats[i]?.isDirectory()).sort();
}

/** Files below the given `.workflow` folders, leaving out Plumbline's own state. */
export async function findWorkflowFiles(root: string, folders: string[], patterns: string[]): Promise<string[]> {
  const found = await Promise.all(
    folders.map(async (folder) => {
      const options = {
        cwd: `${root}/${folder}`,
        dot: true,
        deep: 6,
        followSymbolicLinks: false,
        caseSensitiveMatch: false,
      };
      const files = await glob(patterns, { ...options, ignore: ['plumbline/**'] });
      return files.map((file) => `${folder}/${file}`);
    }),
  );
  // Without its extension, IMPL-1 comes before IMPL-1.1.
  const stem = (file: string): string => file.replace(/\.\w+$/, '');
  // Made here, because a process's first collator takes a third of the time that activation may take.
  const natural = new Intl.Collator('en', { numeric: true });
  return found.flat().sort((a, b) => natural.compare(stem(a), stem(b)));
}

/** The package that a path inside a `.workflow` folder belongs to: '' for the repository itself. */
export function packageOf(file: string): string {
  const parts = file.split('/');
  return parts.slice(0, Math.max(0, parts.indexOf(WORKFLOW_FOLDER))).join('/');
}

export function isArchived(file: string): boolean {
  return `/${file}`.includes(`/${WORKFLOW_FOLDER}/archives/`);
}
