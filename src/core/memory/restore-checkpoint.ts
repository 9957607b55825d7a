import { RESTORE_GROUP, type Checkpoint } from '../checkpoints/checkpoint';
import { snapshotLikeCheckpoint } from '../checkpoints/create';
import { differenceFrom, type ChangedFile } from '../edits/restore-files';
import { withWriter, type Writer } from '../edits/writer';
import { InputError, messageOf } from '../errors';
import type { Skipped } from '../git/skip-rules';
import { checkpointWork } from './checkpoint-work';
import { stateChanges } from './restore-state';

export interface RestoreExtent {
  /** Paths from the root, of files or folders. */
  files: 'all' | 'none' | string[];
  state: boolean;
}

export interface RestorePreview {
  /** The snapshot of today's files that it was worked out for. */
  tree: string;
  changes: ChangedFile[];
  kept: Skipped[];
  state: string[];
}

export interface Restored extends RestorePreview {
  /** The checkpoint that takes it back. */
  undo: string;
  /** Why a part of the state could not be restored. */
  refused: string[];
}

function pathsOf({ files }: RestoreExtent): string[] | undefined {
  return files === 'all' ? undefined : files === 'none' ? [] : files;
}

export function isEmpty({ changes, state }: RestorePreview): boolean {
  return !changes.length && !state.length;
}

/** What a restore would do. It changes nothing. */
export async function previewRestore(
  root: string,
  checkpoint: Checkpoint,
  extent: RestoreExtent,
): Promise<RestorePreview> {
  const now = await snapshotLikeCheckpoint(root);
  const { changes, kept } = await differenceFrom(root, checkpoint, now, pathsOf(extent));
  const state = extent.state ? await stateChanges(root, checkpoint) : [];
  return { tree: now.tree, changes, kept, state: state.map(({ description }) => description) };
}

/** Takes a checkpoint first, and then writes or deletes only files that it holds and that the preview showed. */
export function restoreCheckpoint(
  root: string,
  checkpoint: Checkpoint,
  extent: RestoreExtent,
  previewed: RestorePreview,
): Promise<Restored> {
  const request = {
    trigger: 'auto',
    conversation: RESTORE_GROUP,
    label: 'Before a restore',
    like: checkpoint,
  } as const;
  return withWriter(root, { activity: 'a restore', checkpoint: () => checkpointWork(root, request) }, (writer) =>
    restore(writer, checkpoint, extent, previewed),
  );
}

async function restore(
  writer: Writer,
  checkpoint: Checkpoint,
  extent: RestoreExtent,
  previewed: RestorePreview,
): Promise<Restored> {
  const { root } = writer;
  const { id: undo, snapshot } = await writer.checkpoint();
  const now = { tree: snapshot.tree, heldOut: snapshot.held_out, disk: snapshot.disk! };
  const { changes, kept, writes } = await differenceFrom(root, checkpoint, now, pathsOf(extent));
  const shown = new Set(previewed.changes.map(({ file }) => file));
  const unseen = changes.find(({ file }) => !shown.has(file));
  if (unseen)
    throw new InputError(`Nothing was restored, because ${unseen.file} changed after the preview. Try again.`);
  await writer.write(writes);

  const restored: Restored = { tree: now.tree, changes, kept, state: [], undo, refused: [] };
  for (const { description, apply } of extent.state ? await stateChanges(root, checkpoint) : [])
    await apply().then(
      () => restored.state.push(description),
      (error: unknown) => restored.refused.push(messageOf(error)),
    );
  return restored;
}
