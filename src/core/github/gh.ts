import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../errors';
import type { Environment } from '../process/executable';
import { findProgram } from '../process/find-program';
import { runProcess } from '../process/run-process';
import { field, listField, textField } from '../store/json';
import { parseOrUndefined } from '../store/state';
import { formatDuration } from '../text/format';
import { oneLine } from '../text/plain';

const TIMEOUT_MS = 120_000;
const MAX_TRIES = 4;
const LONGEST_WAIT_SECONDS = 300;
const SIGNED_OUT_CODE = 4;
const SIGNED_OUT = 'gh is not signed in. Run "gh auth login", or set GH_TOKEN.';
/** GitHub lists 3,000 files of a pull request at most. */
const [PAGE_SIZE, MAX_PAGES] = [100, 30];
const PLAIN_OUTPUT = {
  NO_COLOR: '1',
  CLICOLOR_FORCE: undefined,
  GH_FORCE_TTY: undefined,
  GH_DEBUG: undefined,
  GH_PROMPT_DISABLED: '1',
};

/** The part of a host that this needs. */
export interface Caller {
  env: Environment;
  signal: AbortSignal;
  onEvent(event: { type: 'note'; text: string }): void;
}

export interface GitHubReply {
  /** Zero when no reply came. */
  status: number;
  body: unknown;
  /** What went wrong, in GitHub's words. */
  message: string;
}

/** GitHub's API through the user's own `gh`, so that Plumbline holds no token. */
export class GitHub {
  private readonly program: string;

  constructor(
    private readonly root: string,
    private readonly host: Caller,
    private readonly hostname?: string,
  ) {
    const program = host.env.PLUMBLINE_GH || findProgram('gh', host.env);
    if (!program || !existsSync(program))
      throw new InputError('Pull requests need the GitHub CLI. Install gh, then run "gh auth login".');
    this.program = program;
  }

  /** Waits out a rate limit, and repeats a read that failed. Whether to repeat a write is for the caller to say. */
  async request(method: string, endpoint: string, body?: object): Promise<GitHubReply> {
    const isRead = method === 'GET' || textField(body, 'query')?.startsWith('query');
    for (let tries = 1; ; tries++) {
      const { headers, ...reply } = await this.send(method, endpoint, body);
      const isLimited = reply.status === 429 || /rate limit|abuse|too quickly/i.test(reply.message);
      const hasFailed = !reply.status || reply.status >= 500;
      if (!isLimited && !(isRead && hasFailed && tries < MAX_TRIES)) return reply;
      const seconds = isLimited ? secondsToWait(headers, tries) : tries;
      const wait = formatDuration(seconds * 1000);
      if (tries === MAX_TRIES || seconds > LONGEST_WAIT_SECONDS)
        throw new Error(`GitHub's rate limit is reached. Try again in ${wait}.`);
      if (isLimited) this.host.onEvent({ type: 'note', text: `Waiting ${wait} for GitHub's rate limit.` });
      await sleep(seconds * 1000, undefined, { signal: this.host.signal });
    }
  }

  async list(endpoint: string): Promise<unknown[]> {
    const all: unknown[] = [];
    for (let page = 1; page <= MAX_PAGES; page++) {
      const { body, message } = await this.request('GET', `${endpoint}?per_page=${PAGE_SIZE}&page=${page}`);
      if (!Array.isArray(body)) throw new Error(`GitHub did not give ${endpoint}: ${message}`);
      const entries: unknown[] = body;
      all.push(...entries);
      if (entries.length < PAGE_SIZE) break;
    }
    return all;
  }

