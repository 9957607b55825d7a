import { setTimeout as sleep } from 'node:timers/promises';
import { Likeness } from '../findings/merge/likeness';
import { isPressing, isUnresolved, rangeOf, type FindingView } from '../findings/view';
import { GitHub, type GitHubReply } from '../github/gh';
import type { PullRequest } from '../github/pull-request';
import type { ReviewResult } from '../review/result';
import type { Host } from '../runs/host';
import { field, textField } from '../store/json';
import { count } from '../text/format';
import { distance } from '../text/lines';
import { hunksOf, inlineCommentOf, summaryOf, type InlineComment } from './comments';
import { FIXED_MARKER, SUMMARY_MARKER } from './markers';
import { keyOfThread, readThreads, type PostedThread } from './threads';

/** More than this in one review have been seen to fail. The rest go to the summary. */
const MAX_INLINE_COMMENTS = 30;
const MAX_ANSWERS = 30;
/** GitHub allows 80 writes a minute. Only a long row of them is slowed. */
const [QUICK_WRITES, WRITE_PAUSE_MS] = [10, 1000];

export interface Posting {
  inline: number;
  inSummary: number;
  answered: number;
  notes: string[];
}

type Comment = { finding: FindingView; comment: InlineComment };

/** Posts a review's result on its pull request. With `chosen`, other findings are left out. */
export async function postReview(root: string, result: ReviewResult, host: Host, chosen?: string[]): Promise<Posting> {
  const pullRequest = result.input.pullRequest!;
  const poster = new Poster(new GitHub(root, host, pullRequest.hostname), pullRequest);
  const findings = result.findings.filter(
    (finding) => !isUnresolved(finding) || finding.tier === 'minor' || !chosen || chosen.includes(finding.id),
  );
  return poster.post({ ...result, findings });
}

class Poster {
  private readonly notes: string[] = [];
  private readonly pull: string;
  private writes = 0;

  constructor(
    private readonly github: GitHub,
    private readonly pullRequest: PullRequest,
  ) {
    this.pull = `repos/${pullRequest.repository}/pulls/${pullRequest.number}`;
  }

  async post(result: ReviewResult): Promise<Posting> {
    const { findings } = result;
    const threads = (await readThreads(this.github, this.pullRequest)).filter(({ isFixed }) => !isFixed);
    const threadsOf = ({ id, stored }: FindingView): PostedThread[] =>
      threads.filter(
        (thread) => thread.posted.id === id || stored.reports.some(({ key }) => key === keyOfThread(thread)),
      );
    const fresh = findings.filter((finding) => isPressing(finding) && !threadsOf(finding).length);
    const posted = findings.filter((finding) => finding.status !== 'fixed' && threadsOf(finding).length);
    const wanted = await this.commentsFor(
      fresh.filter((finding) => !posted.some((other) => mayRepeat(finding, other))),
    );
    const inline = await this.submit(wanted.slice(0, MAX_INLINE_COMMENTS));
    const fixed = findings
      .filter(({ status }) => status === 'fixed')
      .flatMap(threadsOf)
      .slice(0, MAX_ANSWERS);
    for (const thread of fixed) await this.answerFixed(thread);
    const elsewhere = fresh.filter((finding) => !inline.some((each) => each.finding === finding));
    await this.writeSummary(summaryOf(result, this.pullRequest, elsewhere, this.notes));
    return { inline: inline.length, inSummary: elsewhere.length, answered: fixed.length, notes: this.notes };
  }

  private async commentsFor(findings: FindingView[]): Promise<Comment[]> {
    if (!findings.length) return [];
    const files = await this.github.list(`${this.pull}/files`);
    // Asked after the files, so that they are known to be those of the reviewed commit.
    if (await this.hasMoved()) return [];
    const hunks = new Map(files.map((file) => [textField(file, 'filename'), hunksOf(textField(file, 'patch') ?? '')]));
    return findings.flatMap((finding) => {
      const comment = inlineCommentOf(finding, hunks.get(finding.file ?? '') ?? []);
      return comment ? { finding, comment } : [];
    });
  }

  private async hasMoved(): Promise<boolean> {
    const hasMoved = textField(field(await this.github.get(this.pull), 'head'), 'sha') !== this.pullRequest.head;
    if (hasMoved)
      this.notes.push(
        'The pull request was pushed to during the review, so its new findings are listed here, and not at their lines.',
      );
    return hasMoved;
  }

