import * as z from 'zod';
import { InputError } from '../errors';
import { oneLine } from '../text/plain';
import { git } from './git';
import { emptyTree, findCommit, findTree } from './history';

/** A change between two commits. Nothing of it need be checked out. */
export const revisionSchema = z.object({
  /** Stands where a branch's name would, to keep its findings apart. */
  key: z.string(),
  label: z.string(),
  /** Trees. */
  from: z.string(),
  to: z.string(),
  /** Commits. The first commit of a repository has no base. */
  base: z.string().optional(),
  head: z.string(),
  /** For a pull request: the tree of its base branch, whose rules and settings count. */
  settingsAt: z.string().optional(),
});
export type Revision = z.infer<typeof revisionSchema>;

async function requireCommit(root: string, ref: string): Promise<string> {
  const commit = await findCommit(root, ref);
  if (!commit) throw new InputError(`"${ref}" is not a branch, tag or commit of this repository.`);
  return commit;
}

export async function revisionBetween(
  root: string,
  base: string | undefined,
  head: string,
  names: Pick<Revision, 'key' | 'label' | 'settingsAt'>,
): Promise<Revision> {
  const [from, to] = await Promise.all([base ? findTree(root, base) : emptyTree(root), findTree(root, head)]);
  return { ...names, from: from!, to: to!, base, head };
}

/** A merge commit is compared with its first parent, so it shows what the merge brought in. */
export async function revisionOfCommit(root: string, ref: string): Promise<Revision> {
  const head = await requireCommit(root, ref);
  // A shallow clone hides parents from every other command.
  const [header, message = ''] = (await git(root, ['cat-file', 'commit', head])).split('\n\n');
  const parents = [...header!.matchAll(/^parent (\w+)$/gm)].map(([, id]) => id!);
  if (parents[0] && !(await findCommit(root, parents[0])))
    throw new InputError(
      `This shallow clone lacks the parent of ${head.slice(0, 7)}. Run "git fetch --deepen=1" first.`,
    );
  const label = `${parents.length > 1 ? 'merge' : 'commit'} ${head.slice(0, 7)}: ${oneLine(message.split('\n')[0]!, 60)}`;
  return revisionBetween(root, parents[0], head, { key: `commit ${head}`, label });
}

/** The commits that B has and A lacks, as `git log A..B` lists them. */
export async function revisionOfRange(root: string, range: string): Promise<Revision> {
  const [, first, last] = /^(.*?)\.{2,3}(.*)$/.exec(range) ?? [];
  if (first === undefined) throw new InputError(`"${range}" is not a range. Give A..B, such as main..feature.`);
  const [start, head] = [await requireCommit(root, first || 'HEAD'), await requireCommit(root, last || 'HEAD')];
  const base = await git(root, ['merge-base', start, head], { tolerate: [1] });
  if (!base)
    throw new InputError(
      `The two ends of ${range} share no history. In a shallow clone, run "git fetch --unshallow" first.`,
    );
  return revisionBetween(root, base, head, { key: `range ${range}`, label: range });
}

export async function isInOwnHistory(root: string, { head }: Revision): Promise<boolean> {
  return (await git(root, ['merge-base', head, 'HEAD'], { tolerate: [1, 128] })) === head;
}
