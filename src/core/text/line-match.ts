import { diffArrays } from 'diff';
import { cached } from '../collections';
import { landmarks } from './landmarks';

export const UNMATCHED = -1;

/** Myers' cost grows with the square of this. Past it, a stretch between two landmarks counts as rewritten. */
const MAX_EDITS = 1000;

type Lines<T> = ArrayLike<T>;

/** Indexes into both sides, the ends left out. */
interface Stretch {
  left: number;
  leftEnd: number;
  right: number;
  rightEnd: number;
}

/**
 * For each line of `before`, its index in `after`, or UNMATCHED. The indexes only ever rise. Lines that each side holds
 * once are matched first (a patience diff), so that a common line stays with the function that it belongs to.
 */
export function matchLines<T>(before: Lines<T>, after: Lines<T>, maxEdits = MAX_EDITS): Int32Array {
  const [a, b] = asNumbers(before, after);
  const matches = new Int32Array(a.length).fill(UNMATCHED);
  let work = maxEdits ** 2;

  const fill = (left: number, leftEnd: number, right: number, rightEnd: number): void => {
    while (left < leftEnd && right < rightEnd && a[left] === b[right]) matches[left++] = right++;
    while (left < leftEnd && right < rightEnd && a[leftEnd - 1] === b[rightEnd - 1]) matches[--leftEnd] = --rightEnd;
    if (left < leftEnd && right < rightEnd && work > 0)
      work -= matchShared(a, b, { left, leftEnd, right, rightEnd }, Math.sqrt(work), matches) ** 2;
  };
  let [left, right] = [0, 0];
  const marks = landmarks(a, b);
  for (let at = 0; at < a.length; at++) {
    if (marks[at] === UNMATCHED) continue;
    if (left < at) fill(left, at, right, marks[at]!);
    matches[at] = marks[at]!;
    left = at + 1;
    right = marks[at]! + 1;
  }
  fill(left, a.length, right, b.length);
  return matches;
}

function asNumbers<T>(before: Lines<T>, after: Lines<T>): [Uint32Array, Uint32Array] {
  if (before instanceof Uint32Array && after instanceof Uint32Array) return [before, after];
  const numbers = new Map<T, number>();
  const numberOf = (line: T): number => cached(numbers, line, () => numbers.size);
  return [Uint32Array.from(before, numberOf), Uint32Array.from(after, numberOf)];
}

/** A line that only one side has cannot match, and leaving it out keeps a rewrite cheap. A few may slip through. */
function maybeShared(own: Uint32Array, other: Uint32Array): number[] {
  const mask = 2 ** (36 - Math.clz32(other.length)) - 1;
  const present = new Uint8Array(mask + 1);
  for (let at = 0; at < other.length; at++) present[other[at]! & mask] = 1;
  const shared: number[] = [];
  for (let at = 0; at < own.length; at++) if (present[own[at]! & mask]) shared.push(at);
  return shared;
}

/** Writes into `matches`, and returns how many edits that took. */
function matchShared(a: Uint32Array, b: Uint32Array, stretch: Stretch, maxEdits: number, matches: Int32Array): number {
  const [own, other] = [a.subarray(stretch.left, stretch.leftEnd), b.subarray(stretch.right, stretch.rightEnd)];
  const left = maybeShared(own, other);
  if (!left.length) return 0;
  const right = maybeShared(other, own);
  if (Math.abs(left.length - right.length) > maxEdits) return 0;
  const parts = diffArrays(
    left.map((at) => own[at]),
    right.map((at) => other[at]),
    { maxEditLength: Math.ceil(maxEdits) },
  );
  // Some of the allowance is kept back for the stretches that follow.
  if (!parts) return maxEdits * 0.9;

  let [l, r, edits] = [0, 0, 0];
  for (const { added, removed, count } of parts) {
    if (added || removed) edits += count;
    else for (let i = 0; i < count; i++) matches[stretch.left + left[l + i]!] = stretch.right + right[r + i]!;
    if (!added) l += count;
    if (!removed) r += count;
  }
  return edits;
}
