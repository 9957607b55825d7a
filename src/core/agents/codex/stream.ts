import type { ProcessEnding } from '../../process/run-process';
import { field, listField, textField } from '../../store/json';
import type { Answer, Call, CallOutcome } from '../agent';
import { explainApiError, type Identity } from '../api-error';
import { explainEnding } from '../cli-process';
import { replyIn } from '../json-reply';
import { RetryLimit } from '../retry-limit';
import { Transcript } from '../transcript';
import { uncostedUsage } from '../usage';
import { withoutAddedNulls } from './strict-schema';

export const CODEX: Identity = { label: 'Codex', signInRemedy: 'Run "codex login" in a terminal, then resume.' };

/** Reads `codex exec --json`, one event at a time. Unknown events are passed over. */
export class CodexStream {
  readonly retryLimit: RetryLimit;
  thread?: string;
  readonly transcript: Transcript;
  private readonly shown = new Set<string | undefined>();
  private message = '';
  private error?: string;
  private completion?: unknown;

  constructor(private readonly call: Call) {
    this.transcript = new Transcript(call);
    this.retryLimit = new RetryLimit(CODEX, call, this.transcript);
  }

  read(event: unknown): void {
    switch (field(event, 'type')) {
      case 'thread.started':
        this.thread = textField(event, 'thread_id');
        return;
      case 'item.started':
      case 'item.completed':
        return this.readItem(field(event, 'item'));
      case 'error':
        return this.retryLimit.requestFailed(
          (textField(event, 'message') ?? '').replace(/^Reconnecting\.[^(]*\((.*)\)$/s, '$1'),
        );
      case 'turn.failed':
        this.error = textField(field(event, 'error'), 'message') ?? 'no details';
        return;
      case 'turn.completed':
        this.completion = event;
    }
  }

  private readItem(item: unknown): void {
    const type = field(item, 'type');
    // An item of this type is a warning, and comes before any request.
    if (type === 'error') return this.transcript.say(textField(item, 'message') ?? '');
    this.retryLimit.requestSucceeded();
    this.call.onResponse();
    if (type === 'agent_message') {
      this.message = textField(item, 'text') ?? '';
      return this.transcript.say(this.message);
    }
    const id = textField(item, 'id');
    if (this.shown.has(id)) return;
    this.shown.add(id);
    if (type === 'command_execution') this.transcript.useTool('Run', item);
    for (const change of listField(item, 'changes')) this.transcript.useTool('Edit', change);
  }

  answer(ending: ProcessEnding): Answer {
    return {
      ...this.verdict(ending),

      usage: uncostedUsage(field(this.completion, 'usage'), 'cached_input_tokens'),
      transcript: this.transcript.text,
    };
  }

  private verdict(ending: ProcessEnding): CallOutcome {
    const { schema } = this.call;
    if (this.completion) {
      const reply = replyIn(this.message, schema);
      return reply.kind === 'reply' ? { ...reply, value: withoutAddedNulls(reply.value, schema) } : reply;
    }
    if (this.retryLimit.failure) return this.retryLimit.failure;
    if (ending.kind !== 'exited') return explainEnding(CODEX.label, ending);
    const error = this.error ?? /Input exceeds the maximum length.*/.exec(ending.stderr)?.[0];
    return error ? explainApiError(CODEX, error) : explainEnding(CODEX.label, ending);
  }
}
