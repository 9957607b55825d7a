import { unique } from '../collections';
import { git } from './git';
import { writeObjects } from './objects';

type Purpose = 'snapshots' | 'baselines' | 'checkpoints';

/**
 * Written by hand, because commit-tree needs an identity and may ask for a signing key. With no date, a tree always
 * gets the same commit, which `git log --all` lists last.
 */
export function commitText(tree: string, parent?: string): string {
  const who = 'Plumbline <plumbline@localhost> 0 +0000';
  return `tree ${tree}\n${parent ? `parent ${parent}\n` : ''}author ${who}\ncommitter ${who}\n\nFiles kept by Plumbline\n`;
}

/** A commit for each tree. Every ref names a commit, because one that names a tree breaks some git clients. */
export function commitsOf(root: string, trees: string[]): Promise<string[]> {
  return writeObjects(
    root,
    'commit',
    trees.map((tree) => commitText(tree)),
  );
}

/** Protects trees from git's garbage collection. */
export async function keepTree(root: string, purpose: Purpose, ...given: string[]): Promise<void> {
  const trees = unique(given);
  const commits = await commitsOf(root, trees);
  await updateRefs(
    root,
    trees.map((tree, i) => `update refs/plumbline/${purpose}/${tree} ${commits[i]}`),
  );
}

export async function releaseSnapshots(root: string, trees: string[]): Promise<void> {
  await updateRefs(
    root,
    unique(trees).map((tree) => `delete refs/plumbline/snapshots/${tree}`),
  );
}

export interface KeptRef {
  name: string;
  tree: string;
  /** Version 0.2.0 pointed its refs straight at trees. */
  isBare: boolean;
}

export async function listKeptRefs(root: string): Promise<KeptRef[]> {
  const listed = await git(root, ['for-each-ref', '--format=%(refname) %(objectname) %(tree)', 'refs/plumbline/']);
  return listed.split('\n').flatMap((line) => {
    const [name, object, tree] = line.split(' ');
    return name && object ? { name, tree: tree || object, isBare: !tree } : [];
  });
}

export async function upgradeRefs(root: string, refs: KeptRef[]): Promise<void> {
  const bare = refs.filter(({ isBare }) => isBare);
  const commits = await commitsOf(
    root,
    bare.map(({ tree }) => tree),
  );
  await updateRefs(
    root,
    bare.map(({ name }, i) => `update ${name} ${commits[i]}`),
  );
}

export async function updateRefs(root: string, commands: string[]): Promise<void> {
  if (commands.length)
    await git(root, ['update-ref', '--stdin'], { input: ['start', ...commands, 'commit', ''].join('\n') });
}
