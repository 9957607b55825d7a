import { copyFile, lstat, mkdtemp, rm, stat, utimes } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { unique } from '../collections';
import { InputError } from '../errors';
import { ifMissing } from '../store/files';
import { git, gitRecords } from './git';
import { isOwnFile, isSecret, MAX_SOURCE_BYTES, SKIP_REASONS, type Skipped } from './skip-rules';

export interface Snapshot {
  tree: string;
  /** Changed or new files whose content was kept out of git's object store. */
  heldOut: Skipped[];
}

/** The working tree as a git tree, untracked files included. HEAD, the index and the stash stay as they are. */
export function snapshotWorkingTree(root: string): Promise<Snapshot> {
  return withPrivateIndex(root, async (index) => {
    const dirty = unique(
      await gitRecords(root, ['ls-files', '-z', '--modified', '--others', '--exclude-standard'], { index }),
    );
    const reasons = await Promise.all(dirty.map((file) => reasonToHoldOut(root, file)));
    const included = dirty.filter((_, i) => !reasons[i]);
    if (included.length) {
      const input = `${included.join('\0')}\0`;
      // --verbose: simple-git waits 50 ms for a command that prints nothing.
      await git(root, ['update-index', '--verbose', '--add', '--remove', '--replace', '-z', '--stdin'], {
        index,
        input,
      });
    }
    const heldOut = dirty.flatMap((file, i) => (reasons[i] ? [{ file, reason: reasons[i] }] : []));
    await dropConflicts(root, index, heldOut);
    return { tree: await git(root, ['write-tree'], { index }), heldOut };
  });
}

export function snapshotIndex(root: string): Promise<Snapshot> {
  return withPrivateIndex(root, async (index) => {
    const tree = await git(root, ['write-tree'], { index, tolerate: [128] });
    if (!tree)
      throw new InputError(
        'The staged changes have unresolved conflicts. Resolve them, or review the uncommitted work instead.',
      );
    return { tree, heldOut: [] };
  });
}

async function reasonToHoldOut(root: string, file: string): Promise<string | undefined> {
  if (isOwnFile(file)) return SKIP_REASONS.own;
  if (isSecret(file)) return SKIP_REASONS.secret;
  if (file.endsWith('/')) return SKIP_REASONS.nested;
  const stats = await lstat(path.join(root, file)).catch(ifMissing(undefined));
  return stats && stats.size > MAX_SOURCE_BYTES ? SKIP_REASONS.large : undefined;
}

// A held-out file in the middle of a merge conflict would keep the tree from being written.
async function dropConflicts(root: string, index: string, heldOut: Skipped[]): Promise<void> {
  if (!heldOut.length) return;
  const staged = await gitRecords(root, ['ls-files', '-z', '--stage'], { index });
  const unmerged = staged.flatMap((record) => /^\S+ \S+ [123]\t(.*)$/s.exec(record)?.[1] ?? []);
  if (unmerged.length)
    await git(root, ['update-index', '--force-remove', '-z', '--stdin'], { index, input: `${unmerged.join('\0')}\0` });
}

async function withPrivateIndex<T>(root: string, work: (index: string) => Promise<T>): Promise<T> {
  const real = path.resolve(root, await git(root, ['rev-parse', '--git-path', 'index']));
  const folder = await mkdtemp(path.join(os.tmpdir(), 'plumbline-'));
  const index = path.join(folder, 'index');
  try {
    const stats = await stat(real).catch(ifMissing(undefined));
    if (stats) {
      await copyFile(real, index);
      // Git rereads files that are as new as the index. A newer copy would hide an edit made in the same instant.
      await utimes(index, stats.atime, Math.floor(stats.mtimeMs / 1000));
    }
    return await work(index);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

type Purpose = 'snapshots' | 'baselines';

/** Protects a tree from git's garbage collection. */
export async function keepTree(root: string, purpose: Purpose, tree: string): Promise<void> {
  await updateRefs(root, [`update refs/plumbline/${purpose}/${tree} ${tree}`]);
}

export async function releaseSnapshots(root: string, trees: string[]): Promise<void> {
  await updateRefs(
    root,
    unique(trees).map((tree) => `delete refs/plumbline/snapshots/${tree}`),
  );
}

async function updateRefs(root: string, commands: string[]): Promise<void> {
  if (commands.length)
    await git(root, ['update-ref', '--stdin'], { input: ['start', ...commands, 'commit', ''].join('\n') });
}
