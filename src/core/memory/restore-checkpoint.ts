import { RESTORE_GROUP, type Checkpoint } from '../checkpoints/checkpoint';
import { differenceFrom, type FileChange } from '../checkpoints/difference';
import { InputError, messageOf } from '../errors';
import { refuseIfInTerminal } from '../execute/terminal';
import { applyMerge } from '../git/merge';
import type { Skipped } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { readPlan } from '../plan/reader';
import { listRecords, type RunRecord } from '../runs/record';
import { MODE_NAMES } from '../runs/workflows';
import { checkpointWork } from './checkpoint-work';
import { stateChanges } from './restore-state';

/** Their agents edit the working tree. */
const WRITING_WORKFLOWS = ['execute', 'fix', ...MODE_NAMES.filter((mode) => mode !== 'ralph')];
/** A verification edits it only while it fixes what it found. */
const FIXING_PHASES = ['fixing', 'testing', 'checking'];

export interface RestoreExtent {
  /** Paths from the root, of files or folders. */
  files: 'all' | 'none' | string[];
  state: boolean;
}

export interface RestorePreview {
  /** The snapshot of today's files that it was worked out for. */
  tree: string;
  changes: FileChange[];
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
  const now = await snapshotWorkingTree(root);
  const { changes, kept } = await differenceFrom(root, checkpoint, now, pathsOf(extent));
  const state = extent.state ? await stateChanges(root, checkpoint) : [];
  return { tree: now.tree, changes, kept, state: state.map(({ description }) => description) };
}

/** Takes a checkpoint first, and then writes or deletes only files that it holds and that the preview showed. */
export async function restoreCheckpoint(
  root: string,
  checkpoint: Checkpoint,
  extent: RestoreExtent,
  previewed: RestorePreview,
): Promise<Restored> {
  await refuseIfBeingEdited(root, checkpoint);
  const { id: undo, snapshot } = await checkpointWork(root, {
    trigger: 'auto',
    conversation: RESTORE_GROUP,
    label: 'Before a restore',
    like: checkpoint,
  });
  const now = { tree: snapshot.tree, heldOut: snapshot.held_out };
  const { changes, kept, merge } = await differenceFrom(root, checkpoint, now, pathsOf(extent));
  const shown = new Set(previewed.changes.map(({ file }) => file));
  const unseen = changes.find(({ file }) => !shown.has(file));
  if (unseen)
    throw new InputError(`Nothing was restored, because ${unseen.file} changed after the preview. Try again.`);
  await applyMerge(root, merge).catch((error: unknown) => {
    throw new Error(
      `The restore stopped part of the way: ${messageOf(error)} Checkpoint ${undo} has the files as they were.`,
    );
  });

  const restored: Restored = { tree: now.tree, changes, kept, state: [], undo, refused: [] };
  for (const { description, apply } of extent.state ? await stateChanges(root, checkpoint) : [])
    await apply().then(
      () => restored.state.push(description),
      (error: unknown) => restored.refused.push(messageOf(error)),
    );
  return restored;
}

function isWriting({ state, workflow, phase }: RunRecord): boolean {
  if (state !== 'running') return false;
  return workflow === 'verify' ? FIXING_PHASES.includes(phase) : WRITING_WORKFLOWS.includes(workflow);
}

async function refuseIfBeingEdited(root: string, { plan }: Checkpoint): Promise<void> {
  const { runs } = await listRecords(root);
  const writing = runs.find(isWriting);
  if (writing)
    throw new InputError(`${writing.id} is editing these files. Wait for it, or cancel it, and then restore.`);
  const saved = plan && (await readPlan(root, plan.source).catch(() => undefined));
  if (saved) await refuseIfInTerminal(root, saved);
}
