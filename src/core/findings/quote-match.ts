import { sum } from '../collections';
import { splitLines, type LineRange } from '../text/lines';
import { isWord, tokenize, type Reading } from './quote';

const MAX_ELIDED_LINES = 200;
const MAX_SILENTLY_SKIPPED_LINES = 4;
const MAX_FUZZY_TOKENS = 300;
const MAX_EDITS = 3;
const TOKENS_PER_EDIT = 10;
const FRAGMENT_COST = 1.5;
const EDIT_COST = 4;

export interface TokenizedFile {
  lines: string[];
  tokens: string[];
  /** For each token, its line, from 1. */
  lineOf: number[];
}

export interface Match {
  range: LineRange;
  /** How much less likely than a whole, exact quote this is: a negative log. */
  cost: number;
}

export function tokenizeFile(text: string): TokenizedFile {
  const file: TokenizedFile = { lines: splitLines(text), tokens: [], lineOf: [] };
  file.lines.forEach((line, i) => {
    for (const token of tokenize(line)) {
      file.tokens.push(token);
      file.lineOf.push(i + 1);
    }
  });
  return file;
}

export function exactMatches(file: TokenizedFile, readings: Reading[]): Match[] {
  return readings.flatMap(({ segments }) => chains(file, segments, MAX_ELIDED_LINES));
}

/** For a quote that leaves lines out without saying so, or has a token or two wrong. */
export function fuzzyMatches(file: TokenizedFile, readings: Reading[]): Match[] {
  return readings.flatMap(({ segments, lines }) => {
    const skipping =
      lines.length > 1 && lines.flat().filter(isWord).length >= 4
        ? chains(file, lines, MAX_SILENTLY_SKIPPED_LINES + 1)
        : [];
    return [
      ...skipping.map(({ range, cost }) => ({ range, cost: cost + EDIT_COST / 2 })),
      ...nearChains(file, segments),
    ];
  });
}

/** Token positions, the end included. */
type Span = [first: number, last: number];

function nextOccurrence(
  { tokens, lineOf }: TokenizedFile,
  wanted: string[],
  from: number,
  lastLine = Infinity,
): Span | undefined {
  for (let at = from; at + wanted.length <= tokens.length && lineOf[at]! <= lastLine; at++) {
    if (tokens[at] === wanted[0] && wanted.every((token, i) => tokens[at + i] === token))
      return [at, at + wanted.length - 1];
  }
  return undefined;
}

function chains(file: TokenizedFile, [head, ...rest]: string[][], maxGap: number): Match[] {
  const matches: Match[] = [];
  for (let span = nextOccurrence(file, head!, 0); span; span = nextOccurrence(file, head!, span[0] + 1)) {
    const match = extend(file, span, rest, maxGap);
    if (match) matches.push(match);
  }
  return matches;
}

function extend(file: TokenizedFile, [first, headEnd]: Span, rest: string[][], maxGap: number): Match | undefined {
  const { tokens, lineOf } = file;
  let last = headEnd;
  let skipped = 0;
  for (const segment of rest) {
    const next = nextOccurrence(file, segment, last + 1, lineOf[last]! + maxGap);
    if (!next) return undefined;
    skipped += lineOf[next[0]]! - lineOf[last]!;
    last = next[1];
  }
  const closed = /^[;,]$/.test(tokens[last + 1] ?? '') && lineOf[last + 1] === lineOf[last] ? last + 1 : last;
  const whole = lineOf[first - 1] !== lineOf[first] && lineOf[closed + 1] !== lineOf[closed];
  return {
    range: { start: lineOf[first]!, end: lineOf[last]! },
    cost: (whole ? 0 : FRAGMENT_COST) + 1.5 * Math.log1p(skipped),
  };
}

function nearChains(file: TokenizedFile, [head, ...rest]: string[][]): Match[] {
  const wanted = head!.slice(0, MAX_FUZZY_TOKENS);
  return nearOccurrences(file.tokens, wanted).flatMap(({ span, edits }) => {
    if (!sharesEnough(wanted, file.tokens.slice(span[0], span[1] + 1))) return [];
    const match = extend(file, span, rest, MAX_ELIDED_LINES);
    return match ? [{ range: match.range, cost: match.cost + edits * EDIT_COST }] : [];
  });
}

// `return user.id;` is one token away from many lines. A near match has to rest on enough words to mean something.
function sharesEnough(quoted: string[], found: string[]): boolean {
  const words = quoted.filter(isWord);
  const shared = words.filter((word) => found.some((token) => token === word || resembles(token, word)));
  const length = (tokens: string[]): number => sum(tokens, (token) => token.length);
  return shared.length >= Math.min(3, words.length) && length(shared) >= 10 && length(shared) >= 0.55 * length(words);
}

/** One name with a slip in it: most of the two is a common start and end. */
function resembles(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length);
  if (shorter < 3) return false;
  const same = (i: number, j: number): boolean => (a.charCodeAt(i) | 32) === (b.charCodeAt(j) | 32);
  let head = 0;
  while (head < shorter && same(head, head)) head++;
  let tail = 0;
  while (head + tail < shorter && same(a.length - 1 - tail, b.length - 1 - tail)) tail++;
  return head + tail >= 0.6 * Math.max(a.length, b.length);
}

/** Edit distance over tokens from `wanted` to every stretch of the file (Sellers' algorithm). */
function nearOccurrences(tokens: string[], wanted: string[]): { span: Span; edits: number }[] {
  const budget = Math.min(MAX_EDITS, Math.max(1, Math.floor(wanted.length / TOKENS_PER_EDIT)));
  const costs = Float32Array.from({ length: wanted.length + 1 }, (_, i) => i);
  const starts = new Int32Array(wanted.length + 1);
  const found = new Map<number, { span: Span; edits: number }>();
  tokens.forEach((token, at) => {
    let diagonal = 0;
    let diagonalStart = at;
    starts[0] = at + 1;
    for (let i = 1; i <= wanted.length; i++) {
      const word = wanted[i - 1]!;
      const swap = diagonal > budget ? diagonal : diagonal + (token === word ? 0 : resembles(token, word) ? 0.5 : 1);
      const best = Math.min(swap, costs[i]! + 1, costs[i - 1]! + 1);
      const start = best === swap ? diagonalStart : best === costs[i]! + 1 ? starts[i]! : starts[i - 1]!;
      [diagonal, diagonalStart] = [costs[i]!, starts[i]!];
      costs[i] = best;
      starts[i] = start;
    }
    const edits = costs[wanted.length]!;
    const first = starts[wanted.length]!;
    if (edits <= budget && first <= at && edits <= (found.get(first)?.edits ?? Infinity))
      found.set(first, { span: [first, at], edits });
  });
  return [...found.values()];
}
