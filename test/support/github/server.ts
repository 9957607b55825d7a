import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { pinnedGh } from '../../../tools/pinned-github';
import { HOST, NAME, Refusal, type PullRequest } from './pull-request';
import { faultInBody, operationOf, runQuery } from './schemas';

const TOKEN = 'scripted-no-account';

/** What happens to one request. With `isDone`, GitHub has carried it out before the reply goes wrong. */
export interface Mishap {
  status?: number;
  message?: string;
  headers?: Record<string, string>;
  drop?: boolean;
  isDone?: boolean;
}

/**
 * Stands in for GitHub on loopback. `gh` speaks plain HTTP to the host github.localhost, and `env` makes this server
 * the proxy of both `gh` and git, so that nothing of theirs can leave the machine.
 */
export async function startGitHub(pull: PullRequest) {
  const server = http.createServer((request, response) => {
    answer(request, response).catch((error) => {
      if (!(error instanceof Refusal)) github.faults.push(String(error.stack));
      const { status = 400, message } = error;
      send(response, status, status === 422 ? { message: 'Unprocessable Entity', errors: [message] } : { message });
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const proxy = `http://127.0.0.1:${server.address().port}`;
  const github = {
    pull,
    /** The ids of the operations that were asked for. */
    calls: [] as string[],
    /** Requests that break the published schemas. */
    faults: [] as string[],
    mishap: (_operation: string): Mishap | undefined | false => undefined,
    env: {
      PLUMBLINE_GH: pinnedGh(),
      GH_HOST: HOST,
      GH_TOKEN: TOKEN,
      GH_NO_UPDATE_NOTIFIER: '1',
      GH_TELEMETRY: 'false',
      http_proxy: proxy,
      https_proxy: proxy,
      no_proxy: '127.0.0.1',
    },
    close: () => server.close().closeAllConnections(),
  };

  async function answer(request: http.IncomingMessage, response: http.ServerResponse) {
    const { host, pathname, searchParams: query } = new URL(request.url);
    const raw = await buffer(request);
    if (host === HOST && pathname.startsWith(`/${NAME}.git/`)) return serveGit(request, response, raw);
    if (host !== `api.${HOST}`) throw new Error(`A request went to ${host}.`);
    if (request.headers.authorization !== `token ${TOKEN}`) throw new Refusal(401, 'Bad credentials');
    const body = raw.length ? JSON.parse(raw.toString()) : undefined;
    const operation = pathname === '/graphql' ? { id: 'graphql' } : operationOf(request.method, pathname);
    if (!operation) throw new Error(`GitHub has no ${request.method} ${pathname}.`);
    github.calls.push(operation.id);
    const mishap = github.mishap(operation.id);
    const reply = !mishap || mishap.isDone ? await carryOut(operation, query, body) : undefined;
    if (!mishap) return send(response, ...reply);
    if (mishap.drop) response.destroy();
    else send(response, mishap.status, { message: mishap.message ?? 'Server Error' }, mishap.headers);
  }

  async function carryOut(operation, query: URLSearchParams, body) {
    if (operation.id === 'graphql') {
      const { faults, result } = runQuery(body, github.pull.graph);
      if (faults.length) throw new Error(faults.join('\n'));
      return [200, await result];
    }
    const fault = faultInBody(operation, body);
    if (fault) throw new Error(fault);
    return github.pull.rest[operation.id]({ values: operation.values, query, body });
  }

  function serveGit(request: http.IncomingMessage, response: http.ServerResponse, raw: Buffer) {
    const isListing = request.method === 'GET';
    const args = [
      'upload-pack',
      '--stateless-rpc',
      ...(isListing ? ['--advertise-refs'] : []),
      github.pull.origin.root,
    ];
    const input = request.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
    const env = { ...process.env, GIT_PROTOCOL: 'version=2' };
    response.setHeader('content-type', `application/x-git-upload-pack-${isListing ? 'advertisement' : 'result'}`);
    response.end(execFileSync('git', args, { input, env, maxBuffer: Infinity }));
  }
  return github;
}

function send(response: http.ServerResponse, status: number, body: unknown, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json; charset=utf-8', ...headers });
  response.end(JSON.stringify(body));
}
