import type { Execution } from '../../core/execute/execution';
import { allEdits } from '../../core/execute/task-edits';
import { editsToShow } from '../../core/execute/terminal-output';
import { showEdits } from '../edits/diffs';

/** One task's edits, or without an id all that the plan has changed. */
export function showDiff(root: string, execution: Execution, id: string | undefined, title: string): Promise<void> {
  const task = execution.tasks.find((each) => each.id === id);
  if (!task) return showEdits(root, allEdits(execution), title);
  return showEdits(root, editsToShow(task), task.id);
}
