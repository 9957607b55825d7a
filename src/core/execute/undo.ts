import { unique } from '../collections';
import { InputError } from '../errors';
import { applyMerge, mergeEdits, reversed } from '../git/merge';
import { keepTree } from '../git/snapshot';
import type { SavedPlan } from '../plan/plan';
import { markPlan } from '../plan/update-plan';
import { refuseIfBusy } from '../runs/lifecycle';
import { closeAttempt } from './attempt';
import { readExecution, saveExecution } from './execution';
import { refuseIfInTerminal } from './terminal';

export interface Undone {
  files: string[];
  /** A snapshot of how they were, since the user's edits to a file while an agent had it are undone with the agent's. */
  backup: string;
}

/** Takes back the edits of some tasks, or with no ids of all, and keeps every later edit. All of it happens, or none. */
export async function undoTasks(root: string, saved: SavedPlan, ids: string[]): Promise<Undone> {
  await refuseIfBusy(root, 'execute');
  await refuseIfInTerminal(root, saved);
  const execution = await readExecution(root, saved.source);
  if (execution) for (const task of saved.plan.tasks) await closeAttempt(root, execution, task);
  const unknown = ids.find((id) => !saved.plan.tasks.some((task) => task.id === id));
  if (unknown) throw new InputError(`The plan has no task ${unknown}.`);
  const tasks = execution?.tasks.filter(({ id }) => !ids.length || ids.includes(id)) ?? [];
  const edits = [...tasks.flatMap((task) => task.edits), ...(ids.length ? [] : (execution?.unplanned ?? []))].sort(
    (a, b) => b.order - a.order,
  );
  if (!execution || !edits.length) throw new InputError(`${ids.join(', ') || 'This plan'} has made no edits to undo.`);

  const merge = await mergeEdits(root, edits.map(reversed), 'undo');
  if (merge.conflicts.length) {
    const files = unique(merge.conflicts.map(({ file }) => file)).join(', ');
    throw new InputError(`Nothing was undone, because later edits to ${files} would be lost. Undo those first.`);
  }
  await keepTree(root, 'checkpoints', merge.onto);
  await applyMerge(root, merge);
  // Two tasks that shared a file in a terminal share its edit, so taking it back undoes that part of both.
  const isUndone = (order: number, file: string): boolean =>
    edits.some((edit) => edit.order === order && edit.files.includes(file));
  for (const task of execution.tasks) {
    if (!tasks.includes(task) && !task.edits.some(({ order, files }) => files.some((file) => isUndone(order, file))))
      continue;
    const left = task.edits
      .map((edit) => ({ ...edit, files: edit.files.filter((file) => !isUndone(edit.order, file)) }))
      .filter(({ files }) => files.length);
    Object.assign(task, {
      state: task.edits.length ? 'undone' : 'pending',
      edits: left,
      superseded: left.length ? task.superseded : undefined,
      meanwhile: undefined,
      unrecorded: undefined,
      denied: undefined,
      summary: undefined,
      untouched: undefined,
      conflicts: undefined,
      unapplied: undefined,
      review: undefined,
    });
  }
  if (!ids.length) execution.unplanned = [];
  await saveExecution(root, execution);
  await markPlan(root, saved, execution.tasks.some((task) => task.edits.length) ? 'active' : 'pending');
  return { files: [...merge.writes.keys()], backup: merge.onto };
}