  /** Every node of one connection of a pull request. */
  async connection(
    { repository, number }: { repository: string; number: number },
    name: string,
    fields: string,
  ): Promise<unknown[]> {
    const [owner, repo] = repository.split('/');
    const query = `query($owner: String!, $repo: String!, $number: Int!, $after: String) {
      repository(owner: $owner, name: $repo) {
        pullRequest(number: $number) {
          ${name}(first: ${PAGE_SIZE}, after: $after) { nodes { ${fields} } pageInfo { hasNextPage endCursor } }
        }
      }
    }`;
    const all: unknown[] = [];
    for (let after: unknown = null; ;) {
      const { body, message } = await this.request('POST', 'graphql', {
        query,
        variables: { owner, repo, number, after },
      });
      const page = ['data', 'repository', 'pullRequest', name].reduce((holder, key) => field(holder, key), body);
      if (!page) throw new Error(`GitHub did not list the pull request's ${name}: ${message}`);
      all.push(...listField(page, 'nodes'));
      if (!field(field(page, 'pageInfo'), 'hasNextPage')) return all;
      after = field(field(page, 'pageInfo'), 'endCursor');
    }
  }

  /** The URL of the repository that `gh` takes this one for. It knows the user's hosts, SSH aliases and chosen default. */
  async ownRepository(): Promise<string> {
    const { lines, stderr } = await this.run(['repo', 'view', '--json', 'url']);
    const url = textField(parseOrUndefined(lines.join('\n')), 'url');
    if (url) return url;
    if (/HTTP 401/.test(stderr)) throw new InputError(SIGNED_OUT);
    throw new InputError(
      /git remotes/.test(stderr)
        ? "No remote of this repository is on a GitHub that gh is signed in to. Give the pull request's URL."
        : `gh could not find this repository on GitHub: ${oneLine(stderr, 300)}`,
    );
  }

  private async send(
    method: string,
    endpoint: string,
    body?: object,
  ): Promise<GitHubReply & { headers: Map<string, string> }> {
    const flags = [...(this.hostname ? ['--hostname', this.hostname] : []), ...(body ? ['--input', '-'] : [])];
    const { lines, stderr } = await this.run(
      ['api', '--include', '--method', method, ...flags, endpoint],
      body && JSON.stringify(body),
    );
    const status = Number(/^HTTP\/\S+ (\d+)/.exec(lines[0] ?? '')?.[1] ?? 0);
    if (status === 401) throw new InputError(SIGNED_OUT);
    const start = lines.findIndex((line) => /^[[{]/.test(line));
    const headers = new Map(
      lines
        .slice(1, start === -1 ? undefined : start)
        .map((line) => [line.split(':')[0]!.toLowerCase(), line.slice(line.indexOf(':') + 1).trim()]),
    );
    const parsed = start === -1 ? undefined : parseOrUndefined(lines.slice(start).join('\n'));
    const said = [
      textField(parsed, 'message'),
      ...listField(parsed, 'errors').map((error) => (typeof error === 'string' ? error : textField(error, 'message'))),
    ];
    // A reply that broke off is as good as none.
    const isWhole = parsed !== undefined || status !== 200;
    const message = oneLine(said.filter(Boolean).join(': ') || stderr || 'no reply came', 300);
    return { status: isWhole ? status : 0, headers, body: parsed, message };
  }

  private async run(args: string[], input?: string): Promise<{ lines: string[]; stderr: string }> {
    const lines: string[] = [];
    const ending = await runProcess(
      { path: this.program, env: this.host.env },
      {
        args,
        cwd: this.root,
        env: PLAIN_OUTPUT,
        input,
        timeoutMs: TIMEOUT_MS,
        signal: this.host.signal,
        onLine: (line) => lines.push(line),
      },
    );
    if (ending.kind === 'cancelled') throw new Error('Cancelled.');
    if (ending.kind === 'exited' && ending.code === SIGNED_OUT_CODE) throw new InputError(SIGNED_OUT);
    return { lines, stderr: ending.stderr };
  }
}

/** As GitHub asks: the time that it names, else until the limit is reset, else a minute that doubles with each try. */
function secondsToWait(headers: Map<string, string>, tries: number): number {
  const untilReset = Number(headers.get('x-ratelimit-reset')) - Date.now() / 1000;
  const seconds = Number(
    headers.get('retry-after') ?? (headers.get('x-ratelimit-remaining') === '0' ? untilReset : NaN),
  );
  return Number.isNaN(seconds) ? 60 * 2 ** (tries - 1) : Math.max(0, seconds);
}
