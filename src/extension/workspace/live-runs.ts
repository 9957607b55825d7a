import { EventEmitter } from 'vscode';
import type { Problem } from '../../core/errors';
import { HEARTBEAT_MS, listRecords, type RunRecord } from '../../core/runs/record';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';

const RELOAD_DELAY_MS = 300;
const TELL_DELAY_MS = 100;

/** A repository's runs: this window's own as they go, and other processes' as they reach the disk. */
export class LiveRuns extends DisposableOwner {
  private readonly changed = this.own(new EventEmitter<void>());
  readonly onDidChange = this.changed.event;
  readonly reload = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.load()));
  problems: Problem[] = [];
  private stored: RunRecord[] = [];
  /** One run, and those that it starts as its stages. */
  private readonly ownRuns = new Map<string, RunRecord>();
  private readonly tell = this.own(new Coalesced(TELL_DELAY_MS, () => this.changed.fire()));
  // A process that is killed writes nothing more, so no watcher would tell.
  private readonly checkPulse = this.own(new Coalesced(HEARTBEAT_MS, () => this.reload.now()));

  constructor(private readonly root: string) {
    super();
  }

  /** Newest first. */
  get all(): RunRecord[] {
    const { ownRuns, stored } = this;
    if (!ownRuns.size) return stored;
    const unstored = [...ownRuns.values()].filter((run) => !stored.some(({ id }) => id === run.id));
    return [...unstored.reverse(), ...stored.map((run) => ownRuns.get(run.id) ?? run)];
  }

  /** The running one, or else the latest. */
  get current(): RunRecord | undefined {
    return this.all.find(({ state }) => state === 'running') ?? this.all[0];
  }

  currentOf(workflow: string): RunRecord | undefined {
    const runs = this.all.filter((run) => run.workflow === workflow);
    return runs.find(({ state }) => state === 'running') ?? runs[0];
  }

  isOwn({ id }: RunRecord): boolean {
    return this.ownRuns.has(id);
  }

  showOwn(record: RunRecord): void {
    this.ownRuns.set(record.id, record);
    this.tell.soon();
  }

  async endOwn(): Promise<void> {
    await this.reload.now();
    this.ownRuns.clear();
    this.changed.fire();
  }

  fileChanged(run: string | undefined): void {
    if (run !== undefined && this.ownRuns.has(run)) this.tell.soon();
    else this.reload.soon();
  }

  private async load(): Promise<void> {
    ({ runs: this.stored, problems: this.problems } = await listRecords(this.root));
    if (this.stored.some((run) => run.state === 'running' && !this.isOwn(run))) this.checkPulse.soon();
    this.changed.fire();
  }
}
