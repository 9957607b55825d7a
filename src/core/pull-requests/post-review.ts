import { setTimeout as sleep } from 'node:timers/promises';
import { GitHub, type Caller, type GitHubReply } from '../github/gh';
import { currentHead, type PullRequest } from '../github/pull-request';
import { field, textField } from '../store/json';
import { count } from '../text/format';
import { MOVED_NOTE, type Placed, type ReviewDraft } from './draft-review';
import { FIXED_MARKER, summarizedIn } from './markers';
import { summaryOf } from './summary-comment';
import { readThreads, type PostedThread } from './threads';

/** GitHub allows 80 writes a minute. Only a long row of them is slowed. */
const [QUICK_WRITES, WRITE_PAUSE_MS] = [10, 1000];
/** A review whose request timed out may take a moment to show. */
const SETTLING_MS = 2000;
const MAX_TRIES = 2;
/** The next run answers the rest. */
const MAX_ANSWERS = 30;
const PENDING_NOTE =
  'This account has a draft review on the pull request. Submit or delete it to get comments on the lines.';

export interface Posting {
  inline: number;
  inSummary: number;
  answered: number;
  /** False when a review of a later push has written the summary already. */
  hasSummary: boolean;
  notes: string[];
}

export function postReview(root: string, draft: ReviewDraft, host: Caller): Promise<Posting> {
  const pullRequest = draft.result.input.pullRequest!;
  return new Poster(new GitHub(root, host, pullRequest.hostname), pullRequest, [...draft.notes]).post(draft);
}

class Poster {
  private readonly pull: string;
  private readonly commit: string;
  private writes = 0;

  constructor(
    private readonly github: GitHub,
    private readonly pullRequest: PullRequest,
    private readonly notes: string[],
  ) {
    this.pull = `repos/${pullRequest.repository}/pulls/${pullRequest.number}`;
    this.commit = pullRequest.head.slice(0, 7);
  }

  async post({ result, inline, listed, fixed }: ReviewDraft): Promise<Posting> {
    const posted = inline.length ? await this.submit(inline) : [];
    let answered = 0;
    for (const thread of fixed.slice(0, MAX_ANSWERS)) answered += Number(await this.answerFixed(thread));
    const rest = [...inline.filter((placed) => !posted.includes(placed)).map(({ finding }) => finding), ...listed];
    const hasSummary = await this.writeSummary(summaryOf(result, rest, this.notes));
    return { inline: posted.length, inSummary: hasSummary ? rest.length : 0, answered, hasSummary, notes: this.notes };
  }

  /** Returns those that are on the pull request afterwards. */
  private async submit(wanted: Placed[]): Promise<Placed[]> {
    for (let tries = 1; ; tries++) {
      const { status, message } = await this.write('POST', `${this.pull}/reviews`, {
        commit_id: this.pullRequest.head,
        event: 'COMMENT',
        body: `Plumbline has ${count(wanted.length, 'new comment')} on ${this.commit}.`,
        comments: wanted.map(({ comment }) => comment),
      });
      if (status === 200) return wanted;
      if (/pending review/i.test(message)) return this.without(PENDING_NOTE);
      if (status === 422) return (await this.hasMoved()) ? this.without(MOVED_NOTE) : this.submitSingly(wanted);
      // The reply may have been lost after the review went through.
      await sleep(SETTLING_MS);
      const there = new Set((await readThreads(this.github, this.pullRequest)).map(({ posted }) => posted.id));
      const arrived = wanted.filter(({ finding }) => there.has(finding.id));
      if (arrived.length) return arrived;
      if (tries === MAX_TRIES) return this.without(`GitHub did not take the comments: ${message}`);
    }
  }

  private without(reason: string): Placed[] {
    this.notes.push(reason);
    return [];
  }

  /** One bad comment fails the whole review, and GitHub does not say which. */
  private async submitSingly(wanted: Placed[]): Promise<Placed[]> {
    const posted: Placed[] = [];
    for (const placed of wanted) {
      const comment = { commit_id: this.pullRequest.head, ...placed.comment };
      if ((await this.write('POST', `${this.pull}/comments`, comment)).status === 201) posted.push(placed);
    }
    return posted;
  }

  private async hasMoved(): Promise<boolean> {
    return (await currentHead(this.github, this.pullRequest)) !== this.pullRequest.head;
  }

  /** Resolving needs a right that a token may lack, so the answer comes first. */
  private async answerFixed({ id, commentId }: PostedThread): Promise<boolean> {
    const body = `${FIXED_MARKER}\nThis is fixed as of ${this.commit}.`;
    // Resolved with no answer, the thread would later read as dismissed.
    if ((await this.write('POST', `${this.pull}/comments/${commentId}/replies`, { body })).status !== 201) return false;
    await this.github.request('POST', 'graphql', {
      query: 'mutation($id: ID!) { resolveReviewThread(input: { threadId: $id }) { thread { id } } }',
      variables: { id },
    });
    return true;
  }

  private async writeSummary(body: string): Promise<boolean> {
    const { repository, number, head } = this.pullRequest;
    for (let tries = 1; ; tries++) {
      const own = await this.findSummary();
      if (own && own.head !== head && own.head === (await currentHead(this.github, this.pullRequest))) return false;
      const { status, message } = await (own
        ? this.write('PATCH', `repos/${repository}/issues/comments/${own.id}`, { body })
        : this.write('POST', `repos/${repository}/issues/${number}/comments`, { body }));
      if (status === 200 || status === 201) return true;
      if (tries === MAX_TRIES) throw new Error(`GitHub did not take the summary: ${message}`);
      await sleep(SETTLING_MS);
    }
  }

  private async findSummary(): Promise<{ id: string; head: string } | undefined> {
    const comments = await this.github.connection(this.pullRequest, 'comments', 'fullDatabaseId body viewerDidAuthor');
    return comments.flatMap((comment) => {
      const head = field(comment, 'viewerDidAuthor') === true && summarizedIn(textField(comment, 'body') ?? '');
      return head ? { id: String(field(comment, 'fullDatabaseId')), head } : [];
    })[0];
  }

  private async write(method: string, endpoint: string, body: object): Promise<GitHubReply> {
    if (++this.writes > QUICK_WRITES) await sleep(WRITE_PAUSE_MS);
    const reply = await this.github.request(method, endpoint, body);
    // A comment to answer may have been deleted since.
    if (reply.status === 403 || (reply.status === 404 && !endpoint.endsWith('/replies')))
      throw new Error(
        `This token may not write to the pull request (${reply.message}). It needs the permission pull-requests: write, which a run from a fork never has.`,
      );
    return reply;
  }
}

export function describePosting({ inline, inSummary, answered, hasSummary, notes }: Posting): string {
  const sentences = [
    hasSummary
      ? `Posted ${inline ? `${count(inline, 'new comment')} and ` : ''}the summary.`
      : 'The summary is about a later push, and was left as it is.',
    inSummary > 0 && `${count(inSummary, 'finding is', 'findings are')} only in the summary.`,
    answered > 0 && `${count(answered, 'thread was', 'threads were')} answered as fixed.`,
  ];
  return [...sentences.filter(Boolean), ...notes].join(' ');
}
