import { unique } from '../collections';
import { withBranch } from '../findings/branches';
import type { Anchor, Finding } from '../findings/finding';
import { Locator } from '../findings/locate/locator';
import { updateFindings } from '../findings/store';
import type { Revision } from '../git/revision';
import { snapshotSource } from '../git/source';
import type { GitHub } from '../github/gh';
import type { PullRequest } from '../github/pull-request';
import { field, listField, textField } from '../store/json';
import { FIXED_MARKER, postedIn, type Posted } from './markers';

const RESOLVED = 'resolved it on the pull request.';
const FIELDS =
  'id isResolved resolvedBy { login } comments(first: 100) { nodes { fullDatabaseId body viewerDidAuthor } }';

/** A finding that this account posted on the pull request. */
export interface PostedThread {
  id: string;
  commentId: string;
  posted: Posted;
  resolvedBy?: string;
}

/**
 * The threads that no run has answered as fixed. Anyone can write a marker, so only the comments of the account that
 * posts are read.
 */
export async function readThreads(github: GitHub, pullRequest: PullRequest): Promise<PostedThread[]> {
  return (await github.connection(pullRequest, 'reviewThreads', FIELDS)).flatMap((thread) => {
    const comments = listField(field(thread, 'comments'), 'nodes');
    const own = comments.map((comment) =>
      field(comment, 'viewerDidAuthor') === true ? (textField(comment, 'body') ?? '') : '',
    );
    const posted = postedIn(own[0] ?? '');
    if (!posted || own.some((body) => body.startsWith(FIXED_MARKER))) return [];
    const resolvedBy = field(thread, 'isResolved') ? textField(field(thread, 'resolvedBy'), 'login') : undefined;
    return {
      id: textField(thread, 'id')!,
      commentId: String(field(comments[0], 'fullDatabaseId')),
      posted,
      resolvedBy,
    };
  });
}

export function keyOfThread({ commentId }: PostedThread): string {
  return `thread ${commentId}`;
}

/** Takes the posted findings into the store, so that a review on a fresh machine knows them like any earlier ones. */
export async function takeUpThreads(
  root: string,
  github: GitHub,
  pullRequest: PullRequest,
  revision: Revision,
): Promise<void> {
  const threads = await readThreads(github, pullRequest);
  const writers = new Set<string>();
  for (const login of unique(threads.flatMap(({ resolvedBy }) => resolvedBy ?? []))) {
    const { body } = await github.request(
      'GET',
      `repos/${pullRequest.repository}/collaborators/${encodeURIComponent(login)}/permission`,
    );
    if (['admin', 'maintain', 'write'].includes(textField(body, 'permission') ?? '')) writers.add(login);
  }
  const locator = new Locator(snapshotSource(root, revision.to));
  const anchors = await locator.locateAll(threads.map(({ posted: { file, line, quote } }) => ({ file, line, quote })));
  await updateFindings(root, ({ findings }) => ({
    outlines: locator.outlines,
    findings: threads.map((thread, i) => {
      const key = keyOfThread(thread);
      const isOwn = ({ id, branches, reports }: Finding): boolean =>
        reports.some((report) => report.key === key) || (id === thread.posted.id && revision.key in (branches ?? {}));
      const known = findings.find(isOwn) ?? findingOf(thread, anchors[i]!, findings);
      // The thread's key on one report is what ties the finding to it.
      const reports = known.reports.some((report) => report.key === key)
        ? known.reports
        : [...known.reports, { ...known.reports[0]!, key }];
      const dismissal = writers.has(thread.resolvedBy ?? '')
        ? { reason: `${thread.resolvedBy} ${RESOLVED}`, at: new Date().toISOString() }
        : undefined;
      const wasResolved = known.dismissal?.reason.endsWith(RESOLVED);
      return withBranch(
        { ...known, reports, dismissal: dismissal ?? (wasResolved ? undefined : known.dismissal) },
        revision.key,
      );
    }),
  }));
}

function findingOf(thread: PostedThread, found: Anchor, existing: Finding[]): Finding {
  const { file, line, quote, lookedAt, ...words } = thread.posted;
  const key = keyOfThread(thread);
  // Where its code is gone, it is placed as it was, which tracking then finds to be outdated.
  const asPosted: Anchor = {
    kind: 'located',
    file,
    range: { start: line, end: line + quote.split('\n').length - 1 },
    match: 'exact',
    text: quote,
    baseline: key,
  };
  return {
    id: existing.some(({ id }) => id === words.id) ? `${words.id}-${thread.commentId}` : words.id,
    reports: [{ ...words, key, reviewer: key, origin: 'review', recommendation: '', impact: '', quote }],
    anchor: found.kind === 'located' && found.match === 'exact' ? found : asPosted,
    challenge: { verdict: 'confirmed', reason: 'It was posted on the pull request earlier.', tier: 'now' },
    lookedAt,
  };
}
