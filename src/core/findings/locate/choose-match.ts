import path from 'node:path';
import { distance, type LineRange } from '../../text/lines';
import type { QuoteMatch } from './quote-match';

// Costs are negative logs of how likely a place is to be the one meant.
const UNCHANGED_COST = 2;
const DISTANCE_COST = 1.5;
/** Most claims that come near are exactly right, and an analyser's always are. */
const EXACT_LINE_BONUS = 2;
const OTHER_FILE_COST = 4;
/** Of `a.h` and `a.c`, or of two files named alike in different folders. */
const NAMESAKE_COST = 2;
/** Between two places, the one that the quote fits better wins over all but a very close claim. */
const RIVAL_EDIT_COST = 5;
const CLEAR_MARGIN = 0.3;
/** In another file than the named one, a line further off than this says nothing. */
const FAR_LINES = 40;
/** What a match that is not exact must have left of its support, once its costs are taken off. */
const MIN_SUPPORT = -1;
/** The share of a reading's cost that counts against it. Most of that cost only ranks it behind fuller readings. */
const READING_DOUBT = 0.25;
const ELSEWHERE_DOUBT = 2;
const NO_LINE_COST = 3;
const MAX_DOUBT_FROM_DISTANCE = 6;

export type Candidate = QuoteMatch & { file: string };

/** What is known of the place besides the quote. */
export interface Hints {
  /** The files that the claimed path may mean. */
  named: string[];
  claimedPath?: string;
  line?: number;
  changed: Map<string, LineRange[]>;
}

/** Whether the quote is likelier to be this place, badly copied, than to be made up. */
export function isCredible(candidate: Candidate, hints: Hints): boolean {
  const doubt = Math.min(lineCost(candidate, hints) ?? NO_LINE_COST, MAX_DOUBT_FROM_DISTANCE);
  const { support, cost, reading, edits } = candidate;
  const slips = cost - reading.cost * (1 - READING_DOUBT);
  // A slip and a wrong file seldom come together, and a whole repository holds a near match for many a line.
  const elsewhere = fileCost(candidate, hints) * (1 + ELSEWHERE_DOUBT * Math.min(edits, 1));
  return support - slips - doubt - elsewhere >= MIN_SUPPORT;
}

/** The likeliest place, or undefined when another is about as likely. */
export function choose(candidates: Candidate[], hints: Hints): Candidate | undefined {
  const ranked = candidates
    .map((candidate) => {
      const isChanged = hints.changed.get(candidate.file)?.some((lines) => distance(lines, candidate.range) === 0);
      const place = fileCost(candidate, hints) + (lineCost(candidate, hints) ?? 0) + (isChanged ? 0 : UNCHANGED_COST);
      const bonus = candidate.range.start === hints.line && hints.named.includes(candidate.file) ? EXACT_LINE_BONUS : 0;
      return { candidate, cost: candidate.cost + candidate.edits * RIVAL_EDIT_COST + place - bonus };
    })
    .sort((a, b) => a.cost - b.cost);
  const best = ranked[0]!;
  const { file, range } = best.candidate;
  const rival = ranked.find(({ candidate }) => candidate.file !== file || distance(candidate.range, range) > 0);
  return rival && rival.cost - best.cost < CLEAR_MARGIN ? undefined : best.candidate;
}

function lineCost({ file, range, reading }: Candidate, hints: Hints): number | undefined {
  const lines = [hints.line, reading.line].filter((line) => line !== undefined);
  if (!lines.length) return undefined;
  // A claim should name the first line, but is often a line further inside the quote.
  const away = Math.min(
    ...lines.map((line) => (distance(range, { start: line, end: line }) + 3 * Math.abs(range.start - line)) / 4),
  );
  return DISTANCE_COST * Math.log1p(hints.named.includes(file) ? away : Math.min(away, FAR_LINES));
}

function fileCost({ file }: Candidate, { named, claimedPath }: Hints): number {
  if (named.includes(file)) return 0;
  return claimedPath && path.posix.parse(claimedPath).name === path.posix.parse(file).name
    ? NAMESAKE_COST
    : OTHER_FILE_COST;
}
