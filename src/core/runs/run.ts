import { setMaxListeners } from 'node:events';
import { realpath } from 'node:fs/promises';
import { readDenyRules, type DenyRules } from '../access/deny-rules';
import type { Agent } from '../agents/agent';
import { chainFor } from '../agents/chain';
import type { AgentId, Role } from '../agents/ids';
import { unique } from '../collections';
import type { RunOptions } from '../config/run-options';
import { codeOf, messageOf } from '../errors';
import { withFilesAt } from '../git/export-tree';
import { git } from '../git/git';
import { digest } from '../text/digest';
import { formatCost } from '../text/format';
import { VERSION } from '../version';
import { takeRoster } from './agent-precheck';
import { askChain, type Dispatch, type Ready } from './fallback';
import type { Host, Question } from './host';
import { findInJournal, readJournal, writeJournal, type JournalEntry } from './journal';
import { ModelChoice } from './model-choice';
import { Outages } from './outages';
import { Progress } from './progress';
import { pruneRuns } from './prune';
import { runningHere, stopUnfinished, type Outcome, type RunRecord } from './record';
import { Scheduler } from './scheduler';
import type { Done, Step, StepResult } from './step';
import { mainRoleOf } from './workflows';

const DEFAULT_CONCURRENCY = 7;

/** One pass of a workflow. It calls agents, saves each finished step at once, and knows how it ended. */
export class Run {
  readonly progress: Progress;
  readonly concurrency: number;
  readonly budget?: number;
  private readonly optionalSteps = new Set<string>();
  private readonly dispatch: Dispatch;
  private readonly spentBefore: number;
  private readonly startedAt = Date.now();
  private readonly stopping = new AbortController();
  private stoppedFor?: string;
  private denied?: Promise<DenyRules>;
  private readonly announced = new Set<AgentId>();

  constructor(
    readonly root: string,
    readonly record: RunRecord,
    private readonly host: Host,
    team: RunOptions[],
  ) {
    const layers = [record.options, ...team];
    this.budget = layers.find((layer) => layer.budget)?.budget;
    this.concurrency = layers.find((layer) => layer.concurrency)?.concurrency ?? DEFAULT_CONCURRENCY;
    this.spentBefore = record.spend.costUsd;
    this.progress = new Progress(root, record, host, (error) => this.stopForWriteError(error));
    const signal = AbortSignal.any([host.signal, this.stopping.signal]);
    setMaxListeners(0, signal);
    this.dispatch = {
      root,
      signal,
      choices: { personal: record.options, team },
      roster: takeRoster(root, host),
      scheduler: new Scheduler(this.concurrency),
      progress: this.progress,
      models: new ModelChoice(this.progress),
      outages: new Outages(host.env, this.progress, signal),
      denied: () => (this.denied ??= readDenyRules(root, host.env)),
      announce: (agent, model) => this.announce(agent, model),
      halted: () => this.halted(),
    };
  }

  get id(): string {
    return this.record.id;
  }

  /** Cancelled, out of budget or unable to save: no further call will start. */
  get isHalted(): boolean {
    return this.halted() !== undefined;
  }

  /** Begins with a line on the account and model that will be used. A stage leaves that to its mode. */
  async introduced(): Promise<this> {
    const { choices, roster, models } = this.dispatch;
    const {
      links: [link],
      named,
    } = chainFor(mainRoleOf(this.record.workflow), choices);
    if (this.host.parent) this.announced.add(link!.agent);
    // Whatever goes wrong here is met again, and told, by the first step.
    else if (named || link!.agent === 'claude') {
      const agent = await roster.availability(link!.agent, named).catch(() => undefined);
      if (agent?.kind === 'ready')
        this.announce(agent, (models.pick(link!, agent.inspection) as { model?: string }).model);
    }
    return this;
  }

  private announce({ adapter, inspection: { signIn, account, provider } }: Ready, model?: string): void {
    if (this.announced.has(adapter.id)) return;
    this.announced.add(adapter.id);
    const paidBy = [signIn === 'signed-in' && account, provider].filter(Boolean).join(', ');
    this.progress.note(`Using ${adapter.label}${paidBy && ` (${paidBy})`} with ${model ?? 'its default model'}.`);
  }

  async ask(question: Question): Promise<number | undefined> {
    return this.host.ask?.(question);
  }

  phase(name: string): void {
    this.record.phase = name;
    this.progress.changed();
  }

