import { cached, groupBy } from '../collections';
import type { Source } from '../git/source';
import { digest } from '../text/digest';
import { matchLines, UNMATCHED } from '../text/line-match';
import { splitLines, squash, type LineRange } from '../text/lines';
import type { Anchor, Finding } from './finding';
import { outlineOf, type Outline, type Outlines } from './outline';
import { viewOf, type FindingPlace, type FindingView } from './view';

/** For the lines between those that a diff is sure of. It keeps the work after a keystroke small. */
const MAX_EDITS = 60;
const CONTEXT_LINES = 5;
/** How far from its old place the edited form of a flagged line is looked for. */
const MAX_DRIFT = 20;
const MAX_COMPARED_CHARACTERS = 300;
/** Anyone may write `return null;` anew. Text this short has moved only if a neighbour came along. */
const MIN_CHARACTERS_TO_MOVE_ALONE = 16;

type Located = Extract<Anchor, { kind: 'located' }>;

/** Where each finding's code stands in `source`. Nothing is stored: undo an edit, and the finding is open again. */
export async function track(findings: Finding[], outlines: Outlines, source: Source): Promise<FindingView[]> {
  const places = await placesOf(
    findings.map(({ anchor }) => anchor),
    outlines,
    source,
  );
  return findings.map((finding, i) => viewOf(finding, places[i]!));
}

export async function placesOf(anchors: Anchor[], outlines: Outlines, source: Source): Promise<FindingPlace[]> {
  const located = anchors.filter((anchor) => anchor.kind === 'located');
  const texts = await source.read(located.map(({ file }) => file));
  const renamed = new Map<Anchor, string>();
  for (const [snapshot, missing] of groupBy(
    located.filter(({ file }) => !texts.has(file)),
    (anchor) => anchor.snapshot,
  )) {
    const renames = snapshot ? await source.renamesSince(snapshot) : undefined;
    for (const anchor of missing) if (renames?.has(anchor.file)) renamed.set(anchor, renames.get(anchor.file)!);
  }
  for (const [file, text] of await source.read([...renamed.values()])) texts.set(file, text);

  const followers = new Map<string, (anchor: Anchor) => FindingPlace>();
  return anchors.map((anchor) => {
    if (anchor.kind === 'unlocated') return { kind: anchor.reason, file: anchor.file };
    const file = renamed.get(anchor) ?? anchor.file;
    const text = texts.get(file);
    return text === undefined
      ? { kind: 'gone', file: anchor.file }
      : cached(followers, file, () => follower(file, text, outlines))(anchor);
  });
}

/** Follows anchors into one text. The file is compared once for each version that they were made on. */
export function follower(file: string, text: string, outlines: Outlines): (anchor: Anchor) => FindingPlace {
  const current = digest(text);
  let lines: string[] | undefined;
  let outline: Outline | undefined;
  const alignments = new Map<string, Alignment>();
  return (anchor) => {
    if (anchor.kind === 'unlocated') return { kind: anchor.reason, file: anchor.file };
    if (anchor.baseline === current) return { kind: anchor.match, file, range: anchor.range };
    lines ??= splitLines(text);
    const after = (outline ??= outlineOf(lines));
    const alignment = cached(alignments, anchor.baseline, () =>
      align(outlines.get(anchor.baseline) ?? new Uint32Array(), after),
    );
    const start = survivingStart(anchor, alignment, lines);
    const applied = start === undefined ? undefined : appliedAround(anchor, lines, start);
    if (applied) return { kind: 'changed', file, range: applied };
    if (start === undefined) {
      const range = replacementOf(anchor, alignment, lines);
      return { kind: 'changed', file, range, ...(lacksAppliedEdit(anchor, lines) && { lacksAppliedEdit: true }) };
    }
    return {
      kind: anchor.match,
      file,
      range: { start: start + 1, end: start + 1 + anchor.range.end - anchor.range.start },
    };
  };
}

/** Where a suggested edit stands that holds the flagged lines, and only adds to them. */
function appliedAround({ replacedBy }: Located, lines: string[], flagged: number): LineRange | undefined {
  const wanted = replacedBy?.split('\n').map(squash) ?? [];
  for (let at = Math.max(0, flagged - wanted.length + 1); wanted.length && at <= flagged; at++)
    if (wanted.every((line, i) => squash(lines[at + i] ?? '\0') === line))
      return { start: at + 1, end: at + wanted.length };
  return undefined;
}

