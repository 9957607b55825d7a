import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { unique } from '../collections';
import { editWithAgent, stopIfHeadMoved } from '../edits/agent-edit';
import { keepEdits } from '../edits/authorship';
import { obstacleToCheckout } from '../edits/checkout-obstacles';
import { dropLog } from '../edits/edit-start';
import { storeChanges } from '../edits/file-version';
import { mergeEdits } from '../edits/merge';
import { CheckoutFailed, IGNORED, withCheckouts, type PrivateCheckout } from '../edits/private-checkout';
import type { Workplace } from '../edits/workplace';
import type { Writer } from '../edits/writer';
import { filesOf, type PlanTask } from '../plan/plan';
import type { Tester } from '../project-tests/tester';
import type { StepRecord } from '../runs/record';
import type { Run } from '../runs/run';
import type { Step, StepResult } from '../runs/step';
import { relativeTo } from '../store/paths';
import { oneLine } from '../text/plain';
import { recordAttempt, tasksNeedingWorkingTree } from './attempt';
import { saveExecution, type Execution, type TaskProgress } from './execution';
import { describeProgress, stepOf } from './labels';
import { addEdit, judgeTask } from './task-edits';
import { describeAssignment } from './task-prompt';

const TIMEOUT_MS = 60 * 60_000;

const STEP_STATES: Partial<Record<TaskProgress['state'], StepRecord['state']>> = {
  done: 'done',
  flagged: 'done',
  pending: 'stopped',
  blocked: 'stopped',
  failed: 'failed',
  conflict: 'failed',
};

const replySchema = z.object({
  status: z.enum(['completed', 'partial', 'failed']),
  summary: z.string().describe('What you changed, and what you checked. Two to five sentences.'),
});

type Reply = z.infer<typeof replySchema>;
type TaskOutcome = Pick<TaskProgress, 'state' | 'summary' | 'denied' | 'agent'>;

export interface WorkerTools {
  writer: Writer;
  tester: Tester;
  /** What every task's agent is told. */
  context: string;
  commands: string[];
}

/** Does single tasks, in the working tree or in worktrees, and keeps the execution's record true as it goes. */
export class Worker {
  private saved = Promise.resolve(true);
  private obstacle?: Promise<string | undefined>;

  constructor(
    private readonly run: Run,
    readonly execution: Execution,
    private readonly plannedFiles: string[],
    private readonly tools: WorkerTools,
  ) {}

  progressOf(id: string): TaskProgress {
    return this.execution.tasks.find((task) => task.id === id)!;
  }

  /** Also corrects the task's step, since a good reply does not yet mean a finished task. */
  async update(task: PlanTask, change: Partial<TaskProgress>): Promise<boolean> {
    const progress = Object.assign(this.progressOf(task.id), change);
    const state = STEP_STATES[progress.state];
    const shown = this.run.record.steps.find(({ name }) => name === stepOf(progress));
    if (state && (state !== shown?.state || progress.state === 'flagged'))
      this.run.progress.update(stepOf(progress), { state, detail: describeProgress(progress) });
    return this.save();
  }

  save(): Promise<boolean> {
    this.saved = this.saved.then(() => this.run.save(() => saveExecution(this.run.root, this.execution)));
    return this.saved;
  }

  /** Why tasks cannot work in worktrees, if there is a reason. */
  obstacleToWorktrees(): Promise<string | undefined> {
    const { commands, tester } = this.tools;
    return (this.obstacle ??= obstacleToCheckout(this.run.root, this.plannedFiles, commands, tester));
  }

  async workInPlace(task: PlanTask): Promise<void> {
    const { run, execution } = this;
    const progress = this.progressOf(task.id);
    const denied: string[] = [];
    const { suites } = await this.tools.tester.suitesFor(filesOf(task));
    const edited = await editWithAgent(this.tools.writer, run, {
      step: (isApart) => this.stepFor(task, { suites, isApart }, denied),
      onStart: (start) => this.update(task, { state: 'running', unapplied: undefined, ...start }),
      obstacle: async () =>
        (await tasksNeedingWorkingTree(run.root, [task])).length
          ? 'it plans a file that git leaves out'
          : this.obstacleToWorktrees(),
    });
    const { log } = progress;
    await recordAttempt(run.root, execution, task, edited);
    if (progress.unrecorded?.length)
      run.progress.warn(
        `${task.id} may have changed ${progress.unrecorded.join(', ')}. Its part cannot be shown, so that cannot be undone.`,
      );
    const outcome = { ...this.outcomeOf(edited.result, denied), unapplied: edited.waiting };
    const isIn = outcome.state === 'ready' && !edited.waiting;
    if (await this.update(task, isIn ? { ...outcome, ...judgeTask(task, progress) } : outcome))
      await dropLog(run.root, { log });
  }

