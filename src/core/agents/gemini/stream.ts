import type { ProcessEnding } from '../../process/run-process';
import { field, isObject, textField } from '../../store/json';
import { failure, type Answer, type Call, type CallOutcome } from '../agent';
import { explainApiError, type Identity } from '../api-error';
import { explainEnding } from '../cli-process';
import { replyIn } from '../json-reply';
import { RetryLimit } from '../retry-limit';
import { Transcript } from '../transcript';
import { numberField, uncostedUsage } from '../usage';
import { POLICY_NAME } from './policy';

export const GEMINI: Identity = {
  label: 'Gemini CLI',
  signInRemedy: 'Run "gemini" in a terminal and sign in, then resume.',
};

const EXIT_NO_SIGN_IN = 41;
// After a failed request it exits with the HTTP status, of which one byte is left. Its message may not name it.
const STATUSES = [401, 402, 429];
const REFUSAL = /^(policy_violation|tool_not_registered|\w+ Path not in workspace)/;

/** Reads `gemini --output-format stream-json`, one event at a time. Unknown events are passed over. */
export class GeminiStream {
  readonly retryLimit: RetryLimit;
  private readonly transcript: Transcript;
  private readonly reads = new Map<string | undefined, string>();
  private readonly refusedReads: string[] = [];
  private message = '';

  private model?: string;
  private lastError?: string;
  private outOfQuota = false;
  private result?: unknown;

  constructor(private readonly call: Call) {
    this.transcript = new Transcript(call);
    this.retryLimit = new RetryLimit(GEMINI, call, this.transcript);
  }

  read(event: unknown): void {
    switch (field(event, 'type')) {
      case 'init':
        this.model = textField(event, 'model');
        return;
      case 'message':
        if (field(event, 'role') !== 'assistant') return;
        this.message += String(field(event, 'content') ?? '');
        return this.responded();
      case 'tool_use':
        return this.readToolUse(event);
      case 'tool_result':
        return this.readToolResult(event);
      case 'error':
        this.lastError = textField(event, 'message');
        return this.transcript.say(this.lastError ?? '');
      case 'result':
        this.result = event;
        this.transcript.say(this.message);
    }
  }

  /** Its retries show only on stderr. */
  readErrorLine(line: string): void {
    const cause = /^Attempt \d+ failed[:.]? (.*)/.exec(line)?.[1];
    if (cause) this.retryLimit.requestFailed(cause.replace(/^with |Retrying with backoff\.+ \w+: /g, ''));
    this.outOfQuota ||= line.includes('TerminalQuotaError');
    // It would go on without the rule that it cannot read.
    if (line.includes(`Policy file error in ${POLICY_NAME}`))
      this.retryLimit.giveUp(failure('crashed', `${GEMINI.label} did not accept the rules that limit it. Update it.`));
  }

  private responded(): void {
    this.retryLimit.requestSucceeded();
    this.call.onResponse();
  }

  private readToolUse(event: unknown): void {
    const [name, id] = [textField(event, 'tool_name') ?? 'tool', textField(event, 'tool_id')];
    const file = textField(field(event, 'parameters'), 'file_path');
    if (name === 'read_file' && file) this.reads.set(id, file);
    this.responded();
    // What it says before it uses a tool is not its reply.
    this.transcript.say(this.message);
    this.message = '';
    this.transcript.useTool(name, field(event, 'parameters'), id);
  }

  private readToolResult(event: unknown): void {
    const id = textField(event, 'tool_id');
    if (field(event, 'status') === 'success') return this.transcript.toolWorked(id);
    const error = field(event, 'error');
    const file = this.reads.get(id);
    if (file && field(error, 'type') !== 'file_not_found') this.refusedReads.push(file);
    const reason = textField(error, 'message') ?? '';
    if (REFUSAL.test(`${textField(error, 'type')} ${reason}`)) this.transcript.toolDenied(id);
    this.transcript.toolFailed(reason);
  }

  answer(ending: ProcessEnding): Answer {
    const stats = field(this.result, 'stats');
    return {
      ...this.verdict(ending),
      model: busiestModel(field(stats, 'models')) ?? this.model,

      usage: uncostedUsage(stats, 'cached'),
      transcript: this.transcript.text,
      denied: this.transcript.denied,
      blockedReads: this.transcript.blockedReads(this.refusedReads),
    };
  }

  private verdict(ending: ProcessEnding): CallOutcome {
    if (this.retryLimit.failure) return this.retryLimit.failure;
    if (field(this.result, 'status') === 'success') return replyIn(this.message, this.call.schema);
    if (ending.kind !== 'exited') return explainEnding(GEMINI.label, ending);
    if (ending.code === EXIT_NO_SIGN_IN)
      return failure('signed-out', `${GEMINI.label} is not signed in. ${GEMINI.signInRemedy}`);
    if (this.result === undefined) return explainEnding(GEMINI.label, ending);
    const status = this.outOfQuota ? 'TerminalQuotaError' : STATUSES.find((code) => code % 256 === ending.code);
    const message = textField(field(this.result, 'error'), 'message') ?? this.lastError ?? 'no details';
    return explainApiError(GEMINI, `${status ?? ''} ${message}`);
  }
}

/** Left to choose, it starts as "auto" and lets a small model pick the one that does the work. */
function busiestModel(models: unknown): string | undefined {
  const tokensOf = ([, counts]: [string, unknown]): number => numberField(counts, 'total_tokens');
  return Object.entries(isObject(models) ? models : {}).sort((a, b) => tokensOf(b) - tokensOf(a))[0]?.[0];
}
