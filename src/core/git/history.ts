import { InputError } from '../errors';
import { git } from './git';

const USUAL_BASES = [
  'origin/HEAD',
  'origin/main',
  'origin/master',
  'main',
  'master',
  'origin/develop',
  'develop',
  'trunk',
];

async function resolve(root: string, name: string, type: 'commit' | 'tree'): Promise<string | undefined> {
  if (name.startsWith('-')) return undefined;
  return (
    (await git(root, ['rev-parse', '--verify', '--quiet', `${name}^{${type}}`], { tolerate: [1, 128] })) || undefined
  );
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
  const base = await git(root, ['merge-base', commit, 'HEAD'], { tolerate: [1, 128] });
  if (!base)
    throw new InputError(
      `"${ref}" shares no history with HEAD. In a shallow clone, run "git fetch --unshallow" first.`,
    );
  return base;
}

/** The branch that work is usually merged into. */
export async function defaultBase(root: string): Promise<string | undefined> {
  const present = new Set(await listRefs(root));
  const found = USUAL_BASES.find((name) => present.has(name));
  return found === 'origin/HEAD' ? git(root, ['rev-parse', '--abbrev-ref', found]) : found;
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