function lacksAppliedEdit({ replacedBy }: Located, lines: string[]): boolean {
  return !!replacedBy && !squash(lines.join('\n')).includes(squash(replacedBy));
}

interface Alignment {
  before: Outline;
  after: Outline;
  matches: Int32Array;
}

function align(before: Outline, after: Outline): Alignment {
  return { before, after, matches: matchLines(before, after, MAX_EDITS) };
}

/** The index at which the flagged lines stand unchanged: where the diff puts them, or where they were moved. */
function survivingStart(
  { range, text }: Located,
  { before, after, matches }: Alignment,
  lines: string[],
): number | undefined {
  const first = range.start - 1;
  const flagged = text.split('\n').map(squash);
  const standsAt = (at: number): boolean =>
    at >= 0 && flagged.every((line, i) => lines[at + i] !== undefined && squash(lines[at + i]!) === line);
  for (let i = 0; i < flagged.length; i++) {
    const matched = matches[first + i] ?? UNMATCHED;
    if (matched !== UNMATCHED && standsAt(matched - i)) return matched - i;
  }

  // A move shows as a removal here and an addition there. A twin that was there all along is neither.
  const block = outlineOf(flagged);
  const copiesIn = (outline: Outline): number[] => {
    const found: number[] = [];
    for (let at = outline.indexOf(block[0]!); at !== -1; at = outline.indexOf(block[0]!, at + 1)) {
      if (block.every((hash, i) => outline[at + i] === hash)) found.push(at);
    }
    return found;
  };
  const [was, is] = [copiesIn(before), copiesIn(after)];
  const twins = new Set(was.map((at) => matches[at]));
  const arrivals = is.filter((at) => !twins.has(at));
  const contextOf = (from: number, to: number): number =>
    sharedLines(before, from - 1, after, to - 1, -1) +
    sharedLines(before, from + block.length, after, to + block.length, 1);
  // Where a twin went missing too, the copy may be the twin's, unless it has this one's neighbours.
  const strays = was.filter((at) => at !== first && matches[at] === UNMATCHED);
  const isTelling = flagged.join('').length >= MIN_CHARACTERS_TO_MOVE_ALONE;
  if (arrivals.length === 1 && !strays.length && isTelling) return arrivals.find(standsAt);

  const [best, second] = arrivals
    .map((at) => ({ at, context: contextOf(first, at) }))
    .sort((a, b) => b.context - a.context);
  if (!best || best.context <= (second?.context ?? 0) || !standsAt(best.at)) return undefined;
  return strays.some((stray) => contextOf(stray, best.at) >= best.context) ? undefined : best.at;
}

/** For how many lines, up or down from these two, both sides are the same. */
function sharedLines(before: Outline, left: number, after: Outline, right: number, step: 1 | -1): number {
  let count = 0;
  for (; count < CONTEXT_LINES; count++) {
    const line = before[left + count * step];
    if (line === undefined || line !== after[right + count * step]) break;
  }
  return count;
}

/** Between the nearest unchanged lines above and below: from the line most like the flagged one, at most as long. */
function replacementOf({ range: { start, end }, text }: Located, { matches }: Alignment, lines: string[]): LineRange {
  let above = Math.min(start - 2, matches.length - 1);
  while (above >= 0 && matches[above] === UNMATCHED) above--;
  let below = end;
  while (below < matches.length && matches[below] === UNMATCHED) below++;
  const top = (matches[above] ?? -1) + 2;
  const bottom = Math.max(top, matches[below] ?? lines.length);
  const within = (line: number): number => Math.max(1, Math.min(line, bottom, lines.length));
  const expected = within(top + (start - 2 - above));

  const wordsOf = (line = ''): string[] => line.slice(0, MAX_COMPARED_CHARACTERS).match(/\w+/g) ?? [];
  const flagged = new Set(wordsOf(text.split('\n')[0]));
  const likeness = (line: number): number => new Set(wordsOf(lines[line - 1]).filter((word) => flagged.has(word))).size;
  let [first, best] = [expected, Math.max(likeness(expected), flagged.size / 2)];
  for (let line = Math.max(top, expected - MAX_DRIFT); line <= Math.min(bottom, expected + MAX_DRIFT); line++) {
    if (likeness(line) > best) [first, best] = [line, likeness(line)];
  }
  return { start: first, end: within(first + end - start) };
}
