import { diffArrays } from 'diff';

export const UNMATCHED = -1;

/** Myers' cost grows with the square of this. Past it, the middle of a file counts as rewritten. */
const MAX_EDITS = 1000;

type Lines<T> = ArrayLike<T>;

/** For each line of `before`, its index in `after`, or UNMATCHED. The indexes only ever rise. */
export function matchLines<T>(before: Lines<T>, after: Lines<T>): Int32Array {
  const matches = new Int32Array(before.length).fill(UNMATCHED);
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  for (; head < shorter && before[head] === after[head]; head++) matches[head] = head;
  let tail = 0;
  for (; head + tail < shorter && before[before.length - 1 - tail] === after[after.length - 1 - tail]; tail++) {
    matches[before.length - 1 - tail] = after.length - 1 - tail;
  }

  const middle = (lines: Lines<T>): number[] => Array.from({ length: lines.length - head - tail }, (_, i) => head + i);
  // A line that only one side has cannot match, and leaving it out keeps a rewrite cheap.
  const shared = (own: Lines<T>, other: Lines<T>): number[] => {
    const present = new Set(middle(other).map((at) => other[at]));
    return middle(own).filter((at) => present.has(own[at]));
  };
  const left = shared(before, after);
  const right = shared(after, before);
  const parts = diffArrays(
    left.map((at) => before[at]),
    right.map((at) => after[at]),
    { maxEditLength: MAX_EDITS },
  );

  let l = 0;
  let r = 0;
  for (const { added, removed, count } of parts ?? []) {
    if (!added && !removed) for (let i = 0; i < count; i++) matches[left[l + i]!] = right[r + i]!;
    if (!added) l += count;
    if (!removed) r += count;
  }
  return matches;
}
