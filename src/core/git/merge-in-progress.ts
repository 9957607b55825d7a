import { git } from './git';
import { findTree } from './history';
import { diffTrees, listTree, writeTree } from './objects';

/** HEAD's tree as an unfinished merge leaves it, so that what differs from it is the user's own work. */
export async function treeAfterMerge(root: string): Promise<string | undefined> {
  if (!(await findTree(root, 'MERGE_HEAD'))) return undefined;
  const [merged] = (
    await git(root, ['merge-tree', '--write-tree', 'HEAD', 'MERGE_HEAD'], { tolerate: [1, 128, 129] })
  ).split('\n');
  if (merged) return merged;
  // Git before 2.38 cannot merge aside. The files that only the other side changed are still known.
  const base = await git(root, ['merge-base', 'HEAD', 'MERGE_HEAD'], { tolerate: [1] });
  if (!base) return undefined;
  const [entries, theirs] = await Promise.all([
    listTree(root, 'HEAD'),
    diffTrees(root, base, 'MERGE_HEAD', { findRenames: false }),
  ]);
  for (const { file, before, after } of theirs) {
    if (entries.get(file)?.blob !== before?.blob) continue;
    if (after) entries.set(file, after);
    else entries.delete(file);
  }
  return writeTree(root, entries);
}
