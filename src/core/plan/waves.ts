import { InputError } from '../errors';
import { filesOf, type PlanTask } from './plan';

type Ordered = Pick<PlanTask, 'id' | 'depends_on'>;

/** Each wave holds the tasks whose dependencies all lie in earlier waves, in the plan's order. */
export function wavesOf<T extends Ordered>(tasks: T[]): T[][] {
  const fault = orderingFault(tasks);
  if (fault) throw new InputError(fault);
  return peel(tasks).waves;
}

/** Why these tasks cannot be put in order, if they cannot. */
export function orderingFault(tasks: Ordered[]): string | undefined {
  const ids = new Set<string>();
  const repeated = tasks.find(({ id }) => ids.has(id) || !ids.add(id));
  if (repeated) return `Two tasks have the id ${repeated.id}.`;
  for (const { id, depends_on } of tasks) {
    const unknown = depends_on.find((dependency) => !ids.has(dependency));
    if (unknown !== undefined) return `${id} depends on ${unknown}, which is not a task of this plan.`;
  }
  const { left } = peel(tasks);
  return left.length ? `The tasks depend on each other in a cycle: ${cycleAmong(left).join(' → ')}.` : undefined;
}

function peel<T extends Ordered>(tasks: T[]): { waves: T[][]; left: T[] } {
  const placed = new Set<string>();
  const waves: T[][] = [];
  for (let left = tasks; ; left = left.filter(({ id }) => !placed.has(id))) {
    const wave = left.filter(({ depends_on }) => depends_on.every((id) => placed.has(id)));
    if (!wave.length) return { waves, left };
    waves.push(wave);
    for (const { id } of wave) placed.add(id);
  }
}

// Every task that is left waits for another that is left, so following them must come round.
function cycleAmong(left: Ordered[]): string[] {
  const byId = new Map(left.map((task) => [task.id, task]));
  const trail: string[] = [];
  let { id } = left[0]!;
  for (; !trail.includes(id); id = byId.get(id)!.depends_on.find((next) => byId.has(next))!) trail.push(id);
  return [...trail.slice(trail.indexOf(id)), id];
}

/** Splits a wave into batches that can run side by side. Of two tasks that share a file, the earlier goes first. */
export function batchesOf<T extends Pick<PlanTask, 'file' | 'files'>>(wave: T[]): T[][] {
  const batches: T[][] = [];
  for (const task of wave) {
    const after = batches.findLastIndex((batch) => batch.some((other) => shareFiles(task, other)));
    (batches[after + 1] ??= []).push(task);
  }
  return batches;
}

/** A task that names no file may touch any. */
function shareFiles(...tasks: [Pick<PlanTask, 'file' | 'files'>, Pick<PlanTask, 'file' | 'files'>]): boolean {
  const [a, b] = tasks.map((task) =>
    filesOf(task).map((file) => file.toLowerCase().replace(/[^/]*\*.*$|\/?$/, (end) => (end.includes('*') ? '' : '/'))),
  ) as [string[], string[]];
  return !a.length || !b.length || a.some((one) => b.some((other) => one.startsWith(other) || other.startsWith(one)));
}
