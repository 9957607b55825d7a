import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';

interface Message {
  role?: string;
  type?: string;
  content?: unknown;
}

export interface RequestBody {
  model?: string;
  stream?: boolean;
  tools?: unknown[];
  system?: unknown;
  messages?: Message[];
  input?: Message[];
  contents?: Message[];
}

/** One turn of the model, before it is put in a vendor's wire format. */
export interface Turn {
  text?: string;
  tools: { name: string; input: unknown }[];
  usage?: { input?: number; output?: number; cached?: number };
}

type Protocol = (response: ServerResponse, body: RequestBody, turn: Turn) => void;

const newId = (prefix: string): string => `${prefix}_${randomUUID().replaceAll('-', '')}`;
const tokensOf = ({ usage }: Turn): Required<NonNullable<Turn['usage']>> => ({
  input: 100,
  output: 20,
  cached: 0,
  ...usage,
});

export function sendJson(response: ServerResponse, status: number, body: unknown, headers = {}): void {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

function sendEvents(response: ServerResponse, events: Record<string, unknown>[], ending = ''): void {
  const frames = events.map(
    (event) => `${typeof event.type === 'string' ? `event: ${event.type}\n` : ''}data: ${JSON.stringify(event)}\n\n`,
  );
  response.writeHead(200, { 'content-type': 'text/event-stream' }).end(frames.join('') + ending);
}

const anthropic: Protocol = (response, { model, stream }, turn) => {
  const { input, output, cached } = tokensOf(turn);
  const usage = {
    input_tokens: input,
    output_tokens: output,
    cache_creation_input_tokens: 0,
    cache_read_input_tokens: cached,
  };
  const content = [
    ...(turn.text === undefined ? [] : [{ type: 'text', text: turn.text }]),
    ...turn.tools.map((tool) => ({ type: 'tool_use', id: newId('toolu'), ...tool })),
  ];
  const stop = { stop_reason: turn.tools.length ? 'tool_use' : 'end_turn', stop_sequence: null };
  const message = { id: newId('msg'), type: 'message', role: 'assistant', model, content, usage, ...stop };
  if (!stream) return sendJson(response, 200, message);
  sendEvents(response, [
    { type: 'message_start', message: { ...message, content: [], stop_reason: null } },
    ...content.flatMap((block, index) => [
      {
        type: 'content_block_start',
        index,
        content_block: 'text' in block ? { ...block, text: '' } : { ...block, input: {} },
      },
      {
        type: 'content_block_delta',
        index,
        delta:
          'text' in block
            ? { type: 'text_delta', text: block.text }
            : { type: 'input_json_delta', partial_json: JSON.stringify(block.input) },
      },
      { type: 'content_block_stop', index },
    ]),
    { type: 'message_delta', delta: stop, usage },
    { type: 'message_stop' },
  ]);
};

const responses: Protocol = (response, { model, stream }, turn) => {
  const { input, output, cached } = tokensOf(turn);
  const said = {
    type: 'message',
    id: newId('msg'),
    role: 'assistant',
    status: 'completed',
    content: [{ type: 'output_text', text: turn.text, annotations: [] }],
  };
  const items = [
    ...(turn.text === undefined ? [] : [said]),
    ...turn.tools.map(({ name, input: value }) => ({
      id: newId('item'),
      call_id: newId('call'),
      name,
      ...(typeof value === 'string'
        ? { type: 'custom_tool_call', input: value }
        : { type: 'function_call', arguments: JSON.stringify(value) }),
    })),
  ];
  const usage = {
    input_tokens: input + cached,
    input_tokens_details: { cached_tokens: cached },
    output_tokens: output,
    output_tokens_details: { reasoning_tokens: 0 },
    total_tokens: input + cached + output,
  };
  const whole = { id: newId('resp'), object: 'response', model, status: 'completed', output: items, usage };
  if (!stream) return sendJson(response, 200, whole);
  sendEvents(response, [
    { type: 'response.created', response: { id: whole.id } },
    ...items.map((item, output_index) => ({ type: 'response.output_item.done', output_index, item })),
    { type: 'response.completed', response: whole },
  ]);
};

const chat: Protocol = (response, { model, stream }, turn) => {
  const { input, output, cached } = tokensOf(turn);
  const calls = turn.tools.map(({ name, input: value }, index) => ({
    index,
    id: newId('call'),
    type: 'function',
    function: { name, arguments: JSON.stringify(value) },
  }));
  const message = { role: 'assistant', content: turn.text ?? null, tool_calls: calls.length ? calls : undefined };
  const finish_reason = calls.length ? 'tool_calls' : 'stop';
  const usage = {
    prompt_tokens: input + cached,
    prompt_tokens_details: { cached_tokens: cached },
    completion_tokens: output,
    total_tokens: input + cached + output,
  };
  const head = {
    id: newId('chatcmpl'),
    created: 0,
    model,
    object: stream ? 'chat.completion.chunk' : 'chat.completion',
  };
  if (!stream) return sendJson(response, 200, { ...head, choices: [{ index: 0, message, finish_reason }], usage });
  const chunks = [
    { ...head, choices: [{ index: 0, delta: message, finish_reason: null }] },
    { ...head, choices: [{ index: 0, delta: {}, finish_reason }], usage },
  ];
  sendEvents(response, chunks, 'data: [DONE]\n\n');
};

const gemini: Protocol = (response, { stream }, turn) => {
  const { input, output, cached } = tokensOf(turn);
  const parts = [
    ...(turn.text === undefined ? [] : [{ text: turn.text }]),
    ...turn.tools.map(({ name, input: args }) => ({ functionCall: { name, args } })),
  ];
  const whole = {
    candidates: [{ index: 0, content: { role: 'model', parts }, finishReason: 'STOP' }],
    usageMetadata: {
      promptTokenCount: input + cached,
      cachedContentTokenCount: cached,
      candidatesTokenCount: output,
      totalTokenCount: input + cached + output,
    },
  };
  if (stream) sendEvents(response, [whole]);
  else sendJson(response, 200, whole);
};

export const PROTOCOLS = { anthropic, responses, chat, gemini };
export type ProtocolName = keyof typeof PROTOCOLS;

export function protocolOf(path: string): ProtocolName | undefined {
  if (path.endsWith('/messages')) return 'anthropic';
  if (path.endsWith('/responses')) return 'responses';
  if (path.endsWith('/chat/completions')) return 'chat';
  return /:(streamG|g)enerateContent$/.test(path) ? 'gemini' : undefined;
}
