import { unique } from '../collections';
import { InputError } from '../errors';
import { savePlan } from './folder';
import type { PlanTask, SavedPlan } from './plan';
import { readPlan } from './reader';
import { readPlanTask } from './task-reader';
import { wavesOf } from './waves';

export type PlanEdit =
  { kind: 'change'; task: PlanTask } | { kind: 'move'; id: string; by: -1 | 1 } | { kind: 'drop'; id: string };

export function applyEdit(tasks: PlanTask[], edit: PlanEdit): PlanTask[] {
  const id = edit.kind === 'change' ? edit.task.id : edit.id;
  const at = tasks.findIndex((task) => task.id === id);
  const subject = tasks[at];
  if (!subject) throw new InputError(`The plan has no task ${id}.`);
  const others = tasks.toSpliced(at, 1);
  if (edit.kind === 'move') return others.toSpliced(Math.max(0, at + edit.by), 0, subject);
  if (edit.kind === 'change') {
    const changed = tasks.with(at, readPlanTask(edit.task, id));
    wavesOf(changed);
    return changed;
  }
  if (!others.length) throw new InputError('A plan needs a task. Cancel the plan instead.');
  // What waited for the dropped task still waits for what that one needed.
  return others.map((task) => ({
    ...task,
    depends_on: unique(task.depends_on.flatMap((each) => (each === id ? subject.depends_on : each))),
  }));
}

/** Changes a plan as it is on disk now. */
export async function updatePlan(
  root: string,
  folder: string,
  change: (saved: SavedPlan) => Partial<SavedPlan>,
): Promise<SavedPlan> {
  const saved = await readPlan(root, folder);
  const changed = { ...saved, ...change(saved) };
  await savePlan(root, changed, { withPlan: changed.plan !== saved.plan });
  return changed;
}

export function editPlan(root: string, folder: string, edit: PlanEdit): Promise<SavedPlan> {
  return updatePlan(root, folder, ({ plan }) => ({ plan: { ...plan, tasks: applyEdit(plan.tasks, edit) } }));
}

/** Records the user's word on a plan, or how far it has been carried out. */
export async function markPlan(
  root: string,
  saved: SavedPlan,
  status: NonNullable<SavedPlan['own']>['status'],
  notes = saved.notes,
): Promise<SavedPlan> {
  if (!saved.own) return { ...saved, notes };
  return updatePlan(root, saved.folder, ({ own }) => ({
    notes,
    approval: status === 'cancelled' ? 'cancelled' : 'approved',
    own: own && { ...own, status },
  }));
}
