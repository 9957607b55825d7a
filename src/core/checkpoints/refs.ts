import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { git } from '../git/git';
import { updateRefs } from '../git/snapshot';
import { digest } from '../text/digest';

/** The trees that executions keep for undo lie directly in here, and the checkpoints' refs one level down. */
const REFS = 'refs/plumbline/checkpoints';

/** Linked worktrees share their refs, and each has checkpoints of its own. */
async function prefixOf(root: string): Promise<string> {
  const link = await readFile(path.join(root, '.git'), 'utf8').catch(() => '');
  const worktree = /[/\\]worktrees[/\\]([^/\\\r\n]+)\s*$/.exec(link)?.[1];
  return `${REFS}/${worktree ? `worktree-${digest(worktree)}` : 'main'}/`;
}

/** The tree of each checkpoint that was made here, by id. No ref comes with a clone, so this is also the proof. */
export async function keptTrees(root: string): Promise<Map<string, string>> {
  const prefix = await prefixOf(root);
  const listed = await git(root, ['for-each-ref', '--format=%(objectname) %(refname)', prefix]);
  const rows = listed.split('\n').flatMap((line) => (line ? [line.split(' ')] : []));
  return new Map(rows.map(([tree, ref]) => [ref!.slice(prefix.length), tree!]));
}

export async function replaceRefs(root: string, id: string, tree: string, dropped: string[]): Promise<void> {
  const prefix = await prefixOf(root);
  await updateRefs(root, [`update ${prefix}${id} ${tree}`, ...dropped.map((old) => `delete ${prefix}${old}`)]);
}
