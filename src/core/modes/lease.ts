import { watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import { InputError } from '../errors';
import {
  activateMode,
  deactivateModes,
  modesOfConversation,
  touchMode,
  type ModeDetails,
} from '../mode-state/active-modes';
import type { ModeName } from '../runs/workflows';

/** Holds the modes of workflows that no conversation started. It is no Claude session, so it binds none. */
export const NO_CONVERSATION = 'workflow';

const RENEW_MS = 60_000;

/** A workflow's hold on its mode's state. When anyone else ends that state, the workflow is cancelled. */
export class Lease {
  private readonly loss = new AbortController();
  readonly lost = this.loss.signal;
  private watcher?: FSWatcher;
  private told = { text: '', at: 0 };

  private constructor(
    private readonly root: string,
    private readonly mode: ModeName,
    readonly conversation: string,
  ) {}

  static async take(root: string, mode: ModeName, conversation: string, task: string): Promise<Lease> {
    const activation = await activateMode(root, mode, conversation, { task, phase: 'starting', pid: process.pid });
    if (activation.kind === 'refused') throw new InputError(activation.message);
    const lease = new Lease(root, mode, conversation);
    lease.watch(path.dirname(path.join(root, activation.state.file)));
    return lease;
  }

  /** Writes when there is news, and often enough that the mode does not expire. */
  async renew(details: ModeDetails): Promise<void> {
    const text = JSON.stringify(details);
    if (!this.check() || (text === this.told.text && Date.now() - this.told.at < RENEW_MS)) return;
    // A write that fails is made again with the run's next heartbeat.
    await touchMode(this.root, this.mode, this.conversation, details).then(
      () => (this.told = { text, at: Date.now() }),
      () => undefined,
    );
  }

  async release(): Promise<void> {
    this.watcher?.close();
    if (this.check()) await deactivateModes(this.root, { mode: this.mode, conversation: this.conversation });
  }

  private watch(folder: string): void {
    try {
      this.watcher = watch(folder, { persistent: false }, () => this.check()).on('error', () => this.check());
    } catch {
      // Where nothing can be watched, the next renewal notices a stop.
    }
    this.check();
  }

  private check(): boolean {
    const isHeld = modesOfConversation(this.root, this.conversation).some(
      ({ mode, pid }) => mode === this.mode && pid === process.pid,
    );
    if (!isHeld) this.loss.abort();
    return isHeld;
  }
}
