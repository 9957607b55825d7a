import { splitLines } from '../../text/lines';
import { isWord, tokenizeLines, type Tokens } from '../../text/tokens';

const FENCE = /^\s*(?:`{3,8}|~{3,8})[\w+#.-]*[ \t]*\r?\n([\s\S]*?)(?:`{3,8}|~{3,8})\s*$|^\s*`{1,3}([^`]+)`{1,3}\s*$/;
const NUMBER = String.raw`^\s*(?:[\w./-]+\.\w+:|[Ll]ine |L|\[|/\* ?)?(\d+)`;
/** In `12 | b`, the bar may belong to the listing or to the code. */
const LINE_NUMBERS = [String.raw`(?:[:|│→\])]|[.-]?(?:\s|$))`, String.raw`\s*(?:[:|│→]|\*/|$)`].map(
  (separator) => new RegExp(NUMBER + separator),
);
const MARKER = /^\s*[+>-]/;
const DIFF_HEADER = /^(?:diff --git |index \w+\.\.\w+|(?:---|\+\+\+) [\w/"]|\\ No newline)/;
const ELLIPSIS_LINE =
  /^\s*(?:(?:\/\/|#|\{?\/\*|--|<!--)\s*[[(]?(?:\.{3}|…).*|[[(<]?(?:\.{3,}|\. \. \.|…|⋮)[\])>]?[,;]?(?:\s+[[(].*[\])]|.*(?:\.{3}|…))?|@@ .* @@.*)\s*$/;
const INLINE_ELLIPSIS = /\/\*\s*(?:\.{3}|…)\s*\*\/|(?:\/\/|#) ?(?:\.{3}|…)$|\[(?:\.{3}|…)\]|…|\.{3}(?![\w$[({])/m;
const ANY_ELLIPSIS = /…|\.{3}/;
const REMARK = /(?:^|\s)(?:\/\/|#\s|<--|←|\/\*).*$/;
/** Marks a gap. No source file holds it, since a file with this character counts as binary. */
const GAP = '\0';

// Costs are negative logs of how likely a reading is, against taking the quote as it stands.
const DECORATION_COST = 0.3;
const DROPPED_LINES_COST = 4;
const REMARK_COST = 12;

export interface Segment extends Tokens {
  /** The quote has it on one line with the end of the segment before. */
  continuesLine?: boolean;
}

/** One way to understand a quote: runs of tokens in order, with something left out between them. */
export interface QuoteReading {
  segments: Segment[];
  cost: number;
  /** The number written before its first line. */
  line?: number;
}

interface Form {
  lines: string[];
  cost: number;
  line?: number;
}

/** A leading `+` or `12` may be code or decoration, so every reading is tried. The most literal comes first. */
export function readingsOf(quote: string): QuoteReading[] {
  const unfenced = quote.replace(FENCE, '$1$2');
  let forms: Form[] = [...new Set([quote, unfenced])].map((text) => ({
    lines: splitLines(text).filter((line) => line.trim()),
    cost: 0,
  }));
  // Markers stand before the numbers in some listings, and after them in others.
  for (const peel of [unescaped, unmarked, unnumbered, unmarked, unremarked])
    forms = distinct([...forms, ...forms.flatMap(peel)], ({ lines }) => lines.join('\n'));

  const readings = forms.flatMap(({ lines, cost, line }) => {
    const marked = lines.map((text) => (ELLIPSIS_LINE.test(text) ? GAP : text)).join('\n');
    const gapped = [marked, ...[INLINE_ELLIPSIS, ANY_ELLIPSIS].map((ellipsis) => marked.split(ellipsis).join(GAP))];
    return [...new Set([lines.join('\n'), ...gapped])].map((text, i) => ({
      segments: segmentsOf(text),
      cost: cost + i * DECORATION_COST,
      line,
    }));
  });
  return distinct(
    readings.filter(({ segments }) => segments.some(({ tokens }) => tokens.some(isWord))),
    ({ segments }) => segments.map(({ tokens }) => tokens.join('')).join(GAP),
  );
}

function segmentsOf(text: string): Segment[] {
  const parts = text.split(GAP).map((part) => part.split('\n'));
  return parts
    .map((lines, i) => ({
      ...tokenizeLines(lines),
      continuesLine: Boolean(parts[i - 1]?.at(-1)?.trim() && lines[0]?.trim()),
    }))
    .filter(({ tokens }) => tokens.length);
}

function distinct<T extends { cost: number }>(items: T[], keyOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.sort((a, b) => a.cost - b.cost).filter((item) => !seen.has(keyOf(item)) && seen.add(keyOf(item)));
}

function unescaped({ lines, cost }: Form): Form[] {
  if (lines.length !== 1 || !/\\[n"]/.test(lines[0]!)) return [];
  const text = lines[0]!.replaceAll('\\t', ' ').replaceAll('\\"', '"');
  return [{ lines: text.split(/(?:\\r)?\\n/), cost: cost + DECORATION_COST }];
}

function unnumbered({ lines, cost }: Form): Form[] {
  return LINE_NUMBERS.flatMap((pattern) => {
    const [first] = lines.flatMap((line) => pattern.exec(line)?.[1] ?? []);
    const bare = lines.map((line) => line.replace(pattern, ''));
    return first ? [{ lines: bare, cost: cost + DECORATION_COST, line: Number(first) }] : [];
  });
}

// A removed line is usually not in the file any more, but a reviewer also marks what it wants removed.
function unmarked(form: Form): Form[] {
  const lines = form.lines.filter((line) => !DIFF_HEADER.test(line));
  if (!lines.some((line) => MARKER.test(line)) && lines.length === form.lines.length) return [];
  const markerOf = (line: string): string => MARKER.exec(line)?.[0].at(-1) ?? 'none';
  const has = (marker: string): boolean => lines.some((line) => markerOf(line) === marker);
  const reading = (stripped: string, dropped: string, cost: number): Form => ({
    ...form,
    lines: lines
      .filter((line) => markerOf(line) !== dropped)
      .map((line) => (stripped.includes(markerOf(line)) ? line.replace(MARKER, '') : line)),
    cost: form.cost + cost,
  });
  return [
    reading('+>', '', DECORATION_COST),
    reading('+-', '', DECORATION_COST),
    ...(has('-') ? [reading('+', '-', DROPPED_LINES_COST)] : []),
    ...(has('-') && has('+') ? [reading('-', '+', 2 * DROPPED_LINES_COST)] : []),
  ];
}

/** Without the comments that a reviewer may have added to point at the fault. */
function unremarked(form: Form): Form[] {
  const lines = form.lines.map((line) => (ELLIPSIS_LINE.test(line) ? line : line.replace(REMARK, '')));
  return [{ ...form, lines, cost: form.cost + REMARK_COST }];
}
