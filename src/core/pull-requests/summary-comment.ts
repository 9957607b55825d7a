import { DIMENSIONS } from '../config/review-settings';
import { foldedMarkdown } from '../findings/exchange/export';
import { describeOpen, isFolded, type FindingView } from '../findings/view';
import type { PullRequest } from '../github/pull-request';
import { count, formatPlace } from '../text/format';
import { code, inline, list, paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { MAX_BODY_CHARACTERS } from './inline-comment';
import { summaryMarker } from './markers';
import type { PostableReview } from './postable-review';

/** The one comment that each run rewrites. `listed` are the findings that have no thread on show. */
export function summaryOf(result: PostableReview, listed: FindingView[], notes: string[]): string {
  const { record, findings, coverage } = result;
  const pullRequest = result.input.pullRequest!;
  const entries = (some: FindingView[], share: number): string => {
    const line = (finding: FindingView): string =>
      `**${finding.severity}** ${linkTo(pullRequest, finding)} ${inline(oneLine(finding.title, 200))}`;
    const full = some.map((finding) => `${line(finding)}: ${inline(oneLine(finding.description, 400))}`);
    // Titles alone let more of them in.
    return fitted(list(full).length < MAX_BODY_CHARACTERS * share ? full : some.map(line), share);
  };
  const minor = findings.filter(isFolded);
  const unread = [...coverage.failed, ...coverage.skipped].map(
    ({ file, reason }) => `${code(file)}: ${inline(oneLine(reason, 120))}`,
  );
  const remarks = [...record.reasons, ...record.warnings, ...notes].map((note) => inline(oneLine(note, 500)));
  return paragraphs(
    `${summaryMarker(pullRequest.head)}\n${headingOf(result)}`,
    fitted(remarks, 0.1),
    listed.length > 0 && `### Findings with no comment of their own\n\n${entries(listed, 0.5)}`,
    foldedMarkdown(minor, entries(minor, 0.25)),
    unread.length > 0 &&
      `<details>\n<summary>${count(unread.length, 'file')} not reviewed</summary>\n\n${fitted(unread, 0.1)}\n\n</details>`,
  );
}

function headingOf({ outcome, findings, gate, input }: PostableReview): string {
  const head = input.pullRequest!.head.slice(0, 7);
  const isIncomplete = outcome === 'incomplete';
  return paragraphs(
    `## Plumbline: ${isIncomplete ? `incomplete, ${describeOpen(findings)} so far` : describeOpen(findings)}`,
    isIncomplete
      ? `**This review of ${head} is incomplete, so problems may be missing.**`
      : `The review of ${head} ${outcome}. The gate: ${gate.rule}.`,
    input.label !== input.revision!.label && `Only a part was reviewed: ${inline(oneLine(input.label, 500))}.`,
    input.dimensions.length < DIMENSIONS.length && `It looked only at: ${input.dimensions.join(', ')}.`,
  );
}

function linkTo({ url, head }: PullRequest, { file, line }: FindingView): string {
  if (!file) return '';
  const place = code(formatPlace(file, line));
  if (!line) return place;
  const encoded = file.split('/').map(encodeURIComponent).join('/').replaceAll('(', '%28').replaceAll(')', '%29');
  return `[${place}](${url.replace(/\/pull\/\d+$/, '')}/blob/${head}/${encoded}#L${line})`;
}

/** As many items as fit into this share of a body, and how many more there are. */
function fitted(items: string[], share: number): string {
  let room = MAX_BODY_CHARACTERS * share;
  const kept = items.filter((item) => (room -= item.length + 3) > 0);
  const more = items.length - kept.length;
  return list([...kept, ...(more ? [`and ${more} more, in the run's output`] : [])]);
}
