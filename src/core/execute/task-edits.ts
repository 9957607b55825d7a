import { InputError } from '../errors';
import type { Edit } from '../git/edit';
import { pathFilter } from '../git/path-filter';
import { filesOf, type PlanTask, type SavedPlan } from '../plan/plan';
import type { Execution, TaskProgress } from './execution';

export function nextOrder({ tasks, unplanned }: Execution): number {
  return Math.max(0, ...[...unplanned, ...tasks.flatMap(({ edits }) => edits)].map(({ order }) => order)) + 1;
}

export function addEdit(execution: Execution, progress: TaskProgress, edit: Edit): void {
  if (edit.files.length) progress.edits.push({ ...edit, order: nextOrder(execution) });
}

export function currentEdits({
  edits,
  superseded = 0,
}: Pick<TaskProgress, 'edits' | 'superseded'>): TaskProgress['edits'] {
  return edits.slice(superseded);
}

/** Whatever the agent says, a task is done only when one of its planned files has changed. */
export function judgeTask(
  task: PlanTask,
  progress: Pick<TaskProgress, 'edits' | 'superseded' | 'unrecorded'>,
): Pick<TaskProgress, 'state' | 'untouched'> {
  const changed = [...currentEdits(progress).flatMap(({ files }) => files), ...(progress.unrecorded ?? [])];
  const planned = filesOf(task);
  const untouched = planned.filter((file) => !changed.some(pathFilter([file])));
  const hasChanged = planned.length ? untouched.length < planned.length : changed.length > 0;
  return { state: hasChanged ? 'done' : 'flagged', untouched };
}

/** In the order in which they reached the working tree. */
export function allEdits({ tasks, unplanned }: Execution): Execution['unplanned'] {
  return [...tasks.flatMap(({ edits }) => edits), ...unplanned].sort((a, b) => a.order - b.order);
}

/** With no ids, all of them. */
export function tasksNamed({ plan }: SavedPlan, execution: Execution | undefined, ids: string[]): TaskProgress[] {
  const unknown = ids.find((id) => !plan.tasks.some((task) => task.id === id));
  if (unknown) throw new InputError(`The plan has no task ${unknown}.`);
  return execution?.tasks.filter(({ id }) => !ids.length || ids.includes(id)) ?? [];
}
