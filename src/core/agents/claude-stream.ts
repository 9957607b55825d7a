import { isSecret } from '../git/skip-rules';
import { field, isObject, listField, textField } from '../store/json';
import { oneLine } from '../text/plain';
import { failure, type Answer, type Call, type Failed, type Usage, type Verdict } from './agent';
import { explainEnding, type Ending } from './process';
import { Transcript } from './transcript';

export const LABEL = 'Claude Code';
export const SIGN_IN_REMEDY = 'Run "claude" in a terminal and sign in, then resume.';

const REPLY_TOOL = 'StructuredOutput';

/** Reads `claude -p --output-format stream-json`, one event at a time. Unknown events are passed over. */
export class ClaudeStream {
  private readonly transcript: Transcript;
  private readonly pendingReads = new Set<string | undefined>();
  private hasRead = false;
  private conversation?: string;
  private model?: string;
  private apiError?: string;
  private result?: unknown;
  private keyRefused = false;

  constructor(
    private readonly call: Call,
    private readonly giveUp: () => void,
  ) {
    this.transcript = new Transcript(call);
  }

  read(event: unknown): void {
    const blocks = listField(field(event, 'message'), 'content');
    switch (field(event, 'type')) {
      case 'system':
        return this.readSystem(event);
      case 'stream_event':
        return this.call.onResponse();
      case 'assistant':
        this.apiError = textField(event, 'error');
        if (this.apiError) return;
        this.model = textField(field(event, 'message'), 'model') ?? this.model;
        return blocks.forEach((block) => this.readBlock(block));
      case 'user':
        return blocks.forEach((block) => this.readBlock(block));
      case 'result':
        this.result = event;
    }
  }

  private readSystem(event: unknown): void {
    const subtype = field(event, 'subtype');
    if (subtype === 'init') {
      this.conversation = textField(event, 'session_id');
      this.model = textField(event, 'model');
    }
    if (subtype === 'model_fallback') this.transcript.say('The chosen model was refused; trying an older one');
    if (subtype !== 'api_retry') return;
    const error = textField(event, 'error') ?? 'error';
    this.transcript.say(
      `Retrying after ${textField(event, 'error_status') ?? 'a lost connection'} (${error.replaceAll('_', ' ')})`,
    );
    if (error === 'rate_limit') this.call.onRateLimit();
    // The first retry may be a token being refreshed. A second refusal is final.
    this.keyRefused ||= error === 'authentication_failed' && Number(field(event, 'attempt')) >= 2;
    if (this.keyRefused) this.giveUp();
  }

  private readBlock(block: unknown): void {
    const type = field(block, 'type');
    const name = textField(block, 'name');
    if (type === 'text') this.transcript.say(textField(block, 'text') ?? '');
    if (type === 'tool_use' && name && name !== REPLY_TOOL) {
      this.pendingReads.add(textField(block, 'id'));
      this.transcript.useTool(name, field(block, 'input'));
    }
    if (type !== 'tool_result') return;
    if (field(block, 'is_error'))
      this.transcript.say(
        `Refused: ${oneLine(textField(block, 'content')?.replace(/<\/?tool_use_error>/g, '') ?? '', 200)}`,
      );
    else this.hasRead ||= this.pendingReads.has(textField(block, 'tool_use_id'));
  }

  answer(ending: Ending): Answer {
    const denied = listField(this.result, 'permission_denials').flatMap((denial) =>
      field(denial, 'tool_name') === 'Read' ? (textField(field(denial, 'tool_input'), 'file_path') ?? []) : [],
    );
    return {
      ...this.verdict(ending),
      model: this.model,
      conversation: this.conversation,
      usage: usageOf(this.result),
      transcript: this.transcript.text,
      blockedReads: this.hasRead
        ? []
        : denied.filter((file) => !isSecret(file.replaceAll('\\', '/').replace(/^\//, ''))),
    };
  }

  private verdict(ending: Ending): Verdict {
    const { result } = this;
    const value = isObject(result) ? result.structured_output : undefined;
    const completed = field(result, 'is_error') === false && field(result, 'terminal_reason') === 'completed';
    if (completed && value !== undefined) return { kind: 'reply', value };
    if (this.keyRefused) return failure('signed-out', `${LABEL}'s sign-in was refused (401). ${SIGN_IN_REMEDY}`);
    if (result === undefined || ending.kind !== 'exited') return explainEnding(LABEL, ending);
    // claude exits 0 when the model ignores the schema, so only a present reply proves success.
    if (completed) return failure('invalid', 'The reply was not in the requested form.');
    return this.explainError(oneLine(textField(result, 'result', 'errors') ?? 'no details', 300));
  }

  private explainError(detail: string): Failed {
    const status = Number(field(this.result, 'api_error_status'));
    if (field(this.result, 'subtype') === 'error_max_structured_output_retries')
      return failure('invalid', `The reply did not match its schema: ${detail}`);
    if (field(this.result, 'terminal_reason') === 'prompt_too_long')
      return failure('too-long', `The request is too long for this model: ${detail}`);
    if (this.apiError === 'authentication_failed')
      return failure('signed-out', `${LABEL} is not signed in (${detail}). ${SIGN_IN_REMEDY}`);
    if (this.apiError === 'billing_error')
      return failure('quota', `${LABEL} is out of credit (${detail}). Add credit to the account, then resume.`);
    if (/(usage|weekly|session) limit|hit your limit/i.test(detail))
      return failure('quota', `${LABEL} has reached its usage limit (${detail}). Resume when it resets.`);
    if (this.apiError === 'rate_limit' || status === 429)
      return failure('rate-limit', `${LABEL} is rate-limited: ${detail}`);
    return failure('server', `${LABEL} failed: ${detail}`);
  }
}

function usageOf(result: unknown): Usage | undefined {
  const usage = field(result, 'usage');
  if (!usage) return undefined;
  const number = (object: unknown, name: string): number => Number(field(object, name)) || 0;
  return {
    inputTokens: number(usage, 'input_tokens') + number(usage, 'cache_creation_input_tokens'),
    cachedTokens: number(usage, 'cache_read_input_tokens'),
    outputTokens: number(usage, 'output_tokens'),
    costUsd: number(result, 'total_cost_usd'),
  };
}
