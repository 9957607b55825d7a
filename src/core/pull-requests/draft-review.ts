import { findingsOfRevision } from '../findings/catalog';
import { Likeness, type ComparedReport } from '../findings/merge/likeness';
import { bySeverity, isPressing, rangeOf, type FindingView } from '../findings/view';
import { GitHub, type Caller } from '../github/gh';
import { currentHead } from '../github/pull-request';
import { textField } from '../store/json';
import { count } from '../text/format';
import { distance } from '../text/lines';
import { hunksOf, inlineCommentOf, type InlineComment } from './inline-comment';
import type { PostableReview } from './postable-review';
import { keyOfThread, readThreads, type PostedThread } from './threads';

/** Larger reviews have been seen to fail. The rest go to the summary. */
const MAX_INLINE_COMMENTS = 30;
export const MOVED_NOTE = 'The pull request was pushed to during the review, so no comment was put on its lines.';

export interface Placed {
  finding: FindingView;
  comment: InlineComment;
}

/** What posting a review would add to its pull request. */
export interface ReviewDraft {
  result: PostableReview;
  inline: Placed[];
  /** The findings that the summary lists. */
  listed: FindingView[];
  /** The threads to answer. */
  fixed: PostedThread[];
  notes: string[];
}

/** Only reads. */
export async function draftReview(root: string, reviewed: PostableReview, host: Caller): Promise<ReviewDraft> {
  const pullRequest = reviewed.input.pullRequest!;
  const github = new GitHub(root, host, pullRequest.hostname);
  // The user may have dismissed some since, and an earlier review that was not posted may have closed some.
  const all = (await findingsOfRevision(root, reviewed.input.revision!)).sort(bySeverity);
  const stored = new Map(all.map((finding) => [finding.id, finding]));
  const result = { ...reviewed, findings: reviewed.findings.map((finding) => stored.get(finding.id) ?? finding) };
  const [threads, files] = await Promise.all([
    readThreads(github, pullRequest),
    github.list(`repos/${pullRequest.repository}/pulls/${pullRequest.number}/files`),
  ]);
  const threadsOf = ({ id, stored: { reports } }: FindingView): PostedThread[] =>
    threads.filter((thread) => thread.posted.id === id || reports.some(({ key }) => key === keyOfThread(thread)));
  // A thread that was resolved by someone without write access hides a finding that is still open.
  const unshown = result.findings.filter(
    (finding) => isPressing(finding) && threadsOf(finding).every(({ resolvedBy }) => resolvedBy),
  );
  // Asked after the files, so that they are known to be those of the reviewed commit.
  if ((await currentHead(github, pullRequest)) !== pullRequest.head)
    return { result, inline: [], listed: unshown, fixed: [], notes: [MOVED_NOTE] };

  const hunks = new Map(files.map((file) => [textField(file, 'filename'), hunksOf(textField(file, 'patch') ?? '')]));
  const posted = all.filter((finding) => finding.status !== 'fixed' && threadsOf(finding).length);
  const inline = unshown
    .filter((finding) => !posted.some((other) => mayRepeat(finding, other)))
    .flatMap((finding) => {
      const comment = inlineCommentOf(finding, hunks.get(finding.file ?? '') ?? []);
      return comment ? { finding, comment } : [];
    })
    .slice(0, MAX_INLINE_COMMENTS);
  return {
    result,
    inline,
    listed: unshown.filter((finding) => !inline.some((placed) => placed.finding === finding)),
    fixed: all.filter(({ status }) => status === 'fixed').flatMap(threadsOf),
    notes: [],
  };
}

/** The draft with only these of its new findings. The summary still counts the others, so that it cannot read as clean. */
export function withOnly(draft: ReviewDraft, chosen: string[]): ReviewDraft {
  const inline = draft.inline.filter(({ finding }) => chosen.includes(finding.id));
  const listed = draft.listed.filter(({ id }) => chosen.includes(id));
  const omitted = draft.inline.length + draft.listed.length - inline.length - listed.length;
  const note = `${count(omitted, 'finding was', 'findings were')} left out by the person who posted this.`;
  return { ...draft, inline, listed, notes: omitted ? [...draft.notes, note] : draft.notes };
}

/** On the lines of a finding that has a thread, and much like it. Such a finding goes to the summary. */
function mayRepeat(finding: FindingView, posted: FindingView): boolean {
  const compared = (each: FindingView): ComparedReport => ({
    report: each.stored.reports[0]!,
    file: each.file,
    range: rangeOf(each),
  });
  const [a, b] = [compared(finding), compared(posted)];
  if (a.file !== b.file || !a.range || !b.range || distance(a.range, b.range) > 0) return false;
  return finding.category === posted.category || new Likeness().affinity(a, b) >= 0;
}
