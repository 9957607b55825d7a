import { unique } from '../collections';
import type { Edit } from '../git/edit';
import type { SavedPlan } from '../plan/plan';
import type { Colors } from '../runs/narration';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import type { Execution, TaskProgress } from './execution';
import { describeProgress, STATE_NAMES } from './labels';

export function changedFiles({ edits }: { edits: Edit[] }): string[] {
  return unique(edits.flatMap(({ files }) => files));
}

export function describeExecution({ tasks, tests }: Execution): string {
  const done = `${tasks.filter(({ state }) => state === 'done').length} of ${count(tasks.length, 'task')} done`;
  return tests?.isBroken ? `${done}, but the tests fail` : done;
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
      !!progress.unapplied?.files.length && `Waiting to be applied: ${progress.unapplied.files.join(', ')}`,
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
  const { tests } = execution;
  return [
    ...tasks,
    ...(others.length ? [`Also changed: ${oneLine(others.join(', '))}`] : []),
    ...(tests ? [(tests.isBroken ? colors.red : String)(oneLine(tests.note))] : []),
  ].join('\n');
}

/** What there is to see of a task: the edits that wait, else those that it made, else those that it may have made. */
export function editsToShow({ edits, unapplied, unproven, unrecorded }: TaskProgress): Edit[] {
  if (unapplied?.files.length) return [unapplied];
  const possible = unproven && { ...unproven, files: unproven.files.filter((file) => unrecorded?.includes(file)) };
  return [...edits, ...(possible?.files.length ? [possible] : [])];
}
