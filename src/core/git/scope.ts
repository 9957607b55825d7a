import picomatch from 'picomatch';
import { InputError } from '../errors';
import type { Session } from '../store/sessions';
import { count } from '../text/format';
import { git } from './git';
import { currentBranch, defaultBase, emptyTree, findTree, headTree, listCommits, mergeBase } from './history';
import { diffTrees, type TreeChange } from './objects';
import { skipReasonByName, type Skipped } from './skip-rules';
import { snapshotIndex, snapshotWorkingTree } from './snapshot';

export type Scope =
  | { kind: 'default'; base?: string }
  | { kind: 'uncommitted' }
  | { kind: 'staged' }
  | { kind: 'base'; ref: string }
  | { kind: 'since'; tree: string; label: string }
  | { kind: 'whole-files' }
  | { kind: 'session'; session: Session };

export interface Range {
  from: string;
  to: string;
  label: string;
  changes: TreeChange[];
  heldOut: Skipped[];
}

/** The two trees that a scope compares and what differs between them, narrowed to `paths` when there are any. */
export async function resolveRange(root: string, scope: Scope, paths: string[] = []): Promise<Range> {
  const [snapshot, first] = await Promise.all([
    scope.kind === 'staged' ? snapshotIndex(root) : snapshotWorkingTree(root),
    startOf(root, scope),
  ]);
  const wanted = pathFilter(paths);
  const compare = async ({ from, label }: Start): Promise<Range> => ({
    from,
    to: snapshot.tree,
    label: paths.length ? `${label} in ${paths.length > 3 ? count(paths.length, 'path') : paths.join(', ')}` : label,
    changes: (await diffTrees(root, from, snapshot.tree)).filter(({ file }) => wanted(file)),
    heldOut: snapshot.heldOut.filter(({ file }) => wanted(file)),
  });

  const range = await compare(first);
  if (scope.kind !== 'default' || range.changes.some(({ file }) => !skipReasonByName(file))) return range;
  const ref = scope.base ?? (await defaultBase(root));
  // A branch has no changes against itself.
  if (!ref || ref === (await currentBranch(root))) return range;
  return compare(await startOf(root, { kind: 'base', ref }));
}

/** Each path is a file, a folder or a glob. A glob with no slash matches in every folder. */
export function pathFilter(paths: string[]): (file: string) => boolean {
  if (!paths.length) return () => true;
  const literals = paths.map((entry) => entry.replace(/^\.?(\/|$)|\/$/g, ''));
  const globs = literals.flatMap((entry, i) => {
    const glob = entry.includes('*') && !/\/./.test(paths[i]!) ? `**/${entry}` : entry;
    return entry ? [glob, `${glob}/**`] : [];
  });
  const matches = picomatch(globs, { dot: true });
  return (file) =>
    literals.some((entry) => entry === '' || file === entry || file.startsWith(`${entry}/`)) || matches(file);
}

interface Start {
  from: string;
  label: string;
}

async function startOf(root: string, scope: Scope): Promise<Start> {
  switch (scope.kind) {
    case 'default':
    case 'uncommitted':
      return { from: await headTree(root), label: 'uncommitted changes' };
    case 'staged':
      return { from: await headTree(root), label: 'staged changes' };
    case 'since':
      return { from: scope.tree, label: scope.label };
    case 'whole-files':
      return { from: await emptyTree(root), label: 'all code' };
    case 'base': {
      const [commit, branch] = await Promise.all([mergeBase(root, scope.ref), currentBranch(root)]);
      return { from: (await findTree(root, commit))!, label: `${branch ?? 'HEAD'} against ${scope.ref}` };
    }
    case 'session':
      return sessionStart(root, scope.session);
  }
}

/** Where a session's change begins: its baseline, or else the last commit before its start time. */
export async function sessionStart(root: string, { id, baseline, startedAt }: Session): Promise<Start> {
  if (baseline && (await findTree(root, baseline))) return { from: baseline, label: `changes since ${id} began` };
  const started = new Date(startedAt ?? NaN);
  if (Number.isNaN(started.getTime())) {
    throw new InputError(`${id} has no start time that can be read. Say where its change begins with --base REF.`);
  }
  const [commit] = await listCommits(root, 1, started);
  if (!commit)
    return { from: await emptyTree(root), label: `everything: no commit is older than ${id} (${startedAt})` };
  const commits = count(Number(await git(root, ['rev-list', '--count', `${commit.id}..HEAD`])), 'commit');
  return {
    from: (await findTree(root, commit.id))!,
    label: `${commit.id}..working tree (${commits} since ${startedAt})`,
  };
}
