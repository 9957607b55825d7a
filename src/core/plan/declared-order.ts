import { groupBy, unique } from '../collections';
import { field, keywordField, listField, textField } from '../store/json';
import type { PlanTask } from './plan';
import { orderingFault } from './waves';

/**
 * Makes each task wait for the wave before its own, where the plan or its tasks declare waves. `entries` are the tasks as
 * written. When the waves contradict the dependencies, the dependencies decide.
 */
export function withDeclaredOrder(tasks: PlanTask[], entries: unknown[], plan: unknown): PlanTask[] {
  const listed = listedWaves(plan, new Set(tasks.map(({ id }) => id)));
  const waves = listed.length ? listed : numberedWaves(tasks, entries);
  const ordered = tasks.map((task) => {
    const previous = waves[waves.findIndex((wave) => wave.includes(task.id)) - 1] ?? [];
    return { ...task, depends_on: unique([...task.depends_on, ...previous]) };
  });
  return orderingFault(ordered) ? tasks : ordered;
}

function listedWaves(plan: unknown, ids: Set<string>): string[][] {
  const lists = [
    listField(plan, 'waves', 'execution_order'),
    listField(field(plan, 'flow_control'), 'execution_order'),
  ];
  const seen = new Set<string>();
  return (lists.find(({ length }) => length) ?? [])
    .flatMap((wave) => {
      const members = unique(namesIn(wave)).filter((id) => ids.has(id) && !seen.has(id));
      for (const id of members) seen.add(id);
      return keywordField(wave, 'type') === 'sequential' ? members.map((id) => [id]) : [members];
    })
    .filter(({ length }) => length);
}

/** A wave is a list of ids, an object that holds one, or a line such as "Wave 1: T1, T2". */
function namesIn(wave: unknown): string[] {
  if (typeof wave === 'string') return [wave, ...(wave.replace(/^[^:：]*[:：]/, '').match(/\w+(?:[.-]\w+)*/g) ?? [])];
  const members: unknown[] = Array.isArray(wave) ? wave : listField(wave, 'task_ids', 'tasks');
  return members.map((member) => textField(member, 'id', 'task_id') ?? String(member));
}

function numberedWaves(tasks: PlanTask[], entries: unknown[]): string[][] {
  const waveOf = (entry: unknown): string | undefined =>
    textField(entry, 'wave') ?? textField(field(entry, 'meta', '_metadata'), 'wave');
  const numbered = tasks
    .map(({ id }, i) => ({ id, wave: Number(/\d+(\.\d+)?/.exec(waveOf(entries[i]) ?? '')?.[0]) }))
    .filter(({ wave }) => !Number.isNaN(wave))
    .sort((a, b) => a.wave - b.wave);
  return [...groupBy(numbered, ({ wave }) => wave).values()].map((members) => members.map(({ id }) => id));
}
