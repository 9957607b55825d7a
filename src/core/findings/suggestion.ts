import { diffArrays } from 'diff';
import { splitLines } from '../text/lines';
import type { Finding } from './finding';
import type { FindingView } from './view';

const indentOf = (line = ''): string => /^[ \t]*/.exec(line)![0];

/** The edit that an agent has offered for a finding: the latest from its thread, or else a reviewer's. */
export function suggestionOf({
  anchor,
  reports,
  thread = [],
}: Finding): { quote: string; replacement: string } | undefined {
  if (anchor.kind !== 'located' || anchor.match !== 'exact') return undefined;
  const offers = [
    ...thread.toReversed().flatMap(({ edit }) => edit ?? []),
    ...reports.flatMap(({ quote, replacement }) => (replacement === undefined ? [] : { quote, replacement })),
  ];
  return offers.find((offer) => {
    const lines = replaceIn(anchor.text.split('\n'), offer);
    return lines && lines.join('\n') !== anchor.text;
  });
}

/** The flagged lines before and after the suggested edit, for showing it. */
export function suggestedLines({ stored, status }: FindingView): { before: string[]; after: string[] } | undefined {
  const suggestion = status === 'open' && suggestionOf(stored);
  if (!suggestion || stored.anchor.kind !== 'located') return undefined;
  const before = stored.anchor.text.split('\n');
  return { before, after: replaceIn(before, suggestion)! };
}

/** As a diff, without the indentation that all its lines share. */
export function suggestionDiff(finding: FindingView): string | undefined {
  const lines = suggestedLines(finding);
  if (!lines) return undefined;
  const all = [...lines.before, ...lines.after].filter((line) => line.trim());
  const shared = Math.min(...all.map((line) => indentOf(line).length));
  return diffArrays(lines.before, lines.after)
    .flatMap(({ added, removed, value }) =>
      value.map((line) => `${added ? '+' : removed ? '-' : ' '} ${line.slice(shared)}`),
    )
    .join('\n');
}

/** Undefined when the quote is not these lines, or one part of them. */
export function replaceIn(
  lines: string[],
  { quote, replacement }: { quote: string; replacement: string },
): string[] | undefined {
  const [quoted, wanted] = [quote, replacement].map((text) => splitLines(text.replace(/^(\s*\n)+|\s+$/g, ''))) as [
    string[],
    string[],
  ];
  const isWhole = quoted.length === lines.length && quoted.every((line, i) => line.trim() === lines[i]!.trim());
  if (isWhole) return replacement.trim() ? indentedLike(lines, quoted, wanted) : [];
  const parts = lines.join('\n').split(quoted.join('\n').trim());
  if (parts.length !== 2) return undefined;
  const [head, tail] = parts as [string, string];
  return `${head}${indentedLike(lines, quoted, wanted).join('\n').trimStart()}${tail}`.split('\n');
}

/** Agents give code as it is in the file, or moved to the left, or with only its first line trimmed. */
function indentedLike(lines: string[], quoted: string[], wanted: string[]): string[] {
  const [base, given] = [indentOf(lines[0]), indentOf(wanted[0])];
  const later = wanted.slice(1).filter((line) => line.trim());
  const second = quoted.findIndex((line, i) => i > 0 && line.trim());
  const opensBlock = /[:{([]\s*$/.test(wanted[0] ?? '');
  const keepsFileIndent =
    second === -1
      ? later.every((line) => line.startsWith(base)) && !(opensBlock && indentOf(later[0]).length <= base.length)
      : indentOf(quoted[second]) === indentOf(lines[second]);
  if (indentOf(quoted[0]) === base && (given || !base)) return withIndentStyle(wanted, lines);
  if (!given && keepsFileIndent) return [base + (wanted[0] ?? ''), ...wanted.slice(1)];
  const removed = indentOf(quoted[0]) || given;
  const relative = wanted.map((line) => (line.startsWith(removed) ? line.slice(removed.length) : line.trimStart()));
  return withIndentStyle(relative, lines).map((line) => (line.trim() ? base + line : ''));
}

function withIndentStyle(wanted: string[], lines: string[]): string[] {
  if (!lines.some((line) => line.startsWith('\t'))) return wanted;
  const step = Math.min(...wanted.map((line) => /^ +/.exec(line)?.[0].length ?? Infinity).filter((size) => size > 1));
  return step === Infinity
    ? wanted
    : wanted.map((line) =>
        line.replace(
          /^ +/,
          (spaces) => '\t'.repeat(Math.floor(spaces.length / step)) + ' '.repeat(spaces.length % step),
        ),
      );
}
