import type { ProcessEnding } from '../../process/run-process';
import { field, isObject, textField } from '../../store/json';
import { failure, type Answer, type Call, type CallOutcome } from '../agent';
import { explainApiError, type Identity } from '../api-error';
import { explainEnding } from '../cli-process';
import { replyIn } from '../json-reply';
import { MessageStream } from '../message-stream';
import { RetryLimit } from '../retry-limit';
import { uncostedUsage } from '../usage';

export const QWEN: Identity = {
  label: 'Qwen Code',
  signInRemedy: 'Run "qwen" in a terminal and sign in with /auth, then resume.',
};

// One correction inside the conversation, where the work so far is not lost. Qwen itself sets no limit.
const MAX_REFUSED_REPLIES = 2;
const REFUSAL = /^Tool .* not found in registry|permission was declined/;

/** Reads `qwen --output-format stream-json`, one event at a time. */
export class QwenStream extends MessageStream {
  readonly retryLimit: RetryLimit;
  private requestError?: string;
  private answeredBy?: string;

  constructor(call: Call) {
    super(call, 'structured_output', REFUSAL);
    this.retryLimit = new RetryLimit(QWEN, call, this.transcript);
  }

  override read(event: unknown): void {
    super.read(event);
    if (this.drafts.length >= MAX_REFUSED_REPLIES)
      this.retryLimit.giveUp(failure('invalid', 'The reply did not match its schema.'));
  }

  /** Its retries show only in its record of the conversation. */
  readLogEntry(record: unknown): void {
    const event = field(field(record, 'systemPayload'), 'uiEvent');
    const name = field(event, 'event.name');
    if (name === 'qwen-code.api_response') {
      this.requestError = undefined;
      this.answeredBy = textField(event, 'model');
      this.retryLimit.requestSucceeded();
    }
    if (name !== 'qwen-code.api_error') return;
    const status = textField(event, 'status_code') ?? '';
    const message = textField(event, 'error_message') ?? 'no details';
    this.requestError = message.includes(status) ? message : `${status} ${message}`;
    this.retryLimit.requestFailed(this.requestError);
  }

  answer(ending: ProcessEnding): Answer {
    return {
      ...this.verdict(ending),
      model: this.answeredBy ?? this.model,
      usage: uncostedUsage(field(this.result, 'usage'), 'cache_read_input_tokens'),
      drafts: this.drafts,
      transcript: this.transcript.text,
      denied: this.transcript.denied,
      blockedReads: this.blockedReads('read_file'),
    };
  }

  private verdict(ending: ProcessEnding): CallOutcome {
    const { result } = this;
    const value = isObject(result) ? result.structured_result : undefined;
    if (field(result, 'is_error') === false && value !== undefined) return { kind: 'reply', value };
    if (this.retryLimit.failure) return this.retryLimit.failure;
    if (result === undefined || ending.kind !== 'exited') return explainEnding(QWEN.label, ending);
    // Old versions report a failed request as a success, with the error where the model's words would be.
    const apiError = this.requestError ?? /^\[API Error: (.*)\]/s.exec(this.lastWords)?.[1];
    if (apiError) return explainApiError(QWEN, apiError);
    const error = textField(field(result, 'error'), 'message');
    if (error && !/structured_output|plain text/.test(error)) return explainApiError(QWEN, error);
    return replyIn(this.lastWords, this.call.schema);
  }
}
