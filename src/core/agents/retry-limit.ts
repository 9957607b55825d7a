import { oneLine } from '../text/plain';
import type { Call, Failed } from './agent';
import { explainApiError, type Identity } from './api-error';
import type { Transcript } from './transcript';

const MAX_FAILED_REQUESTS = 3;
// The first refusal may be a token being refreshed. A second is final.
const MAX_REFUSALS = 2;

/** Ends a call whose CLI would go on retrying for minutes, when the next agent could have it done. */
export class RetryLimit {
  /** Why the call was ended, if it was. */
  failure?: Failed;
  /** Aborts when the caller cancels, too. */
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private failedInARow = 0;

  constructor(
    private readonly identity: Identity,
    private readonly call: Call,
    private readonly transcript: Transcript,
  ) {
    this.signal = AbortSignal.any([call.signal, this.controller.signal]);
  }

  requestFailed(text: string): void {
    if (this.signal.aborted) return;
    const failed = explainApiError(this.identity, text);
    const { kind } = failed.failure;
    this.transcript.say(`A request failed: ${text}`);
    if (kind === 'rate-limit' || failed.failure.isOutage) this.call.onRetry?.(oneLine(text, 60));
    if (kind === 'rate-limit') this.call.onRateLimit();
    if (++this.failedInARow >= (kind === 'signed-out' ? MAX_REFUSALS : MAX_FAILED_REQUESTS)) this.giveUp(failed);
  }

  requestSucceeded(): void {
    this.failedInARow = 0;
  }

  giveUp(failed: Failed): void {
    if (this.signal.aborted) return;
    this.failure = failed;
    this.controller.abort();
  }
}
