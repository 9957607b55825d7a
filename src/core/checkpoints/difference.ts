import { existsSync } from 'node:fs';
import path from 'node:path';
import { git, gitRecords } from '../git/git';
import { editBetween, mergeEdits, type Merge } from '../git/merge';
import { ancestorsOf, isRegularFile, listTree, readBlobs, type TreeEntry } from '../git/objects';
import { isOwnFile, SKIP_REASONS, type Skipped } from '../git/skip-rules';
import type { Snapshot } from '../git/snapshot';
import { writeText } from '../store/files';
import { inTemporaryFolder } from '../store/temporary-folder';
import type { Checkpoint } from './checkpoint';

const GITLINK = '160000';
const IGNORED_THEN = 'ignored when the checkpoint was taken';
const IN_THE_WAY = 'something that no checkpoint holds, such as an ignored file, is in its place';

export interface FileChange {
  file: string;
  /** What has become of it since the checkpoint. */
  change: 'added' | 'modified' | 'deleted';
}

export interface Difference {
  /** What a restore takes back. */
  changes: FileChange[];
  /** What it leaves as it is, since the checkpoint or today's snapshot does not hold it. */
  kept: Skipped[];
  merge: Merge;
}

/** How today's files differ from a checkpoint's: all of them, or those at or below some paths. */
export async function differenceFrom(
  root: string,
  { snapshot }: Checkpoint,
  now: Snapshot,
  paths?: string[],
): Promise<Difference> {
  const isWanted = (file: string): boolean =>
    !isOwnFile(file) && (!paths || paths.some((each) => !each || `${file}/`.startsWith(`${each}/`)));
  const [edit, then, today] = await Promise.all([
    editBetween(root, now.tree, snapshot.tree),
    listTree(root, snapshot.tree),
    listTree(root, now.tree),
  ]);
  const differing = edit.files.filter(isWanted);
  const unheld = new Map(
    [...snapshot.held_out, ...now.heldOut].map(({ file, reason }) => [file.replace(/\/$/, ''), reason]),
  );
  const added = differing.filter((file) => !then.has(file));
  for (const file of await ignoredIn(root, then, added)) unheld.set(file, IGNORED_THEN);
  const isRepository = (folder: string): boolean =>
    [then, today].some((tree) => tree.get(folder)?.mode === GITLINK) || existsSync(path.join(root, folder, '.git'));
  for (const folder of new Set(differing.flatMap((file) => [...ancestorsOf(file), file])))
    if (isRepository(folder)) unheld.set(folder, SKIP_REASONS.nested);
  const files = differing.filter((file) => ![...ancestorsOf(file), file].some((each) => unheld.has(each)));

  const merge = await mergeEdits(root, [{ ...edit, files }], 'checkpoint', now);
  for (const { file, beside } of merge.conflicts) {
    unheld.set(file, IN_THE_WAY);
    if (beside) merge.writes.delete(beside);
  }
  const concerns = (file: string): boolean => isWanted(file) || !!paths?.some((each) => each.startsWith(`${file}/`));
  return {
    changes: files
      .filter((file) => merge.writes.has(file))
      .map((file) => ({ file, change: !then.has(file) ? 'added' : today.has(file) ? 'modified' : 'deleted' })),
    kept: [...unheld].flatMap(([file, reason]) => (concerns(file) ? { file, reason } : [])),
    merge,
  };
}

/** A file that the checkpoint's own rules ignore is missing from it whether or not it was there, so it is not new. */
async function ignoredIn(root: string, tree: Map<string, TreeEntry>, files: string[]): Promise<string[]> {
  const folders = new Set(['', ...files.flatMap(ancestorsOf)]);
  const rules = [...folders].flatMap((folder) => {
    const file = path.posix.join(folder, '.gitignore');
    const entry = tree.get(file);
    return entry && isRegularFile(entry) ? { file, blob: entry.blob } : [];
  });
  if (!files.length || !rules.length) return [];
  const texts = await readBlobs(
    root,
    rules.map(({ blob }) => blob),
  );
  return inTemporaryFolder(async (folder) => {
    await git(folder, ['init']);
    for (const { file, blob } of rules) await writeText(path.join(folder, file), texts.get(blob)?.toString() ?? '');
    // Without ./, a name that starts with a colon would be read as a pattern.
    const input = files.map((file) => `./${file}\0`).join('');
    const ignored = await gitRecords(folder, ['check-ignore', '--no-index', '-z', '--stdin'], { input, tolerate: [1] });
    return ignored.map((file) => file.slice(2));
  });
}
