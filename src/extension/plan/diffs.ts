import type { Execution } from '../../core/execute/execution';
import { showEdits } from '../edits/diffs';

/** In the order in which they reached the working tree. */
export function allEdits({ tasks, unplanned }: Execution): Execution['unplanned'] {
  return [...tasks.flatMap(({ edits }) => edits), ...unplanned].sort((a, b) => a.order - b.order);
}

/** One task's edits, or without an id all that the plan has changed. */
export function showDiff(root: string, execution: Execution, id: string | undefined, title: string): Promise<void> {
  const task = execution.tasks.find((each) => each.id === id);
  if (!task) return showEdits(root, allEdits(execution), title);
  return showEdits(root, !task.edits.length && task.unapplied ? [task.unapplied] : task.edits, task.id);
}
