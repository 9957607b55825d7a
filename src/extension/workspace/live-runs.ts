import { EventEmitter } from 'vscode';
import type { Problem } from '../../core/errors';
import { HEARTBEAT_MS, listRecords, type RunRecord } from '../../core/runs/record';
import { Coalesced } from '../coalesced';
import { Owner } from '../owner';

const RELOAD_DELAY_MS = 300;
const TELL_DELAY_MS = 100;

/** A repository's runs: this window's own as they go, and other processes' as they reach the disk. */
export class LiveRuns extends Owner {
  private readonly changed = this.own(new EventEmitter<void>());
  readonly onDidChange = this.changed.event;
  readonly reload = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.load()));
  problems: Problem[] = [];
  private stored: RunRecord[] = [];
  private ownRun?: RunRecord;
  private readonly tell = this.own(new Coalesced(TELL_DELAY_MS, () => this.changed.fire()));
  // A process that is killed writes nothing more, so no watcher would tell.
  private readonly checkPulse = this.own(new Coalesced(HEARTBEAT_MS, () => this.reload.now()));

  constructor(private readonly root: string) {
    super();
  }

  /** Newest first. */
  get all(): RunRecord[] {
    const { ownRun, stored } = this;
    if (!ownRun) return stored;
    return stored.some(({ id }) => id === ownRun.id)
      ? stored.map((run) => (run.id === ownRun.id ? ownRun : run))
      : [ownRun, ...stored];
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
    return this.ownRun?.id === id;
  }

  showOwn(record: RunRecord): void {
    this.ownRun = record;
    this.tell.soon();
  }

  async endOwn(): Promise<void> {
    await this.reload.now();
    this.ownRun = undefined;
    this.changed.fire();
  }

  fileChanged(run: string | undefined): void {
    if (run !== undefined && run === this.ownRun?.id) this.tell.soon();
    else this.reload.soon();
  }

  private async load(): Promise<void> {
    ({ runs: this.stored, problems: this.problems } = await listRecords(this.root));
    if (this.stored.some((run) => run.state === 'running' && !this.isOwn(run))) this.checkPulse.soon();
    this.changed.fire();
  }
}
