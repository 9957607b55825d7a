import { InputError } from '../errors';
import { git } from './git';

/** The names that a main line of work usually has. */
const USUAL_BASES = ['main', 'master', 'develop', 'trunk'];

async function resolve(root: string, name: string, type: 'commit' | 'tree'): Promise<string | undefined> {
  if (name.startsWith('-')) return undefined;
  return (
    (await git(root, ['rev-parse', '--verify', '--quiet', `${name}^{${type}}`], { tolerate: [1, 128] })) || undefined
  );
}

export function findCommit(root: string, name: string): Promise<string | undefined> {
  return resolve(root, name, 'commit');
}

export function findTree(root: string, name: string): Promise<string | undefined> {
  return resolve(root, name, 'tree');
}

export function emptyTree(root: string): Promise<string> {
  return git(root, [
    'hash-object',
    '-t',
    'tree',
    '-w',
    '--no-filters',
    '--',
    process.platform === 'win32' ? 'NUL' : '/dev/null',
  ]);
}

/** The tree of HEAD; the empty tree in a repository with no commit. */
export async function headTree(root: string): Promise<string> {
  return (await findTree(root, 'HEAD')) ?? emptyTree(root);
}

export async function currentBranch(root: string): Promise<string | undefined> {
  return (await git(root, ['symbolic-ref', '--quiet', '--short', 'HEAD'], { tolerate: [1] })) || undefined;
}

export async function mergeBase(root: string, ref: string): Promise<string> {
  const commit = await resolve(root, ref, 'commit');
  if (!commit) throw new InputError(`"${ref}" is not a branch, tag or commit of this repository.`);
  const heads = ['HEAD', ...((await findTree(root, 'MERGE_HEAD')) ? ['MERGE_HEAD'] : [])];
  const base = await git(root, ['merge-base', commit, ...heads], { tolerate: [1, 128] });
  if (!base)
    throw new InputError(
      `"${ref}" shares no history with HEAD. In a shallow clone, run "git fetch --unshallow" first.`,
    );
  return base;
}

/**
 * The branch that this one will be merged into. Of the main line's copies, here and on each remote, it is the one
 * nearest to HEAD, since a fork's `origin` often lags.
 */
export async function defaultBase(root: string): Promise<string | undefined> {
  const format = '--format=%(refname) %(symref:lstrip=3)';
  const [listed, current] = await Promise.all([
    git(root, ['for-each-ref', format, 'refs/remotes', 'refs/heads']),
    currentBranch(root),
  ]);
  const refs = [...listed.matchAll(/^refs\/(?:heads\/|remotes\/([^/\s]+\/))(\S+) (\S*)$/gm)].map(
    ([, remote = '', name, target]) => ({ remote, name: name!, target }),
  );
  const published = refs.find(({ remote, name }) => remote === 'origin/' && name === 'HEAD')?.target;
  // A clone of one branch takes that branch for the main line.
  const line = [published !== current && published, ...USUAL_BASES, published].find((wanted) =>
    refs.some(({ name }) => name === wanted),
  );
  const copies = refs
    .filter(({ name }) => name === line)
    .sort(
      (a, b) => Number(b.remote === 'origin/') - Number(a.remote === 'origin/') || b.remote.length - a.remote.length,
    )
    .map(({ remote, name }) => remote + name);
  const others = copies.filter((ref) => ref !== current);
  if (others.length < 2) return others[0] ?? copies[0];
  const distances = await Promise.all(others.map((ref) => countCommitsSince(root, ref)));
  return others[distances.indexOf(Math.min(...distances))];
}

export function isUsualBase(branch: string | undefined): boolean {
  return USUAL_BASES.includes(branch ?? '');
}

export async function countCommitsSince(root: string, ref: string): Promise<number> {
  return ref.startsWith('-')
    ? 0
    : Number(await git(root, ['rev-list', '--count', `${ref}..HEAD`, '--'], { tolerate: [128] }));
}

export async function isShallow(root: string): Promise<boolean> {
  return (await git(root, ['rev-parse', '--is-shallow-repository'])) === 'true';
}

/** Branches and tags, the most recently changed first. */
export async function listRefs(root: string): Promise<string[]> {
  const args = [
    'for-each-ref',
    '--sort=-committerdate',
    '--format=%(refname:lstrip=2)',
    'refs/heads',
    'refs/remotes',
    'refs/tags',
  ];
  return (await git(root, args)).split('\n').filter(Boolean);
}

export interface Commit {
  id: string;
  subject: string;
  date: string;
}

/** HEAD's own line of commits, newest first. */
export async function listCommits(root: string, limit: number, before?: Date): Promise<Commit[]> {
  if (!(await findTree(root, 'HEAD'))) return [];
  const until = before ? [`--before=${before.toISOString()}`] : [];
  const log = await git(root, [
    'rev-list',
    '--first-parent',
    `--max-count=${limit}`,
    ...until,
    '--format=%h%x00%cI%x00%s',
    'HEAD',
  ]);
  return log
    .split('\n')
    .map((line) => line.split('\0'))
    .flatMap(([id, date, subject]) => (id && date ? [{ id, date, subject: subject ?? '' }] : []));
}

/** Where HEAD is. `branch` is empty when it is detached, and `commit` before the first commit. */
export interface Head {
  branch: string;
  commit: string;
}

export async function readHead(root: string): Promise<Head> {
  const [branch = '', commit = ''] = await Promise.all([currentBranch(root), resolve(root, 'HEAD', 'commit')]);
  return { branch, commit };
}

/** Of a range such as `a..b`, the oldest first, without merges and without trailers that name people. */
export async function commitMessages(root: string, commits: string): Promise<string> {
  const log = await git(
    root,
    ['log', '--no-merges', '--no-show-signature', '--reverse', '--max-count=100', '--format=- %B', commits, '--'],
    { tolerate: [128] },
  );
  return log
    .replace(/^[\w-]+-by: .*$/gim, '')
    .replace(/\n{2,}/g, '\n')
    .trim();
}
