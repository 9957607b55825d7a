import type * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { checkpointWork } from '../memory/checkpoint-work';
import type { Host } from '../runs/host';
import { readRecord, type RunRecord, type StepRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { NO_SPEND, type Spend } from '../runs/usage';
import { capitalize } from '../text/format';
import type { Lease } from './lease';
import { Interruption, saveModeProgress, type ModeProgress } from './mode-progress';
import type { Approval, ModeHost, ModeRequest } from './request';

export interface Stage<T> {
  /** Unique within the mode's run. */
  name: string;
  phase: string;
  /** Of what it leaves for the stages after it. */
  schema: z.ZodType<T>;
  writes?: boolean;
  /** It calls no agent, so it can go ahead when the budget is spent. */
  isFree?: boolean;
  /** `unfinished` is the run that this stage had started before the mode was interrupted. */
  work(host: Host, options: RunOptions, unfinished: RunRecord | undefined): Promise<T>;
  summarize(result: T): string;
  /** For a stage with no run of its own to say so. */
  hasFailed?(result: T): boolean;
  /** What is left to do, as its run goes on. */
  openWork?(run: RunRecord | undefined): string[];
}

/** A mode's workflow at work: one run whose stages are other runs, under its budget and its state. */
export class ModeRun {
  readonly root: string;
  openWork: string[];
  private hasCheckpoint = false;
  private saved = Promise.resolve();

  constructor(
    readonly run: Run,
    readonly request: ModeRequest,
    readonly progress: ModeProgress,
    private readonly host: ModeHost,
    private readonly lease: Lease,
  ) {
    this.root = run.root;
    this.openWork = [run.record.title];
    run.progress.mirror = ({ id, phase }) => lease.renew({ run: id, phase, openWork: this.openWork });
  }

  async stage<T>(stage: Stage<T>): Promise<T> {
    const { run, progress } = this;
    let entry = progress.stages.find(({ name }) => name === stage.name);
    if (!entry) progress.stages.push((entry = { name: stage.name }));
    if (entry.result === undefined) {
      const halt = stage.isFree && !this.host.signal.aborted ? undefined : run.halted();
      if (halt) throw new Interruption(halt);
      this.openWork = stage.openWork?.(undefined) ?? this.openWork;
      run.phase(stage.phase);
      run.progress.note(`${capitalize(this.request.mode)}: ${stage.phase}.`);
      const result = await this.perform(stage, entry);
      Object.assign(entry, { result, hasFailed: stage.hasFailed?.(result) });
      await this.save();
    }
    const result = stage.schema.parse(entry.result);
    this.show(stage.name, { state: 'done', detail: stage.summarize(result) });
    return result;
  }

  async approval(stage: string, approval: Approval): Promise<void> {
    if (this.request.yes || this.progress.approved.includes(stage)) return;
    this.run.phase('waiting for approval');
    const isApproved = !this.host.signal.aborted && (await this.host.approve?.(approval));
    if (this.host.signal.aborted) throw new Interruption('Cancelled.');
    if (!isApproved) throw new Interruption(`It needs your approval to ${approval.action}.`, 'waiting');
    this.progress.approved.push(stage);
    await this.save();
  }

  /** A stage is a step of the mode's run. It has no agent of its own, so it is not narrated as one. */
  show(stage: string, change: Partial<StepRecord>): StepRecord {
    const { steps } = this.run.record;
    const name = `${this.request.mode}/${stage}`;
    let step = steps.find((each) => each.name === name);
    if (!step) steps.push((step = { name, state: 'waiting', passedOver: [], spend: NO_SPEND }));
    Object.assign(step, change);
    this.run.progress.changed();
    return step;
  }

  save(): Promise<void> {
    const { root, run, progress } = this;
    return (this.saved = this.saved.then(
      async () => void (await run.save(() => saveModeProgress(root, run.id, progress))),
    ));
  }

  private async perform<T>(stage: Stage<T>, entry: ModeProgress['stages'][number]): Promise<T> {
    this.show(stage.name, { state: 'running', startedAt: new Date().toISOString() });
    try {
      if (stage.writes) await this.checkpoint();
      const earlier = entry.run ? await readRecord(this.root, entry.run) : undefined;
      const unfinished = earlier?.state === 'incomplete' ? earlier : undefined;
      return await stage.work(this.hostFor(stage, entry), this.run.record.options, unfinished);
    } catch (error) {
      // What one stage refuses is no fault of the request, and the stages before it have been paid for.
      if (!(error instanceof Interruption || error instanceof InputError)) throw error;
      this.show(stage.name, { state: 'stopped', detail: error.message });
      throw new Interruption(error.message);
    }
  }

  private async checkpoint(): Promise<void> {
    if (this.hasCheckpoint) return;
    await this.run.progress.flush();
    const label = `Before ${this.request.mode}: ${this.run.record.title}`;
    const { id } = await checkpointWork(this.root, {
      trigger: 'mode-switch',
      conversation: this.lease.conversation,
      label,
    });
    this.hasCheckpoint = true;
    this.progress.checkpoint ??= id;
    await this.save();
  }

  /** Whatever a stage's runs spend, and warn of, is the mode's too. */
  private hostFor<T>(stage: Stage<T>, entry: ModeProgress['stages'][number]): Host {
    const { run, host } = this;
    const counted = new Map<string, Spend>();
    const follow = (child: RunRecord): void => {
      if (!counted.size) {
        entry.run = child.id;
        void this.save();
      }
      const before = counted.get(child.id) ?? child.spend;
      counted.set(child.id, child.spend);
      if (child.id === entry.run) this.openWork = stage.openWork?.(child) ?? this.openWork;
      run.record.warnings.push(...child.warnings.filter((warning) => !run.record.warnings.includes(warning)));
      run.record.spend = withGrowth(run.record.spend, before, child.spend);
      const step = this.show(stage.name, {});
      step.spend = withGrowth(step.spend, before, child.spend);
    };
    return {
      ...host,
      parent: { id: run.id, branch: run.record.branch, halted: () => run.halted() },
      onEvent: (event) => {
        if (event.type === 'record') follow(event.record);
        host.onEvent(event);
      },
    };
  }
}

/** A stage's run that is incomplete ends the mode there, so that a resume takes it up. */
export function requireComplete<T extends { record: RunRecord }>(result: T): T {
  if (result.record.state === 'incomplete') throw new Interruption(result.record.reasons.join('\n'));
  return result;
}

function withGrowth(total: Spend, before: Spend, now: Spend): Spend {
  const grown = { ...total };
  for (const key of Object.keys(NO_SPEND) as (keyof Spend)[])
    grown[key] = Math.round((total[key] + now[key] - before[key]) * 1e8) / 1e8;
  return grown;
}
