import { InputError } from '../errors';
import type { Session } from '../store/sessions';
import { count } from '../text/format';
import { readChange, type Range } from './change';
import {
  countCommitsSince,
  currentBranch,
  defaultBase,
  emptyTree,
  findTree,
  headTree,
  isShallow,
  isUsualBase,
  listCommits,
  mergeBase,
} from './history';
import { treeAfterMerge } from './merge-in-progress';
import { diffTrees, editBetween } from './objects';
import { pathFilter } from './path-filter';
import type { Revision } from './revision';
import { SKIP_REASONS } from './skip-rules';
import { snapshotIndex, snapshotWorkingTree, type Snapshot } from './snapshot';

export type Scope =
  | { kind: 'default'; base?: string; exclude?: string[] }
  | { kind: 'uncommitted' }
  | { kind: 'staged' }
  | { kind: 'base'; ref: string }
  | { kind: 'since'; tree: string; label: string }
  | { kind: 'whole-files' }
  | { kind: 'revision'; revision: Revision }
  | { kind: 'session'; session: Session };

/** The two trees that a scope compares and what differs between them, narrowed to `paths` when there are any. */
export async function resolveRange(root: string, scope: Scope, paths: string[] = []): Promise<Range> {
  const [snapshot, first] = await Promise.all([endOf(root, scope), startOf(root, scope)]);
  const wanted = pathFilter(paths);
  const compare = async ({ from, label, commits, beforeMerge }: Start): Promise<Range> => {
    const changes = await diffTrees(root, from, snapshot.tree);
    const own = new Set(changes.map(({ file }) => file));
    const merged = beforeMerge ? (await editBetween(root, beforeMerge, snapshot.tree)).files : [];
    const theirs = merged.flatMap((file) => (own.has(file) ? [] : { file, reason: SKIP_REASONS.merged }));
    return {
      from,
      commits,
      settingsAt: scope.kind === 'revision' ? scope.revision.settingsAt : undefined,
      to: snapshot.tree,
      label: paths.length ? `${label} in ${paths.length > 3 ? count(paths.length, 'path') : paths.join(', ')}` : label,
      changes: changes.filter(({ file }) => wanted(file)),
      heldOut: [...snapshot.heldOut, ...theirs].filter(({ file }) => wanted(file)),
    };
  };
  const range = await compare(first);
  if (scope.kind !== 'default') return range;

  const [named, branch, { files }] = await Promise.all([
    scope.base ?? defaultBase(root),
    currentBranch(root),
    readChange(root, range, scope.exclude),
  ]);
  // A branch has no changes against itself.
  const ref = named === branch ? undefined : named;
  const commits = ref ? await countCommitsSince(root, ref) : 0;
  const isBaseUnknown = !commits && !scope.base && !isUsualBase(branch) && (!ref || ref.endsWith(`/${branch}`));
  if (isBaseUnknown && (await isShallow(root))) {
    if (!files.length)
      throw new InputError(
        `This is a shallow clone with no base branch, so its commits cannot be compared. ${FETCH_BASE}`,
      );
    return {
      ...range,
      warnings: [`Only uncommitted work is included: this shallow clone has no base branch. ${FETCH_BASE}`],
    };
  }
  if (ref && !files.length) return compare(await startOf(root, { kind: 'base', ref }));
  if (commits)
    return {
      ...range,
      warnings: [
        `Only uncommitted work is included, and not the ${count(commits, 'commit')} since ${ref}. For both, give --base ${ref}.`,
      ],
    };
  const hasUnseenCommits = isBaseUnknown && !ref && (await findTree(root, 'HEAD~1'));
  return hasUnseenCommits
    ? { ...range, warnings: ['No commit is included, because no base branch was found. Name one with --base REF.'] }
    : range;
}

const FETCH_BASE = 'Run "git fetch --unshallow origin main:refs/remotes/origin/main", with your base for main.';

function endOf(root: string, scope: Scope): Promise<Snapshot> | Snapshot {
  if (scope.kind === 'revision') return { tree: scope.revision.to, heldOut: [] };
  return scope.kind === 'staged' ? snapshotIndex(root) : snapshotWorkingTree(root);
}

interface Start {
  commits?: string;
  from: string;
  label: string;
  /** During a merge, the tree of HEAD. */
  beforeMerge?: string;
}

async function startOf(root: string, scope: Scope): Promise<Start> {
  switch (scope.kind) {
    case 'default':
    case 'uncommitted':
    case 'staged': {
      const [head, merged] = await Promise.all([headTree(root), treeAfterMerge(root)]);
      const label = `${scope.kind === 'staged' ? 'staged' : 'uncommitted'} changes`;
      return merged ? { from: merged, label, beforeMerge: head } : { from: head, label };
    }
    case 'since':
      return { from: scope.tree, label: scope.label };
    case 'whole-files':
      return { from: await emptyTree(root), label: 'all code' };
    case 'base': {
      const [commit, branch] = await Promise.all([mergeBase(root, scope.ref), currentBranch(root)]);
      return {
        from: (await findTree(root, commit))!,
        commits: `${commit}..HEAD`,
        label: `${branch ?? 'HEAD'} against ${scope.ref}`,
      };
    }
    case 'revision': {
      const { from, label, base, head } = scope.revision;
      return { from, label, commits: base ? `${base}..${head}` : head };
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
  const commits = count(await countCommitsSince(root, commit.id), 'commit');
  return {
    from: (await findTree(root, commit.id))!,
    commits: `${commit.id}..HEAD`,
    label: `${commit.id}..working tree (${commits} since ${startedAt})`,
  };
}
