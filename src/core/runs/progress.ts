import type { Usage } from '../agents/agent';
import type { AgentId } from '../agents/ids';
import type { Host } from './host';
import { appendToLedger, type LedgerEntry } from './ledger';
import { HEARTBEAT_MS, saveRecord, type RunRecord, type StepRecord } from './record';
import { addCall, NO_SPEND } from './usage';

const SAVE_DELAY_MS = 250;

/** Keeps a run's record current: told to the host at once, and on disk a moment later for other processes. */
export class Progress {
  /** Also writes a workflow's own progress file whenever the record is saved. */
  mirror?: (record: RunRecord) => Promise<void>;
  private writes = Promise.resolve();
  private pendingSave?: NodeJS.Timeout;
  private readonly heartbeat = setInterval(() => this.changed(), HEARTBEAT_MS).unref();

  constructor(
    private readonly root: string,
    readonly record: RunRecord,
    private readonly host: Host,
    private readonly onWriteError: (error: unknown) => void,
  ) {}

  private step(name: string): StepRecord {
    let step = this.record.steps.find((candidate) => candidate.name === name);
    if (!step) this.record.steps.push((step = { name, state: 'waiting', passedOver: [], spend: NO_SPEND }));
    return step;
  }

  update(name: string, change: Partial<StepRecord>): void {
    this.host.onEvent({ type: 'step', step: Object.assign(this.step(name), change) });
    this.changed();
  }

  activity(name: string, text: string): void {
    this.step(name).detail = text;
    this.host.onEvent({ type: 'activity', step: name, text });
    this.changed();
  }

  charge(entry: LedgerEntry, usage: Usage | undefined): void {
    const step = this.step(entry.step);
    step.spend = addCall(step.spend, usage);
    this.record.spend = addCall(this.record.spend, usage);
    this.write(() => appendToLedger(this.root, this.record.id, { ...entry, ...usage }));
    this.changed();
  }

  passOver(name: string, agent: AgentId, reason: string, how: 'called' | 'not called'): void {
    this.step(name).passedOver.push({ agent, reason });
    if (how === 'called') return;
    const entry: LedgerEntry = {
      step: name,
      agent,
      startedAt: new Date().toISOString(),
      durationMs: 0,
      result: 'skipped',
      reason,
    };
    this.write(() => appendToLedger(this.root, this.record.id, entry));
  }

  note(text: string): void {
    this.host.onEvent({ type: 'note', text });
  }

  warn(text: string): void {
    if (this.record.warnings.includes(text)) return;
    this.record.warnings.push(text);
    this.host.onEvent({ type: 'warning', text });
  }

  changed(): void {
    this.host.onEvent({ type: 'record', record: this.record });
    this.pendingSave ??= setTimeout(() => this.save(), SAVE_DELAY_MS);
  }

  private save(): void {
    clearTimeout(this.pendingSave);
    this.pendingSave = undefined;
    this.write(() => saveRecord(this.root, this.record));
    this.write(async () => this.mirror?.(this.record));
  }

  private write(work: () => Promise<void>): void {
    this.writes = this.writes.then(work).catch(this.onWriteError);
  }

  /** Resolves when everything so far is on disk, or has failed to get there. */
  flush(): Promise<void> {
    this.save();
    return this.writes;
  }

  async close(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.flush();
    this.host.onEvent({ type: 'record', record: this.record });
  }
}
