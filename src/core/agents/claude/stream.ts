import type { ProcessEnding } from '../../process/run-process';
import { field, isObject, textField } from '../../store/json';
import { oneLine } from '../../text/plain';
import { failure, type Answer, type Call, type CallOutcome, type Failed, type Usage } from '../agent';
import { explainEnding } from '../cli-process';
import { replyIn } from '../json-reply';
import { MessageStream } from '../message-stream';
import { numberField } from '../usage';
import { writeIn } from './writes';

export const LABEL = 'Claude Code';
export const SIGN_IN_REMEDY = 'Run "claude" in a terminal and sign in, then resume.';

const REFUSAL = /^(Error: No such tool available|File is .* your permission settings)/;

const USAGE_LIMIT = /(hit|reached) your .{0,30}limit|usage limit|out of (extra )?usage/i;
const MODEL_REFUSED =
  /(invalid|unknown|unsupported) model|model.{0,60}(not (found|available|allowed|supported|enabled)|not exist|invalid)|access.{0,40}model|not available with/i;

/** Reads `claude -p --output-format stream-json`, one event at a time. */
export class ClaudeStream extends MessageStream {
  private apiError?: string;
  private keyRefused = false;
  private limit?: unknown;

  constructor(
    call: Call,
    private readonly giveUp: () => void,
  ) {
    super(call, 'StructuredOutput', REFUSAL);
  }

  override read(event: unknown): void {
    const type = field(event, 'type');
    if (type === 'system') this.readSystem(event);
    if (type === 'rate_limit_event') this.limit = field(event, 'rate_limit_info');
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
    if (error !== 'authentication_failed') this.call.onRetry?.(textField(event, 'error_status') ?? 'no connection');
    if (error === 'rate_limit') this.call.onRateLimit();
    // The first retry may be a token being refreshed. A second refusal is final.
    this.keyRefused ||= error === 'authentication_failed' && Number(field(event, 'attempt')) >= 2;
    if (this.keyRefused) this.giveUp();
  }

  answer(ending: ProcessEnding): Answer {
    return {
      ...this.verdict(ending),
      model: this.model,
      drafts: [...this.drafts, ...this.repliesInWords()],
      usage: usageOf(this.result),
      transcript: this.transcript.text,
      denied: this.transcript.denied,
      blockedReads: this.blockedReads('Read'),
    };
  }

  /** Some providers never call the tool. After the CLI's reminder, the model may only point at what it said before. */
  private repliesInWords(): unknown[] {
    return this.sayings
      .map((text) => replyIn(text, this.call.schema))
      .flatMap((outcome) => (outcome.kind === 'reply' ? [outcome.value] : []));
  }

  private verdict(ending: ProcessEnding): CallOutcome {
    const { result } = this;
    const value = isObject(result) ? result.structured_output : undefined;
    const completed = field(result, 'is_error') === false && field(result, 'terminal_reason') === 'completed';
    if (completed && value !== undefined) return { kind: 'reply', value };
    if (this.keyRefused) return failure('signed-out', `${LABEL}'s sign-in was refused (401). ${SIGN_IN_REMEDY}`);
    if (result === undefined || ending.kind !== 'exited') return explainEnding(LABEL, ending);
    // claude exits 0 when the model ignores the schema, so only a present reply proves success.
    if (completed) return replyIn(this.sayings.findLast((text) => text.includes('{')) ?? '', this.call.schema);
    return this.explainError(oneLine(textField(result, 'result', 'errors') ?? 'no details', 300));
  }

  private explainError(detail: string): Failed {
    const status = Number(field(this.result, 'api_error_status'));
    if (field(this.result, 'subtype') === 'error_max_structured_output_retries')
      return failure('invalid', `The reply did not match its schema: ${detail}`);
    if (field(this.result, 'terminal_reason') === 'prompt_too_long')
      return failure('too-long', `The request is too long for this model: ${detail}`);
    if (status === 404 || ([400, 403].includes(status) && MODEL_REFUSED.test(detail)))
      return failure('model', `${LABEL} could not use the model: ${detail}`);
    if (this.apiError === 'authentication_failed')
      return failure('signed-out', `${LABEL} is not signed in (${detail}). ${SIGN_IN_REMEDY}`);
    if (this.apiError === 'billing_error')
      return failure('quota', `${LABEL} is out of credit (${detail}). Add credit to the account, then resume.`);
    if (USAGE_LIMIT.test(detail) && !detail.includes('not your usage limit')) {
      const seconds = numberField(this.limit, 'resetsAt');
      return failure(
        /\b(opus|sonnet|haiku)\b/i.test(detail) ? 'model' : 'quota',
        `${LABEL} has reached its usage limit (${detail}). Resume when it resets.`,
        { resetsAt: seconds ? new Date(seconds * 1000).toISOString() : undefined },
      );
    }
    if (this.apiError === 'rate_limit' || status === 429)
      return failure('rate-limit', `${LABEL} is rate-limited: ${detail}`);
    const isOutage = status >= 500 || (!status && field(this.result, 'terminal_reason') === 'api_error');
    return failure('server', `${LABEL} failed: ${detail}`, { isOutage });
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
