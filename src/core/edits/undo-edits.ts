import { unique } from '../collections';
import { InputError } from '../errors';
import { reversed, type Edit } from '../git/edit';
import { headTree } from '../git/history';
import { editBetween } from '../git/objects';
import { snapshotWorkingTree } from '../git/snapshot';
import { storeChanges } from './file-version';
import { mergeEdits } from './merge';
import type { Writer } from './writer';

/** Nothing was written. A host shows `edits`, so that the user can do it by hand. */
export class EditsRefused extends InputError {
  constructor(
    message: string,
    readonly root: string,
    readonly edits: Edit[],
  ) {
    super(message);
  }
}

export interface Written {
  files: string[];
  /** The id of the checkpoint that takes it back, and that checkpoint's tree. */
  checkpoint: string;
  backup: string;
  /** What this did to the files. */
  edit: Edit;
  /** Files that an undo left alone, because the agent's part in them cannot be shown. */
  left?: string[];
}

/** Takes edits back, the latest first, and keeps all else that is in those files. All of it happens, or none. */
export function undoEdits(writer: Writer, edits: Edit[]): Promise<Written> {
  const refusal = (files: string): string => `Nothing was undone, because later edits to ${files} would be lost.`;
  return writeCleanly(writer, edits.toReversed().map(reversed), edits, refusal);
}

/** Makes an edit that was waiting. All of it happens, or none. */
export function applyEdit(writer: Writer, edit: Edit): Promise<Written> {
  const refusal = (files: string): string =>
    `Nothing was applied, because the edits conflict with what is now in ${files}.`;
  return writeCleanly(writer, [edit], [edit], refusal);
}

async function writeCleanly(
  writer: Writer,
  edits: Edit[],
  shown: Edit[],
  refusal: (files: string) => string,
): Promise<Written> {
  const { root } = writer;
  const { writes, conflicts } = await mergeEdits(root, edits, 'edit');
  if (conflicts.length)
    throw new EditsRefused(refusal(unique(conflicts.map(({ file }) => file)).join(', ')), root, shown);
  const [{ id, snapshot }, edit] = await Promise.all([writer.checkpoint(), storeChanges(root, writes)]);
  await writer.write(writes);
  return { files: edit.files, checkpoint: id, backup: snapshot.tree, edit };
}

/**
 * Git carries uncommitted edits along to another branch, where they were never meant to be. This takes them out again,
 * except from files in which the user has committed them or built on them.
 */
export async function takeOffBranch(writer: Writer, edit: Edit): Promise<void> {
  const { root } = writer;
  const [head, { tree }] = await Promise.all([headTree(root), snapshotWorkingTree(root)]);
  const uncommitted = new Set((await editBetween(root, head, tree)).files);
  const carried = { ...edit, files: edit.files.filter((file) => uncommitted.has(file)) };
  const { writes, conflicts } = await mergeEdits(root, [reversed(carried)], 'undo');
  const isClean = (name: string): boolean => !conflicts.some(({ file, beside }) => name === file || name === beside);
  await writer.write(
    writes.filter(({ file }) => isClean(file)),
    { onAnyBranch: true },
  );
}