  /** Never rejects: a step that cannot be done comes back as failed, and makes the run incomplete. */
  async step<T>(step: Step<T>): Promise<StepResult<T>> {
    const key = digest(step.name, step.context, step.task, step.salt ?? '');
    if (step.isOptional) this.optionalSteps.add(step.name);
    const earlier = this.record.steps.find(({ name }) => name === step.name);
    if (earlier?.state !== 'done')
      this.progress.update(step.name, { state: 'waiting', detail: undefined, passedOver: [] });

    const isUpgraded = step.hasFixedInput && earlier?.state === 'done' && this.record.version !== VERSION;
    const saved =
      (await readJournal(this.root, key)) ?? (isUpgraded ? await findInJournal(this.root, earlier) : undefined);
    if (saved && step.schema.safeParse(saved.value).success) return this.finishStep(step, key, saved, true);

    return this.dispatch.scheduler.schedule(async () => {
      const result = await askChain(this.dispatch, step).catch((error: unknown) => ({
        kind: 'failed' as const,
        reason: messageOf(error),
      }));
      if (result.kind !== 'answered') {
        this.progress.update(step.name, { state: result.kind, detail: result.reason });
        return { kind: 'failed', step: step.name, reason: result.reason };
      }
      await this.save(() => writeJournal(this.root, key, result.entry));
      const done = this.finishStep(step, key, result.entry, false);
      // A resume never comes back to a step whose result was applied, so the record must have it first.
      await this.progress.flush();
      return done;
    });
  }

  private finishStep<T>(step: Step<T>, key: string, entry: JournalEntry, reused: boolean): Done<T> {
    const value = step.schema.parse(entry.value);
    const { agent, model, durationMs } = entry;
    this.progress.update(step.name, {
      state: 'done',
      agent,
      model,
      durationMs,
      reused,
      detail: step.summarize?.(value),
    });
    if (this.budget && this.record.spend.unpricedCalls)
      this.progress.warn('The budget does not count calls whose CLI reports no cost.');
    return { ...entry, kind: 'done', key, value };
  }

  /** A write that fails stops further spending, but not the run: what was found still reaches the user. */
  save(write: () => Promise<unknown>): Promise<boolean> {
    return write().then(
      () => true,
      (error: unknown) => (this.stopForWriteError(error), false),
    );
  }

  stopForWriteError(error: unknown): void {
    const isFull = [error, (error as Error | undefined)?.cause].some((each) => codeOf(each) === 'ENOSPC');
    const remedy = isFull ? 'Free some space, then resume.' : 'Fix that, then resume.';
    this.stoppedFor ??= `Results could not be saved. ${messageOf(error).replace(/\.?$/, '.')} ${remedy}`;
  }

  /** Ends the calls that are under way, too. */
  stop(reason: string): void {
    this.stoppedFor ??= reason;
    this.stopping.abort();
  }

  /** The agent that a step of this role would be put to first. */
  async firstAgent(role: Role): Promise<Agent | undefined> {
    const { links, named } = chainFor(role, this.dispatch.choices);
    for (const { agent } of links) {
      const availability = await this.dispatch.roster.availability(agent, named);
      if (availability.kind === 'ready') return availability.adapter;
    }
    return undefined;
  }

  halted(): string | undefined {
    if (this.host.signal.aborted) return 'Cancelled.';
    if (this.stoppedFor) return this.stoppedFor;
    if (this.host.parent) return this.host.parent.halted();
    if (this.budget === undefined || this.record.spend.costUsd - this.spentBefore < this.budget) return undefined;
    return `The budget of ${formatCost(this.budget)} is spent. Resuming allows the same amount again.`;
  }

  /** Everything that keeps this run from being complete. */
  get reasons(): string[] {
    const unfinished = this.record.steps.filter(
      ({ name, state }) => state !== 'done' && !(state === 'failed' && this.optionalSteps.has(name)),
    );
    return unique([
      ...(this.stoppedFor ? [this.stoppedFor] : []),
      ...unfinished.map(({ detail }) => detail ?? 'A step did not finish.'),
    ]);
  }

  /** Whatever the workflow throws, the run is not left looking as if it still ran. */
  async guard<T>(workflow: () => Promise<T>): Promise<T> {
    const { revision } = this.record;
    try {
      return await (revision
        ? withFilesAt(this.root, revision.to, (folder) => this.readingFrom(folder, workflow))
        : workflow());
    } catch (error) {
      await this.finish({ error });
      throw error;
    }
  }

  /** Agents read the files as they are in that change, from a copy. */
  private async readingFrom<T>(folder: string, workflow: () => Promise<T>): Promise<T> {
    await git(folder, ['init', '--quiet']);
    this.dispatch.root = await realpath(folder);
    return workflow();
  }

  /** Ends the run. The gate decides only when every step was done and saved. */
  async finish(gate: 'passed' | 'failed' | { error: unknown }, phase = 'complete'): Promise<Outcome> {
    await this.progress.flush();
    const { record } = this;
    const settle = (): Outcome => {
      record.reasons = typeof gate === 'string' ? this.reasons : [messageOf(gate.error)];
      return (record.state = record.reasons.length || typeof gate !== 'string' ? 'incomplete' : gate);
    };
    settle();
    Object.assign(record, {
      phase,
      durationMs: record.durationMs + Date.now() - this.startedAt,
      steps: stopUnfinished(record.steps),
    });
    await this.progress.close();
    runningHere.delete(record.id);
    // Tidying up is no part of the result, and the next run tries again.
    if (!record.parent) await pruneRuns(this.root).catch(() => undefined);
    return settle();
  }
}
