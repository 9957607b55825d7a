import type { Disposable } from 'vscode';
import { messageOf } from '../core/errors';
import { log } from './log';

/** Work that a burst of events asks for. It runs once for the burst, and never overlaps itself. */
export class Coalesced implements Disposable {
  private timer?: NodeJS.Timeout;
  private latest = Promise.resolve();
  private queued?: Promise<void>;
  private isDisposed = false;

  constructor(
    private readonly delayMs: number,
    private readonly work: () => Promise<void> | void,
  ) {}

  soon(): void {
    this.timer ??= setTimeout(() => void this.now(), this.delayMs);
  }

  /** Resolves when a pass that began after this call has ended. */
  now(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const pass = async (): Promise<void> => {
      this.queued = undefined;
      if (!this.isDisposed) await this.work();
    };
    return (this.queued ??= this.latest =
      this.latest.then(pass).catch((error: unknown) => log().error(messageOf(error))));
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.timer);
  }
}
