import { describeCommands, type Workplace } from '../edits/workplace';
import type { PlanTask } from '../plan/plan';
import { fence, fill } from '../runs/prompt';
import { list, paragraphs } from '../text/markdown';
import { isFinished, type Execution, type TaskProgress } from './execution';
import { describePlanTask } from './plan-context';
import revision from './revision.md';
import { currentEdits } from './task-edits';
import template from './task.md';
import { changedFiles } from './terminal-output';

/** What the agent that attempts a task is asked to do. */
export function describeAssignment(task: PlanTask, execution: Execution, workplace: Workplace): string {
  return fill(template, {
    id: task.id,
    task: describePlanTask(task),
    earlier: describeEarlier(task, execution),
    commands: describeCommands(workplace),
  });
}

const changedBy = (task: TaskProgress): string => changedFiles({ edits: currentEdits(task) }).join(', ');

function describeEarlier({ id }: PlanTask, { tasks }: Execution): string {
  const finished = tasks
    .filter((task) => task.id !== id && isFinished(task))
    .map((task) => `${task.id} (changed ${changedBy(task) || 'nothing'}): ${task.summary ?? ''}`);
  return paragraphs(
    finished.length > 0 && `Finished so far:\n${list(finished)}`,
    describeOwnPast(tasks.find((task) => task.id === id)!),
  );
}

function describeOwnPast(own: TaskProgress): string | undefined {
  const files = changedBy(own);
  if (own.review?.objections.length)
    return fill(revision, {
      files,
      summary: fence('summary', own.summary ?? ''),
      objections: fence('objections', list(own.review.objections)),
    });
  const left = files && `Its edits are still in ${files}: check them, and go on from there.`;
  return (
    (own.summary || left) &&
    `An earlier attempt at this task did not finish. ${own.summary ?? ''} ${left || 'It left no edits.'}`
  );
}
