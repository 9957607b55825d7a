import { sum, unique } from '../../collections';
import { endsLine, isWord, startsLine, type Tokens } from '../../text/tokens';
import { firstWhere, type TokenizedFile } from './tokenized-file';

const MAX_EDITS = 6;
const TOKENS_PER_EDIT = 6;
const MAX_OCCURRENCES = 20_000;
const MAX_TABLE_CELLS = 20_000_000;
/** `id` is inside a great many names. */
const MIN_CHARACTERS_TO_CUT_A_WORD = 10;
const MAX_RESPELT_CHARACTERS = 8;

// What each slip counts for, where a different word counts for one edit.
const MARK_EDIT = 0.5;
const RESPELLING_EDIT = 0.5;
const LINE_BREAK_EDIT = 0.25;

/** Where a run of quoted tokens stands in a file. */
export interface Occurrence {
  /** Token positions, the end included. */
  first: number;
  last: number;
  edits: number;
  /** It starts or ends in the middle of a word. */
  cutsWord: boolean;
}

export function exactOccurrences(file: TokenizedFile, wanted: Tokens): Occurrence[] {
  const text = wanted.tokens.join('');
  const found: Occurrence[] = [];
  for (let at = file.flat.indexOf(text); at !== -1; at = file.flat.indexOf(text, at + 1)) {
    const { offsets } = file.cut;
    const end = at + text.length;
    const first = firstWhere(offsets.length, (i) => offsets[i]! > at) - 1;
    const last = firstWhere(offsets.length, (i) => offsets[i]! >= end) - 1;
    const cutsWord = offsets[first] !== at || offsets[last + 1] !== end;
    if (cutsWord && text.length < MIN_CHARACTERS_TO_CUT_A_WORD) continue;
    if (found.push({ first, last, edits: 0, cutsWord }) === MAX_OCCURRENCES) break;
  }
  return found;
}

/** The stretches of the file that a few edits would turn into `wanted`, by their start. */
export function nearOccurrences(file: TokenizedFile, wanted: Tokens): Occurrence[] {
  const { length } = wanted.tokens;
  const budget = Math.min(MAX_EDITS, 1 + length / TOKENS_PER_EDIT);
  const words = unique(wanted.tokens.filter(isWord));
  const absent = words.filter((word) => !file.flat.includes(word));
  if (absent.length > Math.min(budget / RESPELLING_EDIT, words.length / 2 + 0.5)) return [];

  // The slips cannot hit all of the rarest words, so only the surroundings of those need a closer look.
  const seeds = (words.length > 1 ? words : unique(wanted.tokens))
    .map((word) => file.positionsOf(word))
    .filter((positions) => positions.length)
    .sort((a, b) => a.length - b.length)
    .slice(0, Math.ceil(budget) + 1)
    .flat()
    .sort((a, b) => a - b);
  const reach = length + MAX_EDITS;
  const windows: [from: number, to: number][] = [];
  for (const seed of seeds) {
    const open = windows.at(-1);
    const to = Math.min(file.cut.tokens.length, seed + reach);
    if (open && seed - reach <= open[1]) open[1] = to;
    else windows.push([Math.max(0, seed - reach), to]);
  }
  if (sum(windows, ([from, to]) => to - from) * length > MAX_TABLE_CELLS) return [];
  return windows.flatMap(([from, to]) => align(file.cut, from, to, wanted, budget));
}

/** Edit distance over tokens from `wanted` to every stretch of a window (Sellers' algorithm, with Ukkonen's cut-off). */
function align(file: Tokens, from: number, to: number, wanted: Tokens, budget: number): Occurrence[] {
  const { length } = wanted.tokens;
  const weights = wanted.tokens.map(weightOf);
  const costs = new Float32Array(length + 1);
  weights.forEach((weight, i) => (costs[i + 1] = costs[i]! + weight));
  const starts = new Int32Array(length + 1).fill(from);
  const found = new Map<number, Occurrence>();
  let alive = costs.findLastIndex((cost) => cost <= budget);

  for (let at = from; at < to; at++) {
    const token = file.tokens[at]!;
    const weight = weightOf(token);
    let diagonal = 0;
    let diagonalStart = at;
    starts[0] = at + 1;
    let i = 1;
    for (; i <= length && (i <= alive + 1 || costs[i - 1]! <= budget); i++) {
      const swap = diagonal > budget ? diagonal : diagonal + swapCost(file, at, wanted, i - 1);
      const skip = costs[i]! + weight;
      const best = Math.min(swap, skip, costs[i - 1]! + weights[i - 1]!);
      const start = best === swap ? diagonalStart : best === skip ? starts[i]! : starts[i - 1]!;
      diagonal = costs[i]!;
      diagonalStart = starts[i]!;
      costs[i] = best;
      starts[i] = start;
    }
    for (alive = i - 1; costs[alive]! > budget;) alive--;
    const [edits, first] = [costs[length]!, starts[length]!];
    if (edits <= budget && first <= at && edits <= (found.get(first)?.edits ?? Infinity))
      found.set(first, { first, last: at, edits, cutsWord: false });
  }
  return [...found.values()].sort((a, b) => a.first - b.first);
}

function swapCost(file: Tokens, at: number, wanted: Tokens, i: number): number {
  const [found, quoted] = [file.tokens[at]!, wanted.tokens[i]!];
  if (found === quoted) return 0;
  const weight = weightOf(found);
  if (weight !== weightOf(quoted)) return Infinity;
  // Without this, a wrong first word is as well explained by the end of the line above.
  const isAskew = (endsLine(file, at) && !endsLine(wanted, i)) || (startsLine(file, at) && !startsLine(wanted, i));
  return (resembles(found, quoted) ? RESPELLING_EDIT : weight) + (isAskew ? LINE_BREAK_EDIT : 0);
}

function weightOf(token: string): number {
  return token.length > 1 || isWord(token) ? 1 : MARK_EDIT;
}

/** One name with a slip in it: most of the two is a common start and end, or one is the other with an affix. */
export function resembles(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length);
  if (shorter < 3) return false;
  let head = 0;
  while (head < shorter && letterAt(a, head) === letterAt(b, head)) head++;
  let tail = 0;
  while (head + tail < shorter && letterAt(a, a.length - 1 - tail) === letterAt(b, b.length - 1 - tail)) tail++;
  const longer = Math.max(a.length, b.length);
  if (longer - head - tail > MAX_RESPELT_CHARACTERS) return false;
  return head + tail >= (head + tail === shorter ? 0.4 : 0.6) * longer;
}

/** Blind to ASCII case. */
function letterAt(word: string, at: number): number {
  return word.charCodeAt(at) | 32;
}
