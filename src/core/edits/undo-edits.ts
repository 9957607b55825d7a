import { unique } from '../collections';
import { applyMerge, mergeEdits, reversed, type Edit } from '../git/merge';
import { keepTree } from '../git/snapshot';

export type UndoResult = { kind: 'undone'; files: string[]; backup: string } | { kind: 'conflict'; files: string[] };

/** Takes edits back, the latest first, and keeps every later edit. All of it happens, or none. */
export async function undoEdits(root: string, edits: Edit[]): Promise<UndoResult> {
  const merge = await mergeEdits(root, edits.toReversed().map(reversed), 'undo');
  if (merge.conflicts.length) return { kind: 'conflict', files: unique(merge.conflicts.map(({ file }) => file)) };
  await keepTree(root, 'checkpoints', merge.onto);
  await applyMerge(root, merge);
  return { kind: 'undone', files: [...merge.writes.keys()], backup: merge.onto };
}
