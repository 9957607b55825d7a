import { commands, ProgressLocation, window } from 'vscode';
import { checkpointTitle, type Checkpoint } from '../../core/checkpoints/checkpoint';
import { listCheckpoints, openCheckpoint } from '../../core/checkpoints/store';
import { InputError } from '../../core/errors';
import { checkpointWork } from '../../core/memory/checkpoint-work';
import { isEmpty, previewRestore, restoreCheckpoint, type RestoreExtent } from '../../core/memory/restore-checkpoint';
import { describeRestored, listRestorePreview } from '../../core/memory/restore-labels';
import { count } from '../../core/text/format';
import { showEdits } from '../edits/diffs';
import type { Commands } from '../feature';
import { literalText, notify, requireTrust } from '../messages';
import { settleUnsaved } from '../runs/unsaved';
import { explicit } from '../tree-node';
import type { Repositories } from '../workspace/repositories';
import type { CheckpointRef, CheckpointsArguments } from './arguments';
import { momentOf } from './nodes';
import type { CheckpointsTree } from './tree';

const FILES_IN_PREVIEW = 12;
const FILES_ONLY = 'Restore Files Only';

function busy<T>(title: string, work: () => Promise<T>): Thenable<T> {
  return window.withProgress({ location: ProgressLocation.Window, title }, work);
}

export function checkpointCommands(repositories: Repositories, tree: CheckpointsTree): Commands<CheckpointsArguments> {
  async function choose(
    target: CheckpointRef | undefined,
    placeHolder: string,
  ): Promise<[string, Checkpoint] | undefined> {
    requireTrust();
    const root = (await repositories.choose(target))?.root;
    if (!root) return undefined;
    const id = target?.checkpoint ?? (await pickCheckpoint(root, placeHolder));
    return id ? [root, await openCheckpoint(root, id)] : undefined;
  }

  async function restore(root: string, checkpoint: Checkpoint, asked: RestoreExtent): Promise<void> {
    const why = 'A checkpoint holds only what is saved, so the restore could not be undone otherwise.';
    if (asked.files !== 'none' && !(await settleUnsaved(root, { verb: 'Restore', why, mustSave: true }))) return;
    const preview = await busy('Comparing with the checkpoint', () => previewRestore(root, checkpoint, asked));
    const steps = listRestorePreview(preview, FILES_IN_PREVIEW);
    if (isEmpty(preview)) return notify('info', ['There is nothing to restore.', ...steps].join(' '));
    const chosen = await window.showWarningMessage(
      literalText(`Restore “${checkpointTitle(checkpoint)}” (${momentOf(checkpoint)})?`, 200),
      {
        modal: true,
        detail: [
          ...steps.map((step) => literalText(step, 200)),
          '',
          'A checkpoint is taken first, so you can undo this.',
        ].join('\n'),
      },
      'Restore',
      ...(preview.changes.length && preview.state.length ? [FILES_ONLY] : []),
    );
    if (!chosen) return;
    const extent = chosen === FILES_ONLY ? { ...asked, state: false } : asked;
    const done = await busy('Restoring', () => restoreCheckpoint(root, checkpoint, extent, preview));
    await tree.refresh();
    notify(done.refused.length ? 'warning' : 'info', [describeRestored(done), ...done.refused].join(' '), {
      Undo: async () => restore(root, await openCheckpoint(root, done.undo), extent),
    });
  }

  return {
    createCheckpoint: async (target) => {
      requireTrust();
      const root = (await repositories.choose(explicit(target)))?.root;
      if (!root) return;
      const label = await window.showInputBox({
        title: 'Create Checkpoint',
        placeHolder: 'A label (optional)',
        prompt: 'Saves your files and where the work stands. Commits, the index and the stash stay as they are.',
      });
      if (
        label === undefined ||
        !(await settleUnsaved(root, { verb: 'Create', why: 'A checkpoint holds only what is saved.' }))
      )
        return;
      const { snapshot } = await busy('Creating a checkpoint', () =>
        checkpointWork(root, { trigger: 'manual', label }),
      );
      await tree.refresh();
      await commands.executeCommand('plumbline.checkpoints.focus');
      const left = snapshot.held_out.length
        ? `, without ${count(snapshot.held_out.length, 'file')}: see “Not covered”`
        : '';
      window.setStatusBarMessage(`Checkpoint created${left}`, 5000);
    },
    compareCheckpoint: async (target) => {
      const [root, checkpoint] = (await choose(target, 'Compare which checkpoint with now?')) ?? [];
      if (!root || !checkpoint) return;
      const extent: RestoreExtent = { files: target?.file ? [target.file] : 'all', state: false };
      const { tree: after, changes } = await busy('Comparing with the checkpoint', () =>
        previewRestore(root, checkpoint, extent),
      );
      if (!changes.length) return notify('info', 'No file has changed since this checkpoint.');
      const edit = { before: checkpoint.snapshot.tree, after, files: changes.map(({ file }) => file) };
      await showEdits(root, [edit], `Since “${checkpointTitle(checkpoint)}”`);
    },
    restoreCheckpoint: async (target) => {
      const chosen = await choose(target, 'Restore which checkpoint?');
      if (chosen) await restore(...chosen, { files: 'all', state: true });
    },
    restoreCheckpointState: async (target) => {
      const chosen = await choose(target, 'Restore the state of which checkpoint?');
      if (chosen) await restore(...chosen, { files: 'none', state: true });
    },
    restoreCheckpointFile: async (target) => {
      const chosen = await choose(target, 'Restore a file from which checkpoint?');
      const file = chosen && (target?.file ?? (await pickFile(...chosen)));
      if (chosen && file) await restore(...chosen, { files: [file], state: false });
    },
  };
}

async function pickCheckpoint(root: string, placeHolder: string): Promise<string | undefined> {
  const { checkpoints } = await listCheckpoints(root);
  if (!checkpoints.length)
    throw new InputError('There is no checkpoint yet. "Plumbline: Create Checkpoint" takes one.');
  const items = checkpoints.map((each) => ({
    id: each.id,
    label: literalText(checkpointTitle(each), 120),
    description: literalText(momentOf(each)),
  }));
  return (await window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.id;
}

async function pickFile(root: string, checkpoint: Checkpoint): Promise<string | undefined> {
  const { changes } = await busy('Comparing with the checkpoint', () =>
    previewRestore(root, checkpoint, { files: 'all', state: false }),
  );
  if (!changes.length) return void notify('info', 'No file has changed since this checkpoint.');
  const items = changes.map(({ file, change }) => ({ file, label: literalText(file), description: `${change} since` }));
  return (await window.showQuickPick(items, { placeHolder: 'Restore which file?' }))?.file;
}