  /** Returns those that are on the pull request afterwards. */
  private async submit(wanted: Comment[]): Promise<Comment[]> {
    if (!wanted.length) return [];
    const commit = { commit_id: this.pullRequest.head };
    const body = `Plumbline found ${count(wanted.length, 'new problem')} in ${this.pullRequest.head.slice(0, 7)}.`;
    const reply = await this.write('POST', `${this.pull}/reviews`, {
      ...commit,
      event: 'COMMENT',
      body,
      comments: wanted.map(({ comment }) => comment),
    });
    if (reply.status === 200) return wanted;
    if (/pending review/i.test(reply.message)) {
      this.notes.push(
        'This account has a draft review on the pull request, so the findings are listed here. Submit or delete the draft to get them at their lines.',
      );
      return [];
    }
    // The reply may have been lost after the review went through.
    const there = new Set(
      reply.status === 422
        ? []
        : (await readThreads(this.github, this.pullRequest)).flatMap(({ posted, isFixed }) =>
            isFixed ? [] : posted.id,
          ),
    );
    if (wanted.some(({ finding }) => there.has(finding.id)))
      return wanted.filter(({ finding }) => there.has(finding.id));
    if (await this.hasMoved()) return [];
    // One bad comment fails the whole review, and GitHub does not say which.
    const posted: Comment[] = [];
    for (const each of wanted)
      if ((await this.write('POST', `${this.pull}/comments`, { ...commit, ...each.comment })).status === 201)
        posted.push(each);
    return posted;
  }

  /** Resolving needs a right that a token may lack, so the answer comes first. */
  private async answerFixed({ id, commentId }: PostedThread): Promise<void> {
    await this.write('POST', `${this.pull}/comments/${commentId}/replies`, {
      body: `${FIXED_MARKER}\nThis is fixed as of ${this.pullRequest.head.slice(0, 7)}.`,
    });
    await this.github.request('POST', 'graphql', {
      query: 'mutation($id: ID!) { resolveReviewThread(input: { threadId: $id }) { thread { id } } }',
      variables: { id },
    });
  }

  private async writeSummary(body: string): Promise<void> {
    const issues = `repos/${this.pullRequest.repository}/issues`;
    let failure = '';
    for (let tries = 0; tries < 2; tries++) {
      const comments = await this.github.connection(this.pullRequest, 'comments', 'databaseId body viewerDidAuthor');
      const own = comments.find(
        (comment) =>
          field(comment, 'viewerDidAuthor') === true && textField(comment, 'body')?.startsWith(SUMMARY_MARKER),
      );
      const { status, message } = await (own
        ? this.write('PATCH', `${issues}/comments/${Number(field(own, 'databaseId'))}`, { body })
        : this.write('POST', `${issues}/${this.pullRequest.number}/comments`, { body }));
      if (status === 200 || status === 201) return;
      failure = message;
    }
    throw new Error(`GitHub did not take the summary: ${failure}`);
  }

  private async write(method: string, endpoint: string, body: object): Promise<GitHubReply> {
    if (++this.writes > QUICK_WRITES) await sleep(WRITE_PAUSE_MS);
    const reply = await this.github.request(method, endpoint, body);
    if (reply.status === 403 || (reply.status === 404 && !endpoint.endsWith('/replies')))
      throw new Error(
        `This token may not write to the pull request (${reply.message}). It needs the permission pull-requests: write, which a run from a fork never has.`,
      );
    return reply;
  }
}

/** On the lines of a finding that has a thread, and much like it. Such a finding goes to the summary. */
function mayRepeat(finding: FindingView, posted: FindingView): boolean {
  const [a, b] = [finding, posted].map((each) => ({
    report: each.stored.reports[0]!,
    file: each.file,
    range: rangeOf(each),
  }));
  const isOnSameLines = a!.file === b!.file && a!.range && b!.range && distance(a!.range, b!.range) === 0;
  return !!isOnSameLines && (finding.category === posted.category || new Likeness().affinity(a!, b!) >= 0);
}

export function describePosting({ inline, inSummary, answered, notes }: Posting, { url }: PullRequest): string {
  const parts = [
    `Posted ${count(inline, 'new comment')} and the summary`,
    inSummary > 0 && `${count(inSummary, 'finding is', 'findings are')} only in the summary`,
    answered > 0 && `${answered} answered as fixed`,
  ];
  return [`${parts.filter(Boolean).join('; ')}: ${url}`, ...notes].join('\n');
}
