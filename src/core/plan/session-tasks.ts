import { unique } from '../collections';
import { field, keywordField, textField } from '../store/json';
import type { PlanTask } from './plan';

const CALLED_OFF = ['cancelled', 'skipped'];

/**
 * The tasks of a CCW session that are work. A container only groups its subtasks: they wait for what it waits for, and
 * what waits for it waits for them. `entries` are the tasks as written.
 */
export function workOfSession(tasks: PlanTask[], entries: unknown[]): PlanTask[] {
  const statusOf = new Map(tasks.map(({ id }, i) => [id, keywordField(entries[i], 'status') ?? '']));
  const parentOf = new Map(
    tasks.map(({ id }, i) => [id, textField(field(entries[i], 'context'), 'parent') ?? /^(.+)\.\d+/.exec(id)?.[1]]),
  );
  const subtasksOf = (id: string): string[] =>
    statusOf.get(id) === 'container' ? tasks.flatMap((task) => (parentOf.get(task.id) === id ? task.id : [])) : [];
  const isCalledOff = (id: string): boolean => CALLED_OFF.includes(statusOf.get(id) ?? '');
  return tasks
    .filter(({ id }) => !isCalledOff(id) && !subtasksOf(id).length)
    .map((task) => {
      const container = tasks.find(({ id }) => id === parentOf.get(task.id) && subtasksOf(id).length > 0);
      const own = task.depends_on.filter((id) => id !== container?.id);
      const awaited = [...(container?.depends_on ?? []), ...own].flatMap((id) => {
        const subtasks = subtasksOf(id);
        return subtasks.length ? subtasks : id;
      });
      return { ...task, depends_on: unique(awaited).filter((id) => !isCalledOff(id)) };
    });
}

/** The ids of those that CCW has already carried out. */
export function completedIn(tasks: PlanTask[], entries: unknown[]): string[] {
  return tasks.flatMap(({ id }, i) =>
    ['completed', 'done'].includes(keywordField(entries[i], 'status') ?? '') ? id : [],
  );
}
