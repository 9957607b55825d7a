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
    /** By default, the one that `gh` finds from the repository's remotes. */
    private readonly hostname?: string,
  ) {
    const program = host.env.PLUMBLINE_GH || findProgram('gh', host.env);
    if (!program || !existsSync(program))
      throw new InputError('Pull requests need the GitHub CLI. Install gh, then run "gh auth login".');
    this.program = program;
  }

  /** Waits out a rate limit. Whether to repeat any other write is for the caller to say. */
  async request(method: string, endpoint: string, body?: object): Promise<GitHubReply> {
    const isRead = method === 'GET' || textField(body, 'query')?.startsWith('query');
    for (let tries = 1; ; tries++) {
      const { headers, ...reply } = await this.send(method, endpoint, body);
      const isLimited =
        reply.status === 429 ||
        (reply.status === 403 && /rate limit|abuse/i.test(reply.message)) ||
        (endpoint === 'graphql' && /rate limit/i.test(reply.message));
      const reset =
        headers.get('x-ratelimit-remaining') === '0' && Number(headers.get('x-ratelimit-reset')) - Date.now() / 1000;
      const seconds = isLimited ? Number(headers.get('retry-after') ?? (reset || 60 * 2 ** (tries - 1))) : tries;
      if (!isLimited && (!isRead || (reply.status && reply.status < 500) || tries === MAX_TRIES)) return reply;
      if (tries === MAX_TRIES || !(seconds <= LONGEST_WAIT_SECONDS))
        throw new Error(`GitHub's rate limit is reached. Try again in ${formatDuration(seconds * 1000)}.`);
      if (isLimited)
        this.host.onEvent({
          type: 'note',
          text: `Waiting ${formatDuration(Math.max(0, seconds) * 1000)} for GitHub's rate limit.`,
        });
      await sleep(Math.max(0, seconds) * 1000, undefined, { signal: this.host.signal });
    }
  }

  async get(endpoint: string): Promise<unknown> {
    const { status, body, message } = await this.request('GET', endpoint);
    if (status !== 200) throw new InputError(`GitHub could not give ${endpoint.split('?')[0]}: ${message}`);
    return body;
  }

  async list(endpoint: string): Promise<unknown[]> {
    const all: unknown[] = [];
    for (let page = 1; page <= 30; page++) {
      const entries = (await this.get(`${endpoint}?per_page=100&page=${page}`)) as unknown[];
      all.push(...entries);
      if (entries.length < 100) break;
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
    const query = `query($owner: String!, $repo: String!, $number: Int!, $after: String) { repository(owner: $owner, name: $repo) { pullRequest(number: $number) { ${name}(first: 100, after: $after) { nodes { ${fields} } pageInfo { hasNextPage endCursor } } } } }`;
    const all: unknown[] = [];
    for (let after: unknown = null; ;) {
      const { body, message } = await this.request('POST', 'graphql', {
        query,
        variables: { owner, repo, number, after },
      });
      const page = ['data', 'repository', 'pullRequest', name].reduce((holder, key) => field(holder, key), body);
      if (!page) throw new InputError(`GitHub could not list the pull request's ${name}: ${message}`);
      all.push(...listField(page, 'nodes'));
      if (!field(field(page, 'pageInfo'), 'hasNextPage')) return all;
      after = field(field(page, 'pageInfo'), 'endCursor');
    }
  }

  private async send(
    method: string,
    endpoint: string,
    body?: object,
  ): Promise<GitHubReply & { headers: Map<string, string> }> {
    const lines: string[] = [];
    const args = [
      'api',
      '--include',
      '--method',
      method,
      ...(this.hostname ? ['--hostname', this.hostname] : []),
      ...(body ? ['--input', '-'] : []),
      endpoint,
    ];
    const ending = await runProcess(
      { path: this.program, env: this.host.env },
      {
        args,
        cwd: this.root,
        env: {
          NO_COLOR: '1',
          CLICOLOR_FORCE: undefined,
          GH_FORCE_TTY: undefined,
          GH_DEBUG: undefined,
          GH_PROMPT_DISABLED: '1',
        },
        input: body && JSON.stringify(body),
        timeoutMs: TIMEOUT_MS,
        signal: this.host.signal,
        onLine: (line) => lines.push(line),
      },
    );
    if (ending.kind === 'cancelled') throw new Error('Cancelled.');
    const status = Number(/^HTTP\/\S+ (\d+)/.exec(lines[0] ?? '')?.[1] ?? 0);
    if (status === 401 || (ending.kind === 'exited' && ending.code === SIGNED_OUT_CODE))
      throw new InputError('gh is not signed in. Run "gh auth login", or set GH_TOKEN.');
    if (!status && /placeholder|git remote/.test(ending.stderr))
      throw new InputError("No remote of this repository is on GitHub. Give the pull request's URL.");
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
    return { status, headers, body: parsed, message: oneLine(said.filter(Boolean).join(': ') || ending.stderr, 300) };
  }
}
