import { unique } from '../collections';
import { EditsRefused, undoEdits, type Written } from '../edits/undo-edits';
import { withWriter, type Writer } from '../edits/writer';
import { InputError } from '../errors';
import type { SavedPlan } from '../plan/plan';
import { markPlan } from '../plan/update-plan';
import { closeAttempt } from './attempt';
import { readExecution, saveExecution } from './execution';
import { activityOf } from './labels';
import { tasksNamed } from './task-edits';
import { closeTerminal } from './terminal';
import { editsToShow } from './terminal-output';

/** Takes back what the agents of some tasks wrote, or with no ids of all. All of it happens, or none. */
export function undoTasks(root: string, saved: SavedPlan, ids: string[]): Promise<Written> {
  const activity = `the undo of ${ids.length ? ids.join(', ') : activityOf(saved)}`;
  return withWriter(root, { activity }, (writer) => undo(writer, saved, ids));
}

async function undo(writer: Writer, saved: SavedPlan, ids: string[]): Promise<Written> {
  const { root } = writer;
  await closeTerminal(root, saved);
  const execution = await readExecution(root, saved.source);
  if (execution) for (const task of saved.plan.tasks) await closeAttempt(root, execution, task);
  const tasks = tasksNamed(saved, execution, ids);
  const edits = [...tasks.flatMap((task) => task.edits), ...(ids.length ? [] : (execution?.unplanned ?? []))].sort(
    (a, b) => a.order - b.order,
  );
  const unproven = unique(tasks.flatMap(({ unrecorded = [] }) => unrecorded));
  if (unproven.length && !edits.length)
    throw new EditsRefused(
      `Nothing was undone, because the agent's part in ${unproven.join(', ')} cannot be shown. To go back to before the plan, restore its checkpoint.`,
      root,
      tasks.flatMap(editsToShow),
    );
  if (!execution || !edits.length) throw new InputError(`${ids.join(', ') || 'This plan'} has made no edits to undo.`);

  const undone = await undoEdits(writer, edits);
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
      unproven: undefined,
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
  execution.tests = undefined;
  await saveExecution(root, execution);
  await markPlan(root, saved, execution.tasks.some((task) => task.edits.length) ? 'active' : 'pending');
  return { ...undone, left: unproven };
}
