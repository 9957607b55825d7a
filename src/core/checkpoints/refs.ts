import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { writeObjects } from '../git/objects';
import { commitsOf, commitText, listKeptRefs, updateRefs, type KeptRef } from '../git/refs';
import { digest } from '../text/digest';
import type { Checkpoint } from './checkpoint';

/** The trees that executions keep for undo lie directly in here, and the checkpoints' refs one level down. */
const REFS = 'refs/plumbline/checkpoints';

/** Linked worktrees share their refs, and each has checkpoints of its own. */
async function prefixOf(root: string): Promise<string> {
  const link = await readFile(path.join(root, '.git'), 'utf8').catch(() => '');
  const worktree = /[/\\]worktrees[/\\]([^/\\\r\n]+)\s*$/.exec(link)?.[1];
  return `${REFS}/${worktree ? `worktree-${digest(worktree)}` : 'main'}/`;
}

/** The tree of each checkpoint that was made here, by id. No ref comes with a clone, so this is also the proof. */
export async function keptTrees(root: string, refs?: KeptRef[]): Promise<Map<string, string>> {
  const prefix = await prefixOf(root);
  const own = (refs ?? (await listKeptRefs(root))).filter(({ name }) => name.startsWith(prefix));
  return new Map(own.map(({ name, tree }) => [name.slice(prefix.length), tree]));
}

/** The commit of a checkpoint. Its parent holds the bytes that its own tree lacks. */
export async function commitCheckpoint(root: string, { tree, disk }: Checkpoint['snapshot']): Promise<string> {
  const [parent] = await commitsOf(root, disk?.tree ? [disk.tree] : []);
  return (await writeObjects(root, 'commit', [commitText(tree, parent)]))[0]!;
}

export async function replaceRefs(root: string, id: string, commit: string, dropped: string[]): Promise<void> {
  const prefix = await prefixOf(root);
  await updateRefs(root, [`update ${prefix}${id} ${commit}`, ...dropped.map((old) => `delete ${prefix}${old}`)]);
}
