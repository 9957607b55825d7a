import path from 'node:path';
import { env, ThemeIcon, TreeItem, TreeItemCollapsibleState, workspace } from 'vscode';
import {
  checkpointTitle,
  conversationOf,
  RESTORE_GROUP,
  type Checkpoint,
  type Trigger,
} from '../../core/checkpoints/checkpoint';
import { describeWorkState } from '../../core/checkpoints/work-summary';
import type { ChangedFile } from '../../core/edits/restore-files';
import { oneLine } from '../../core/text/plain';
import { commandLink } from '../commands';
import { formatMoment } from '../runs/labels';
import { folderNode, noteNode } from '../sessions/plain-nodes';
import { paged, type TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import type { CheckpointRef } from './arguments';
import type { Comparisons } from './comparisons';

const ICONS: Record<Trigger, string> = {
  manual: 'bookmark',
  auto: 'edit',
  compact: 'fold',
  'mode-switch': 'arrow-swap',
  'session-end': 'sign-out',
};

export function momentOf(checkpoint: Checkpoint): string {
  const session = conversationOf(checkpoint)?.slice(0, 8);
  return oneLine(
    [formatMoment(checkpoint.created_at, env.language), session && `session ${session}`].filter(Boolean).join(' · '),
  );
}

export function checkpointNode(
  repository: Repository,
  checkpoint: Checkpoint,
  comparisons: Comparisons,
): TreeNode & CheckpointRef {
  const { id, trigger, session_id } = checkpoint;
  const ref = { root: repository.root, checkpoint: id };
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(checkpointTitle(checkpoint), 120), TreeItemCollapsibleState.Collapsed), {
      description: momentOf(checkpoint),
      tooltip: [oneLine(checkpointTitle(checkpoint), 120), ...describeWorkState(checkpoint), oneLine(id)].join('\n'),
      accessibilityInformation: { label: `${oneLine(checkpointTitle(checkpoint), 120)}, ${momentOf(checkpoint)}` },
      iconPath: new ThemeIcon(session_id === RESTORE_GROUP ? 'history' : ICONS[trigger]),
      contextValue: 'checkpoint',
    });
  return {
    ...ref,
    key: id,
    item,
    children: () => [...stateNodes(ref, checkpoint), ...fileNodes(repository, ref, comparisons)],
  };
}

function stateNodes(ref: CheckpointRef, checkpoint: Checkpoint): TreeNode[] {
  const lines = describeWorkState(checkpoint);
  const { type, phase } = checkpoint.workflow_state;
  const folder = folderNode(
    'State',
    'pulse',
    oneLine(`${type} · ${phase === 'failed' ? 'did not pass' : phase}`, 80),
    () => lines.map((line) => noteNode(line)),
  );
  const item = (): TreeItem => Object.assign(folder.item(), { contextValue: 'checkpoint-state' });
  return lines.length ? [{ ...folder, ...ref, item }] : [];
}

function fileNodes(repository: Repository, ref: CheckpointRef, comparisons: Comparisons): TreeNode[] {
  if (!workspace.isTrusted) return [noteNode('Files are not compared in Restricted Mode', 'shield')];
  const comparison = comparisons.of(ref.root, ref.checkpoint);
  if (comparison.kind === 'waiting') return [noteNode('Comparing with now…', 'loading~spin')];
  if (comparison.kind === 'failed') return [noteNode(comparison.reason, 'warning')];
  const { changes, kept } = comparison.preview;
  const list = `${ref.root} ${ref.checkpoint}`;
  const keptNodes = (): TreeNode[] => paged(`${list} kept`, kept, ({ file, reason }) => noteNode(`${file}: ${reason}`));
  return [
    ...paged(list, changes, (change) => fileNode(repository, ref, change)),
    ...(changes.length ? [] : [noteNode('No file has changed since', 'check')]),
    ...(kept.length ? [folderNode('Not covered', 'circle-slash', String(kept.length), keptNodes)] : []),
  ];
}

function fileNode(
  repository: Repository,
  checkpoint: CheckpointRef,
  { file, change }: ChangedFile,
): TreeNode & CheckpointRef {
  const ref = { ...checkpoint, file };
  const folder = path.posix.dirname(file);
  const item = (): TreeItem =>
    // Under its own scheme it has the file's icon without git's marks, which compare with HEAD.
    Object.assign(new TreeItem(repository.uriOf(file).with({ scheme: 'plumbline-checkpoint' })), {
      label: oneLine(path.posix.basename(file)),
      description: oneLine(folder === '.' ? change : `${change} · ${folder}`),
      tooltip: oneLine(`${file}: ${change} since this checkpoint`),
      iconPath: ThemeIcon.File,
      contextValue: 'checkpoint-file',
      command: commandLink('Compare with Now', 'compareCheckpoint', ref),
    });
  return { ...ref, key: `file ${file}`, item };
}
