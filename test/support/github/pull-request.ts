import type { Repository } from '../repository';

export const [HOST, NAME, NUMBER] = ['github.localhost', 'acme/shop', 7];
export const WEB = `http://${HOST}/${NAME}`;
export const PULL_URL = `${WEB}/pull/${NUMBER}`;
export const BOT = 'review-bot';
const MAX_BODY = 65_536;

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** One pull request, into the branch `main` of `origin`, with the rules that GitHub is known to enforce. */
export class PullRequest {
  title = 'Total an order';
  body = '';
  issues = [];
  threads = [];
  comments = [];
  reviews = [];
  permissions = { maintainer: 'write', outsider: 'read' };
  hasPendingReview = false;
  mayResolve = true;
  /** Files whose diff is too large for GitHub to give. */
  withoutPatch = [];
  /** Files on which GitHub takes no comment, whatever its diff says. */
  unresolvable = [];
  /** Today's ids no longer fit into 32 bits. */
  private lastId = 3_000_000_000;

  constructor(readonly origin: Repository) {}

  get head() {
    return this.origin.git('rev-parse', `refs/pull/${NUMBER}/head`);
  }

  private files() {
    const diff = this.origin.git('diff', '--no-renames', `main...${this.head}`);
    return diff
      .split(/^diff --git a\//m)
      .slice(1)
      .map((part) => {
        const filename = part.slice(0, part.indexOf(' b/'));
        return {
          filename,
          patch: this.withoutPatch.includes(filename) ? undefined : part.slice(part.indexOf('\n@@') + 1),
        };
      });
  }

  private checkBody(body = '') {
    if (body.length > MAX_BODY) throw new Refusal(422, `Body is too long (maximum is ${MAX_BODY} characters)`);
  }

  private checkComments(commit: string, comments) {
    const files = this.files();
    const isCurrent = commit === this.head;
    for (const { path, body, line, side, start_line: start } of comments) {
      this.checkBody(body);
      const hunks = hunkOfEachLine(files.find(({ filename }) => filename === path)?.patch ?? '');
      if (!isCurrent || side !== 'RIGHT' || !hunks.has(line) || this.unresolvable.includes(path))
        throw new Refusal(422, 'Line could not be resolved');
      if (start >= line) throw new Refusal(422, 'start line must precede the end line');
      if (start && hunks.get(start) !== hunks.get(line))
        throw new Refusal(422, 'start line must be part of the same hunk as the line');
    }
  }

  private comment(body: string, author: string) {
    this.checkBody(body);
    return { id: ++this.lastId, body, author };
  }

  addThread({ body, path, line, start_line: start }, author = BOT) {
    const first = this.comment(body, author);
    this.threads.push({ id: `PRRT_${first.id}`, path, start, line, comments: [first], resolvedBy: undefined });
    return first;
  }

  addComment(body: string, author = BOT) {
    this.comments.push(this.comment(body, author));
    return this.comments.at(-1);
  }

  /** By the operation's id in the published description. Each gives a status and a body. */
  readonly rest = {
    'pulls/get': ({ values: [owner, repo, number] }) => {
      if (`${owner}/${repo}#${number}` !== `${NAME}#${NUMBER}`) throw new Refusal(404, 'Not Found');
      const base = { sha: this.origin.git('rev-parse', 'main'), repo: { full_name: NAME, clone_url: `${WEB}.git` } };
      return [200, { title: this.title, body: this.body || null, html_url: PULL_URL, head: { sha: this.head }, base }];
    },
    'pulls/list-files': ({ query }) => {
      const [size, page] = [Math.min(100, Number(query.get('per_page') ?? 30)), Number(query.get('page') ?? 1)];
      return [200, this.files().slice((page - 1) * size, page * size)];
    },
    'pulls/create-review': ({ body: { commit_id: commit, event, body, comments = [] } }) => {
      if (this.hasPendingReview) throw new Refusal(422, 'User can only have one pending review per pull request');
      if (event !== 'COMMENT') throw new Refusal(422, 'Can not request changes on your own pull request');
      this.checkBody(body);
      this.checkComments(commit, comments);
      for (const comment of comments) this.addThread(comment);
      return [200, { id: this.reviews.push(body) }];
    },
    'pulls/create-review-comment': ({ body }) => {
      this.checkComments(body.commit_id, [body]);
      return [201, this.addThread(body)];
    },
    'pulls/create-reply-for-review-comment': ({ values, body: { body } }) => {
      const thread = this.threads.find(({ comments }) => comments[0].id === Number(values.at(-1)));
      if (!thread) throw new Refusal(404, 'Not Found');
      thread.comments.push(this.comment(body, BOT));
      return [201, thread.comments.at(-1)];
    },
    'issues/create-comment': ({ body: { body } }) => [201, this.addComment(body)],
    'issues/update-comment': ({ values, body: { body } }) => {
      const comment = this.comments.find(({ id }) => id === Number(values.at(-1)));
      if (!comment) throw new Refusal(404, 'Not Found');
      this.checkBody(body);
      return [200, Object.assign(comment, { body })];
    },
    'repos/get-collaborator-permission-level': ({ values }) => [
      200,
      { permission: this.permissions[values.at(-1)] ?? 'none' },
    ],
  };

  readonly graph = {
    repository: () => ({
      url: WEB,
      name: 'shop',
      pullRequest: () => ({
        comments: connectionOf(this.comments.map(commentNode)),
        closingIssuesReferences: connectionOf(this.issues),
        reviewThreads: connectionOf(
          this.threads.map(({ id, comments, resolvedBy }) => ({
            id,
            isResolved: !!resolvedBy,
            resolvedBy: resolvedBy && { login: resolvedBy },
            comments: connectionOf(comments.map(commentNode)),
          })),
        ),
      }),
    }),
    resolveReviewThread: ({ input: { threadId } }) => {
      if (!this.mayResolve) throw new Error('Resource not accessible by integration');
      const thread = this.threads.find(({ id }) => id === threadId);
      return { thread: Object.assign(thread, { resolvedBy: BOT }) };
    },
  };
}

/** For each line of the new file that a patch shows, the number of its hunk. */
function hunkOfEachLine(patch: string) {
  const hunks = new Map<number, number>();
  let [hunk, line] = [0, 0];
  for (const row of patch.split('\n')) {
    if (row.startsWith('@@')) [hunk, line] = [hunk + 1, Number(/\+(\d+)/.exec(row)[1])];
    else if (/^[ +]/.test(row)) hunks.set(line++, hunk);
  }
  return hunks;
}

function commentNode({ id, body, author }) {
  return { fullDatabaseId: String(id), body, viewerDidAuthor: author === BOT };
}

function connectionOf(nodes: object[]) {
  return ({ first, after }) => {
    if (!(first <= 100)) throw new Error('A connection needs a `first` of 100 at most.');
    const [start, end] = [Number(after ?? 0), Number(after ?? 0) + first];
    return { nodes: nodes.slice(start, end), pageInfo: { hasNextPage: end < nodes.length, endCursor: String(end) } };
  };
}
