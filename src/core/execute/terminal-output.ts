import { unique } from '../collections';
import type { SavedPlan } from '../plan/plan';
import type { Colors } from '../runs/narration';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import type { Execution, TaskProgress } from './execution';
import { describeProgress, STATE_NAMES } from './labels';

export function changedFiles({ edits }: Pick<TaskProgress, 'edits'>): string[] {
  return unique(edits.flatMap(({ files }) => files));
}

export function describeExecution({ tasks }: Execution): string {
  return `${tasks.filter(({ state }) => state === 'done').length} of ${count(tasks.length, 'task')} done`;
}

/** Where each task stands, for a terminal. */
export function listExecution({ plan }: SavedPlan, execution: Execution, colors: Colors): string {
  const tasks = execution.tasks.flatMap((progress) => {
    const { id, state, untouched = [], denied = [], meanwhile = [] } = progress;
    const color =
      state === 'done' ? colors.green : state === 'failed' || state === 'conflict' ? colors.red : colors.yellow;
    const files = changedFiles(progress);
    const notes = [
      state !== 'done' && describeProgress(progress),
      files.length > 0 && `Changed: ${files.join(', ')}`,
      state === 'done' && untouched.length > 0 && `Planned, but not changed: ${untouched.join(', ')}`,
      meanwhile.length > 0 && `Also changed while it ran, which undo leaves alone: ${meanwhile.join(', ')}`,
      progress.review?.verdict === 'approved' &&
        `Approved by ${progress.review.agent}${progress.review.revisions ? ` after ${count(progress.review.revisions, 'revision')}` : ''}`,
      ...denied.map((call) => `Denied: ${call}`),
    ];
    const title = plan.tasks.find((task) => task.id === id)?.title ?? '';
    return [
      `${color(STATE_NAMES[state].padEnd(9))} ${colors.bold(oneLine(`${id} ${title}`))}`,
      ...notes.flatMap((note) => (note ? `${' '.repeat(10)}${oneLine(note)}` : [])),
    ];
  });
  const others = changedFiles({ edits: execution.unplanned });
  return [...tasks, ...(others.length ? [`Also changed: ${oneLine(others.join(', '))}`] : [])].join('\n');
}
