import { oneLine } from '../text/plain';
import type { TaskProgress } from './execution';

export const STATE_NAMES: Record<TaskProgress['state'], string> = {
  pending: 'Not done',
  running: 'In progress',
  ready: 'Finished, not yet applied',
  done: 'Done',
  flagged: 'Flagged',
  failed: 'Failed',
  blocked: 'Blocked',
  conflict: 'Conflict',
  undone: 'Undone',
};

/** Why a task is where it is, with what to do about it. */
export function describeProgress(progress: TaskProgress): string {
  const { id, state, summary = '', untouched = [], conflicts = [], review } = progress;
  if (state === 'flagged' && (review?.verdict === 'limit' || review?.verdict === 'stalled')) {
    const why =
      review.verdict === 'limit' ? `limit reached after ${review.revisions} revisions` : 'its revision changed nothing';
    return `${id}: ${why}, and its reviewer still objects. ${review.objections.join(' ')}`;
  }
  if (state === 'flagged')
    return untouched.length
      ? `${id} changed none of its planned files: ${untouched.join(', ')}.`
      : `${id} changed no file.`;
  if (state === 'failed') return `${id} failed. ${summary}`;
  if (state !== 'conflict') return summary;
  const places = conflicts.map(({ file, beside }) =>
    beside ? `${file} (its version is in ${beside}: move or delete that)` : file,
  );
  return `${id} conflicts with other edits to ${places.join(', ')}. Both sides are kept. Resolve that, then resume.`;
}

/** The step of a task's latest attempt. */
export function stepOf({ id, review }: Pick<TaskProgress, 'id' | 'review'>): string {
  return review?.revisions ? `execute/revise ${id} ${review.revisions}` : `execute/task ${id}`;
}

/** The plan, as the writer of the working tree. */
export function activityOf({ title }: { title: string }): string {
  return `the plan “${oneLine(title, 80)}”`;
}
