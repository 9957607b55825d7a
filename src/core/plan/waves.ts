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
  const ids = new Set(tasks.map(({ id }) => id));
  const repeated = tasks.find(({ id }, i) => tasks.findIndex((task) => task.id === id) < i);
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
  while (!trail.includes(id)) {
    trail.push(id);
    id = byId.get(id)!.depends_on.find((next) => byId.has(next))!;
  }
  return [...trail.slice(trail.indexOf(id)), id];
}

/** Splits a wave into batches that can run side by side. Of two tasks that share a file, the earlier goes first. */
export function parallelBatchesOf<T extends Pick<PlanTask, 'file' | 'files'>>(wave: T[]): T[][] {
  const batches: T[][] = [];
  for (const task of wave) {
    const after = batches.findLastIndex((batch) => batch.some((other) => shareFiles(task, other)));
    (batches[after + 1] ??= []).push(task);
  }
  return batches;
}

/** A task that names no file may touch any. */
function shareFiles(one: Pick<PlanTask, 'file' | 'files'>, other: Pick<PlanTask, 'file' | 'files'>): boolean {
  const [ones, others] = [filesOf(one).map(reachOf), filesOf(other).map(reachOf)];
  return !ones.length || !others.length || ones.some((a) => others.some((b) => a.startsWith(b) || b.startsWith(a)));
}

/** The prefix of all that a file, folder or glob can stand for, on a disk that may ignore case. */
function reachOf(file: string): string {
  const name = file.toLowerCase();
  return name.includes('*') ? name.replace(/[^/]*\*.*$/, '') : name.replace(/\/?$/, '/');
}
