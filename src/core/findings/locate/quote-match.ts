import { groupBy, sum, unique } from '../../collections';
import type { LineRange } from '../../text/lines';
import { endsLine, isWord, startsLine, type Tokens } from '../../text/tokens';
import { exactOccurrences, nearOccurrences, resembles, type Occurrence } from './occurrence';
import type { QuoteReading } from './quote-readings';
import { firstWhere, TokenizedFile } from './tokenized-file';

const MAX_TRIES_PER_GAP = 50;

// Costs are negative logs of how likely it is that a reviewer quoted a place in this way.
const FRAGMENT_COST = 3;
const CUT_WORD_COST = 0.8;
const OPEN_END_COST = 1.5;
const SILENT_SKIP_COST = 4;
const EDIT_COST = 3;
const OTHER_NAME_COST = 6;
const DECLARING = new Set('const let var val def func fn function class interface type'.split(' '));
/** On top, for each edit after the first. One slip is common; several suggest other code. */
const FURTHER_EDIT_COST = 4;
/** The same name misremembered again is hardly a second slip. */
const REPEAT_REFUND = 0.8;

/** The cost of a step of so many lines from one segment to the next. */
interface Gaps {
  maxLines: number;
  /** Comments and blank lines do not count. */
  countsOnlyCode?: boolean;
  costOf: (lines: number) => number;
}

const ELLIPSES: Gaps = { maxLines: 200, costOf: (lines) => (lines ? Math.log1p(lines / 5) : 2) };
const INLINE_ELLIPSES: Gaps = { maxLines: 200, costOf: (lines) => (lines ? 4 + Math.log1p(lines) : 0) };
const SILENT_SKIPS: Gaps = { maxLines: 9, countsOnlyCode: true, costOf: (lines) => 1.5 * Math.log1p(lines) };

/** Words that most code holds, so that sharing them with a quote proves little. */
const STOCK_WORDS = new Set(
  `const let var function return if else elif for while do in of new this self true false null undefined none nil async
  await import export from default class extends interface type public private protected static readonly void def func
  fn pub mut throw try catch case break continue typeof string number boolean int length error err value the`.split(
    /\s+/,
  ),
);

export interface QuoteMatch {
  range: LineRange;
  /** How much less likely than a whole, exact quote this is: a negative log. */
  cost: number;
  /** How unlikely it is that a made-up quote would share this much with the place: a negative log. */
  support: number;
  exact: boolean;
  /** How many tokens differ, where a mark or a respelt name counts for half. */
  edits: number;
  /** It fits only with an ellipsis inside a line, and with that line spread over several or changed. */
  isStretched: boolean;
  reading: QuoteReading;
}

export function tokenizeFile(text: string): TokenizedFile {
  return new TokenizedFile(text);
}

export function exactMatches(file: TokenizedFile, readings: QuoteReading[]): QuoteMatch[] {
  return readings.flatMap((reading) => matches(file, reading, exactOccurrences, ELLIPSES));
}

/** For a quote that leaves lines out without saying so, or has a token or two wrong. */
export function fuzzyMatches(file: TokenizedFile, readings: QuoteReading[]): QuoteMatch[] {
  const either = (_: TokenizedFile, wanted: Tokens): Occurrence[] =>
    [...exactOccurrences(file, wanted), ...(wanted.tokens.length > 1 ? nearOccurrences(file, wanted) : [])].sort(
      (a, b) => a.first - b.first,
    );
  return readings.flatMap((reading) => {
    const lines = reading.segments.flatMap(linesOf);
    const lineByLine = { ...reading, segments: lines, cost: reading.cost + SILENT_SKIP_COST };
    const skipping =
      lines.length > reading.segments.length ? matches(file, lineByLine, exactOccurrences, SILENT_SKIPS) : [];
    return [...skipping, ...matches(file, reading, either, ELLIPSES)].map((match) => ({
      ...match,
      exact: false,
    }));
  });
}

function linesOf({ tokens, lineOf }: Tokens): Tokens[] {
  return [...groupBy(tokens.keys(), (at) => lineOf[at]).values()].map((line) => ({
    tokens: line.map((at) => tokens[at]!),
    lineOf: line.map(() => 1),
  }));
}

