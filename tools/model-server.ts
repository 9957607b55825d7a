import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text as readAll } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { protocolOf, PROTOCOLS, sendJson, type ProtocolName, type RequestBody, type Turn } from './model-protocols';

export interface ModelRequest {
  at: number;
  protocol: ProtocolName;
  body: RequestBody;
  /** Every string of the request, in order. */
  text: string;
  /** From the prompt's `Step:` line, such as `review/find security`. Empty for a CLI's own side calls. */
  step: string;
  /** How often the model has already spoken in this conversation. */
  turn: number;
  /** The dummy key or token that it came with. */
  key?: string;
}

/** What the model does. `reply` is a structured reply, sent in whatever way the asking CLI expects one. */
export interface Scripted extends Partial<Turn> {
  reply?: unknown;
  status?: number;
  message?: string;
  /** Further fields of the error, such as a vendor's own code. */
  error?: object;
  headers?: Record<string, string>;
  hang?: boolean;
  /** Closes the connection with no answer. */
  drop?: boolean;
  delayMs?: number;
}

export type Script = (request: ModelRequest) => Scripted | Promise<Scripted>;

export interface ModelServer {
  url: string;
  requests: ModelRequest[];
  /** Can be replaced while the server runs. */
  script: Script;
  close(): Promise<void>;
}

const ERROR_TYPES: Record<number, string> = {
  400: 'invalid_request_error',
  401: 'authentication_error',
  429: 'rate_limit_error',
  529: 'overloaded_error',
};

/** A stand-in for the model behind a real agent CLI, on loopback. It proves plumbing, never the quality of a review. */
export async function startModelServer(script: Script): Promise<ModelServer> {
  const server = http.createServer((request, response) => {
    answer(request, response).catch((error: unknown) =>
      sendError(response, { status: 400, message: `The script failed: ${String(error)}` }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const model: ModelServer = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [],
    script,
    close: async () => {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };

  async function answer(incoming: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const raw = await readAll(incoming);
    const path = incoming.url!.split('?')[0]!;
    const protocol = incoming.method === 'POST' ? protocolOf(path) : undefined;
    if (/count_?tokens$/i.test(path)) return sendJson(response, 200, { input_tokens: 100, totalTokens: 100 });
    if (!protocol) return sendJson(response, incoming.method === 'HEAD' ? 200 : 404, {});

    const request = describe(protocol, JSON.parse(raw) as RequestBody);
    request.key = String(incoming.headers['x-api-key'] ?? incoming.headers.authorization?.replace('Bearer ', ''));
    model.requests.push(request);
    const scripted = await model.script(request);
    if (scripted.hang) return;
    await sleep(scripted.delayMs ?? 0);
    if (scripted.drop) return void response.destroy();
    if (scripted.status) return sendError(response, scripted);
    PROTOCOLS[protocol](
      response,
      { ...request.body, stream: request.body.stream ?? path.includes(':stream') },
      turnOf(request, scripted),
    );
  }
  return model;
}

function describe(protocol: ProtocolName, body: RequestBody): ModelRequest {
  const strings = (value: unknown): string[] =>
    typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(strings);
  const conversation = body.messages ?? body.input ?? body.contents ?? [];
  const step =
    [
      ...strings(conversation)
        .join('\n')
        .matchAll(/^Step: (.+)$/gm),
    ].at(-1)?.[1] ?? '';
  // Old Qwen opens with an exchange of its own, and Codex lists each part of one turn as an item.
  const prompt = conversation.findIndex((message) => /^Step: /m.test(strings(message).join('\n')));
  const spoke = conversation
    .slice(prompt + 1)
    .map(({ role, type }) => role === 'assistant' || role === 'model' || type?.endsWith('_call'));
  const turn = spoke.filter((byModel, index) => byModel && !spoke[index - 1]).length;
  return { at: Date.now(), protocol, body, text: strings(body).join('\n'), step, turn };
}

function turnOf({ body }: ModelRequest, { reply, text, tools = [], usage }: Scripted): Turn {
  if (reply === undefined) return { text, tools, usage };
  const tool = /"name":"(StructuredOutput|structured_output)"/.exec(JSON.stringify(body.tools ?? []))?.[1];
  return tool ? { text, tools: [{ name: tool, input: reply }], usage } : { text: JSON.stringify(reply), tools, usage };
}

function sendError(response: http.ServerResponse, { status = 500, message, error: more, headers }: Scripted): void {
  const error = { type: ERROR_TYPES[status] ?? 'api_error', code: status, message: message ?? `scripted ${status}` };
  sendJson(response, status, { type: 'error', error: { ...error, ...more } }, headers);
}