  /** Leaves each finished task `ready`. False when git could make no worktree, and nothing was done. */
  async workInWorktrees(tasks: PlanTask[]): Promise<boolean> {
    const names = tasks.map(({ id }, i) => `${i + 1}-${id.replace(/[^\w-]/g, '_').slice(0, 30)}`);
    try {
      const ended = await withCheckouts(this.run.root, names, (checkouts) =>
        Promise.allSettled(tasks.map((task, i) => this.workIn(checkouts[i]!, task))),
      );
      for (const result of ended) if (result.status === 'rejected') throw result.reason;
      return true;
    } catch (error) {
      if (!(error instanceof CheckoutFailed)) throw error;
      this.obstacle = Promise.resolve(error.message);
      return false;
    }
  }

  private async workIn(checkout: PrivateCheckout, task: PlanTask): Promise<void> {
    await this.update(task, { state: 'running', unapplied: undefined });
    const [denied, written]: [string[], string[]] = [[], []];
    const { suites } = await this.tools.tester.suitesFor(filesOf(task));
    const result = await this.run.step({
      ...this.stepFor(task, { suites, isApart: true }, denied),
      cwd: checkout.folder,
      onWrite: ({ file }) => written.push(relativeTo(checkout.folder, file) ?? file),
    });
    const { edit, dropped } = await checkout.readEdit();
    // A test run leaves ignored files too, so only those that the agent wrote are worth a word.
    for (const { file, reason } of dropped)
      if (reason !== IGNORED || written.some((each) => each.startsWith(file)))
        this.run.progress.warn(`${task.id} wrote ${file}, which was not carried over (${reason}).`);
    await this.update(task, { ...this.outcomeOf(result, denied), unapplied: edit });
  }

  async apply(task: PlanTask): Promise<void> {
    const { run } = this;
    const progress = this.progressOf(task.id);
    if (await stopIfHeadMoved(this.tools.writer, run)) return;
    const made = progress.unapplied!;
    const merge = await mergeEdits(run.root, [made], task.id);
    // The merged edit is saved first. After a kill it can be made again, whereas merging twice would nest its markers.
    const isFinal = progress.conflicts !== undefined || (made.isExact && !merge.conflicts.length);
    const edit = isFinal ? made : await storeChanges(run.root, merge.writes);
    edit.files = unique([...made.files, ...edit.files]);
    const earlier = progress.conflicts;
    const conflicts = [...(earlier ?? []), ...merge.conflicts];
    await keepEdits(run.root, edit);
    if (!(await this.update(task, { unapplied: edit, conflicts }))) return;
    if (!(await run.save(() => this.tools.writer.write(merge.writes))))
      return void (await this.update(task, { unapplied: made, conflicts: earlier }));
    addEdit(this.execution, progress, edit);
    await this.update(task, {
      unapplied: undefined,
      ...(conflicts.length ? { state: 'conflict' } : { ...judgeTask(task, progress), conflicts: undefined }),
    });
  }

  private stepFor(task: PlanTask, place: Omit<Workplace, 'commands'>, denied: string[]): Step<Reply> {
    const { context, commands } = this.tools;
    return {
      name: stepOf(this.progressOf(task.id)),
      role: 'implementation',
      context,
      task: describeAssignment(task, this.execution, { ...place, commands }),
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      access: 'write',
      commands,
      // A saved reply would not bring its edits with it.
      salt: randomUUID(),
      onDenied: (call) => denied.push(oneLine(call, 200)),
      summarize: ({ summary }) => oneLine(summary, 160),
    };
  }

  private outcomeOf(result: StepResult<Reply>, denied: string[]): TaskOutcome {
    if (result.kind === 'failed')
      return { state: this.run.isHalted ? 'pending' : 'failed', summary: result.reason, denied: unique(denied) };
    const { status, summary } = result.value;
    return { state: status === 'completed' ? 'ready' : 'failed', summary, agent: result.agent, denied: unique(denied) };
  }
}