function matches(
  file: TokenizedFile,
  reading: QuoteReading,
  find: (file: TokenizedFile, wanted: Tokens) => Occurrence[],
  gaps: Gaps,
): QuoteMatch[] {
  const places: Occurrence[][] = [];
  for (const segment of reading.segments) {
    places.push(find(file, segment));
    if (!places.at(-1)!.length) return [];
  }
  const { lineOf } = file.cut;
  const quoted = reading.segments.flatMap(({ tokens }) => tokens);
  return places[0]!.flatMap((head) => {
    const chain = [head];
    let cost = reading.cost + costOf(file, head);
    for (let i = 1; i < places.length; i++) {
      const next = bestAfter(
        file,
        chain.at(-1)!,
        places[i]!,
        reading.segments[i]!.continuesLine ? INLINE_ELLIPSES : gaps,
      );
      if (!next) return [];
      chain.push(next.occurrence);
      cost += next.cost;
    }
    const { support, repeats } = compare(file, quoted, chain);
    const range = { start: lineOf[head.first]!, end: lineOf[chain.at(-1)!.last]! };
    const edits = sum(chain, (occurrence) => occurrence.edits);
    const refund = Math.min(repeats * REPEAT_REFUND, edits / 1.5);
    cost += Math.max(0, edits - refund - 1) * FURTHER_EDIT_COST - refund * EDIT_COST;
    const isStretched = chain.some(
      ({ first }, i) =>
        reading.segments[i]!.continuesLine && i > 0 && (edits > 0 || lineOf[first] !== lineOf[chain[i - 1]!.last]),
    );
    return [
      {
        range,
        cost,
        isStretched,
        support: support - (declaresAnother(file, quoted, chain) ? OTHER_NAME_COST : 0),
        exact: true,
        edits: edits - refund,
        reading,
      },
    ];
  });
}

function bestAfter(
  file: TokenizedFile,
  previous: Occurrence,
  later: Occurrence[],
  gaps: Gaps,
): { occurrence: Occurrence; cost: number } | undefined {
  const { lineOf } = file.cut;
  const from = firstWhere(later.length, (i) => later[i]!.first > previous.last);
  let best: { occurrence: Occurrence; cost: number } | undefined;
  for (const occurrence of later.slice(from, from + MAX_TRIES_PER_GAP)) {
    const [from, to] = [lineOf[previous.last]!, lineOf[occurrence.first]!];
    const gap = to - from - (gaps.countsOnlyCode ? file.remarksBetween(from, to) : 0);
    if (gap > gaps.maxLines) break;
    const skipped = occurrence.first === previous.last + 1 ? 0 : gap;
    const cost = costOf(file, occurrence) + gaps.costOf(skipped);
    if (!best || cost < best.cost) best = { occurrence, cost };
  }
  return best;
}

function costOf({ cut }: TokenizedFile, { first, last, edits, cutsWord }: Occurrence): number {
  const lacksOnlyItsEnd = endsLine(cut, last + 1) && /^[;,{:]$/.test(cut.tokens[last + 1] ?? '');
  const end = endsLine(cut, last) ? 0 : lacksOnlyItsEnd ? OPEN_END_COST : FRAGMENT_COST;
  return edits * EDIT_COST + (startsLine(cut, first) ? end : FRAGMENT_COST) + (cutsWord ? CUT_WORD_COST : 0);
}

/** `const a = useRef(0)` is not a slip for `const b = useRef(0)`. The name is what a declaration is about. */
function declaresAnother(file: TokenizedFile, quoted: string[], chain: Occurrence[]): boolean {
  const name = quoted[quoted.findIndex((token) => DECLARING.has(token)) + 1];
  if (!name || name === quoted[0] || !isWord(name)) return false;
  return !chain.some(({ first, last }) =>
    file.cut.tokens
      .slice(first, last + 1)
      .some(
        (token) =>
          token.includes(name) || (name.includes(token) && token.length > name.length / 2) || resembles(token, name),
      ),
  );
}

/** `return user.id;` is one token away from many lines. A near match has to rest on enough rare words. */
function compare(file: TokenizedFile, quoted: string[], chain: Occurrence[]): { support: number; repeats: number } {
  const found = new Set(chain.flatMap(({ first, last }) => file.cut.tokens.slice(first, last + 1)));
  const rarity = (token: string): number => {
    if (!isWord(token)) return 0.3;
    if (STOCK_WORDS.has(token.toLowerCase())) return 0.8;
    return (
      Math.log(2 + (file.cut.lines.length + 300) / file.positionsOf(token).length) * Math.min(1.6, token.length / 7)
    );
  };
  let repeats = 0;
  const support = sum(unique(quoted), (token) => {
    if (found.has(token)) return rarity(token);
    const meant = [...found].find((other) => !quoted.includes(other) && resembles(token, other));
    if (isWord(token)) repeats += (quoted.filter((other) => other === token).length - 1) * (meant ? 0.5 : 1);
    return meant ? rarity(meant) : 0;
  });
  return { support, repeats };
}
