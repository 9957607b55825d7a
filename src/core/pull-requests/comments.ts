import { foldedMarkdown } from '../findings/exchange/export';
import { describeReport, describeRule } from '../findings/explanation';
import { suggestedLines } from '../findings/suggestion';
import { describeOpen, isFolded, joinedReports, rangeOf, type FindingView } from '../findings/view';
import type { PullRequest } from '../github/pull-request';
import type { ReviewResult } from '../review/result';
import { capitalize, count, formatPlace } from '../text/format';
import { distance, type LineRange } from '../text/lines';
import { code, codeBlock, inline, list, paragraphs, prose } from '../text/markdown';
import { oneLine } from '../text/plain';
import { markerOf, SUMMARY_MARKER } from './markers';

/** GitHub refuses a body of over 65,536 characters. */
const MAX_BODY_CHARACTERS = 60_000;
const MAX_TEXT_CHARACTERS = 4000;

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

/** Undefined when none of its lines is in a hunk. */
export function inlineCommentOf(finding: FindingView, hunks: LineRange[]): InlineComment | undefined {
  const range = rangeOf(finding);
  const hunk = range && finding.status === 'open' && hunks.find((each) => distance(each, range) === 0);
  if (!hunk) return undefined;
  const [start, end] = [Math.max(range.start, hunk.start), Math.min(range.end, hunk.end)];
  // A suggestion replaces all of the comment's lines, so it is wrong for a range that was cut.
  const edit = start === range.start && end === range.end ? suggestedLines(finding) : undefined;
  const suggestion =
    edit && codeBlock(edit.after.join('\n'), 'suggestion').replace(/suggestion\n\n(`+)$/, 'suggestion\n$1');
  const body = paragraphs(
    `${markerOf(finding)}\n${wordsOf(finding)}`,
    suggestion && suggestion.length < MAX_BODY_CHARACTERS / 4 && suggestion,
  );
  return {
    path: finding.file!,
    body,
    side: 'RIGHT',
    line: end,
    ...(start < end && { start_side: 'RIGHT', start_line: start }),
  };
}

function wordsOf(finding: FindingView): string {
  const { severity, title, description, recommendation, stored } = finding;
  const text = (words: string): string => prose(words.slice(0, MAX_TEXT_CHARACTERS));
  const [rule, correction] = [describeRule(finding), stored.challenge?.correction];
  const others = joinedReports(stored)
    .slice(0, 10)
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

/** The one comment that each run rewrites. `elsewhere` are the findings that have no thread. */
export function summaryOf(
  result: ReviewResult,
  pullRequest: PullRequest,
  elsewhere: FindingView[],
  notes: string[],
): string {
  const { outcome, record, findings, coverage } = result;
  const head = pullRequest.head.slice(0, 7);
  const link = ({ file, line }: FindingView): string => {
    const address = `${pullRequest.url.replace(/\/pull\/\d+$/, '')}/blob/${pullRequest.head}/${(file ?? '')
      .split('/')
      .map(encodeURIComponent)
      .join('/')
      .replace(/[()]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)}`;
    return file && line ? `[${code(formatPlace(file, line))}](${address}#L${line})` : code(formatPlace(file, line));
  };
  const entry = (finding: FindingView): string =>
    `**${finding.severity}** ${link(finding)} ${inline(oneLine(finding.title, 200))}: ${inline(oneLine(finding.description, 400))}`;
  const minor = findings.filter(isFolded);
  const unread = [...coverage.failed, ...coverage.skipped].map(
    ({ file, reason }) => `${code(file)}: ${inline(oneLine(reason, 120))}`,
  );
  return paragraphs(
    `${SUMMARY_MARKER}\n## Plumbline: ${describeOpen(findings)}`,
    outcome === 'incomplete'
      ? `**This review of ${head} is incomplete, so problems may be missing.**`
      : `Reviewed at ${head}. The gate ${outcome === 'passed' ? 'passes' : 'fails'}: ${result.gate.rule}.`,
    fitted(
      [...record.reasons, ...record.warnings, ...notes].map((note) => inline(oneLine(note, 500))),
      0.1,
    ),
    elsewhere.length > 0 && `### Not in a comment of their own\n\n${fitted(elsewhere.map(entry), 0.5)}`,
    foldedMarkdown(minor, fitted(minor.map(entry), 0.25)),
    unread.length > 0 &&
      `<details>\n<summary>${count(unread.length, 'file')} not reviewed</summary>\n\n${fitted(unread, 0.1)}\n\n</details>`,
  );
}

/** As many items as fit into this share of a body, and how many more there are. */
function fitted(items: string[], share: number): string {
  let room = MAX_BODY_CHARACTERS * share;
  const kept = items.filter((item) => (room -= item.length + 3) > 0);
  return list([
    ...kept,
    ...(kept.length < items.length ? [`and ${items.length - kept.length} more, in the run's output`] : []),
  ]);
}
