import type { ProcessEnding } from '../../process/run-process';
import { field, isObject, textField } from '../../store/json';
import { oneLine } from '../../text/plain';
import { failure, type Answer, type Call, type CallOutcome, type Failed, type Usage } from '../agent';
import { explainEnding } from '../cli-process';
import { MessageStream } from '../message-stream';
import { numberField } from '../usage';
import { writeIn } from './writes';

export const LABEL = 'Claude Code';
export const SIGN_IN_REMEDY = 'Run "claude" in a terminal and sign in, then resume.';

const REFUSAL = /^(Error: No such tool available|File is .* your permission settings)/;

/** Reads `claude -p --output-format stream-json`, one event at a time. */
export class ClaudeStream extends MessageStream {
  private apiError?: string;
  private keyRefused = false;

  constructor(
    call: Call,
    private readonly giveUp: () => void,
  ) {
    super(call, 'StructuredOutput', REFUSAL);
  }

  override read(event: unknown): void {
    const type = field(event, 'type');
    if (type === 'system') this.readSystem(event);
    const write = type === 'user' && writeIn(field(event, 'tool_use_result'));
    if (write) this.call.onWrite?.(write);
    if (type === 'assistant') this.apiError = textField(event, 'error');
    // A failed request comes as a message from a made-up model.
    if (type !== 'assistant' || !this.apiError) super.read(event);
  }

  private readSystem(event: unknown): void {
    const subtype = field(event, 'subtype');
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

  answer(ending: ProcessEnding): Answer {
    return {
      ...this.verdict(ending),
      model: this.model,
      conversation: this.conversation,
      usage: usageOf(this.result),
      transcript: this.transcript.text,
      denied: this.transcript.denied,
      blockedReads: this.blockedReads('Read'),
    };
  }

  private verdict(ending: ProcessEnding): CallOutcome {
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
  return {
    inputTokens: numberField(usage, 'input_tokens') + numberField(usage, 'cache_creation_input_tokens'),
    cachedTokens: numberField(usage, 'cache_read_input_tokens'),
    outputTokens: numberField(usage, 'output_tokens'),
    costUsd: numberField(result, 'total_cost_usd'),
  };
}
