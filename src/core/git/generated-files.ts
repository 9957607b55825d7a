import path from 'node:path';
import { unique } from '../collections';
import { inTemporaryFolder } from '../store/temporary-folder';
import { git, gitRecords } from './git';
import { listTree, type TreeChange } from './objects';

const BUILD_OUTPUT = /^((?:.*\/)?)dist\/.*\.([cm]?js|css|html|map|d\.[cm]?ts)$/;

/** `dist` is a build's output beside a `package.json`. Anywhere else it is a name like any other. */
export async function buildOutputAmong(root: string, trees: string[], files: string[]): Promise<Set<string>> {
  const owners = new Map(
    files.flatMap((file) => (BUILD_OUTPUT.test(file) ? [[file, BUILD_OUTPUT.exec(file)![1]!] as const] : [])),
  );
  const wanted = unique([...owners.values()].flatMap((owner) => [`${owner}package.json`, `${owner}dist/package.json`]));
  const listings = await Promise.all(trees.map((tree) => listTree(root, tree, wanted)));
  const has = (file: string): boolean => listings.some((entries) => entries.has(file));
  return new Set(
    [...owners].flatMap(([file, owner]) =>
      has(`${owner}package.json`) && !has(`${owner}dist/package.json`) ? file : [],
    ),
  );
}

/** By `linguist-generated` in `.gitattributes`: those of `tree`, or else of the working tree. */
export async function markedGenerated(root: string, changes: TreeChange[], tree?: string): Promise<Set<string>> {
  if (!changes.length) return new Set();
  const input = changes.map(({ file }) => `${file}\0`).join('');
  const args = ['-z', '--stdin', 'linguist-generated'];
  const records = tree
    ? await inTemporaryFolder(async (folder) => {
        const index = path.join(folder, 'index');
        await git(root, ['read-tree', tree], { index });
        return gitRecords(root, ['check-attr', '--cached', ...args], { input, index });
      })
    : await gitRecords(root, ['check-attr', ...args], { input });
  return new Set(records.filter((_, at) => at % 3 === 0 && ['set', 'true'].includes(records[at + 2]!)));
}
