import { describeReport, describeRule } from '../findings/explanation';
import { suggestedLines } from '../findings/suggestion';
import { joinedReports, rangeOf, type FindingView } from '../findings/view';
import { capitalize } from '../text/format';
import { distance, type LineRange } from '../text/lines';
import { codeBlock, inline, list, paragraphs, prose } from '../text/markdown';
import { oneLine } from '../text/plain';
import { markerOf } from './markers';

/** GitHub refuses a body of over 65,536 characters. */
export const MAX_BODY_CHARACTERS = 60_000;
const MAX_TEXT_CHARACTERS = 4000;
const MAX_OTHER_REPORTS = 10;

export interface InlineComment {
  path: string;
  body: string;
  side: 'RIGHT';
  line: number;
  start_side?: 'RIGHT';
  start_line?: number;
}

/** The lines of the new file that each hunk of GitHub's own diff covers. */
export function hunksOf(patch: string): LineRange[] {
  return [...patch.matchAll(/^@@ -\S+ \+(\d+)(?:,(\d+))? @@/gm)]
    .map(([, start, size = '1']) => ({ start: Number(start), end: Number(start) + Number(size) - 1 }))
    .filter(({ start, end }) => end >= start);
}

/** Undefined when none of its lines is in a hunk, or it is too long for a comment. */
export function inlineCommentOf(finding: FindingView, hunks: LineRange[]): InlineComment | undefined {
  const range = rangeOf(finding);
  const hunk = range && finding.status === 'open' && hunks.find((each) => distance(each, range) === 0);
  if (!hunk) return undefined;
  const [start, end] = [Math.max(range.start, hunk.start), Math.min(range.end, hunk.end)];
  const words = `${markerOf(finding)}\n${wordsOf(finding)}`;
  // A suggestion replaces all of the comment's lines, so it is wrong for a range that was cut.
  const isWhole = start === range.start && end === range.end;
  const body = [paragraphs(words, isWhole && suggestionOf(finding)), words].find(
    ({ length }) => length <= MAX_BODY_CHARACTERS,
  );
  if (!body) return undefined;
  return {
    path: finding.file!,
    body,
    side: 'RIGHT',
    line: end,
    ...(start < end && { start_side: 'RIGHT', start_line: start }),
  };
}

function suggestionOf(finding: FindingView): string | undefined {
  const lines = suggestedLines(finding)?.after;
  if (!lines) return undefined;
  // An empty line in the block would be put into the file.
  if (!lines.length) return '```suggestion\n```';
  const block = codeBlock(lines.join('\n'), 'suggestion');
  // Code that had to be altered to be shown is not what the agent offered.
  return block.includes(`\n${lines.join('\n')}\n`) ? block : undefined;
}

function wordsOf(finding: FindingView): string {
  const { severity, title, description, recommendation, stored } = finding;
  const text = (words: string): string => prose(words.slice(0, MAX_TEXT_CHARACTERS));
  const [rule, correction] = [describeRule(finding), stored.challenge?.correction];
  const others = joinedReports(stored)
    .slice(0, MAX_OTHER_REPORTS)
    .map((report) => inline(oneLine(describeReport(report), 600)));
  return paragraphs(
    `**${capitalize(severity)}: ${inline(oneLine(title, 300))}**`,
    text(description),
    correction && `**Correction.** ${text(correction)}`,
    rule && `**Rule.** ${text(rule)}`,
    recommendation && `**Fix.** ${text(recommendation)}`,
    others.length > 0 && `<details>\n<summary>Also reported as</summary>\n\n${list(others)}\n\n</details>`,
  );
}
