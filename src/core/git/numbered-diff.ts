import { matchLines, UNMATCHED } from '../text/line-match';
import { splitLines, type LineRange } from '../text/lines';
import { isNotebook } from '../text/readable';

const CONTEXT_LINES = 10;
const GAP = '      ⋮';

export interface NumberedDiff {
  rows: string[];
  /** In the new file: the added lines, and the line that follows a removal. */
  changed: LineRange[];
  changedLines: number;
}

function row(line: number | undefined, marker: string, text: string): string {
  return `${String(line ?? '').padStart(5)} ${marker} ${text}`;
}

/** A diff whose rows carry the new file's line numbers, so that an agent never has to count. */
export function numberedDiff(oldText: string, newText: string, file = ''): NumberedDiff {
  // What is left of a notebook's outputs is empty lines.
  const isShown = (text: string): boolean => text !== '' || !isNotebook(file);
  const before = splitLines(oldText).filter(isShown);
  const numbers = splitLines(newText).flatMap((text, i) => (isShown(text) ? i + 1 : []));
  const after = splitLines(newText).filter(isShown);
  const matches = matchLines(before, after);
  const all: { text: string; line: number; changed: boolean }[] = [];
  for (let old = 0, next = 0; old < before.length || next < after.length;) {
    const line = numbers[next] ?? (numbers.at(-1) ?? 0) + 1;
    if (matches[old] === UNMATCHED) all.push({ text: row(undefined, '-', before[old++]!), line, changed: true });
    else if (matches[old] !== next) all.push({ text: row(line, '+', after[next++]!), line, changed: true });
    else {
      all.push({ text: row(line, ' ', after[next++]!), line, changed: false });
      old++;
    }
  }

  const shown = new Uint8Array(all.length);
  const changed: LineRange[] = [];
  all.forEach(({ line, changed: isChanged }, at) => {
    if (!isChanged) return;
    shown.fill(1, Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1);
    const last = changed.at(-1);
    if (last && line <= last.end + 1) last.end = line;
    else changed.push({ start: line, end: line });
  });
  const rows = all.flatMap(({ text }, at) => (shown[at] ? [text] : at === 0 || shown[at - 1] ? [GAP] : []));
  return { rows, changed, changedLines: all.filter((entry) => entry.changed).length };
}

/** The lines around a range, numbered like a diff's. */
export function numberedExcerpt(text: string, { start, end }: LineRange, margin: number): string {
  const first = Math.max(1, start - margin);
  return splitLines(text)
    .slice(first - 1, end + margin)
    .map((line, i) => row(first + i, ' ', line))
    .join('\n');
}
