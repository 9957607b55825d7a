import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { unique } from '../collections';
import { applyMerge, editBetween, mergeEdits } from '../git/merge';
import { snapshotWorkingTree } from '../git/snapshot';
import { SKIP_REASONS } from '../git/skip-rules';
import { addWorktrees, removeWorktrees } from '../git/worktrees';
import type { PlanTask } from '../plan/plan';
import { fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { list, paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { describePlanTask } from './brief';
import { addEdit, judge, keepEdit } from './edits';
import { isFinished, saveExecution, type Execution, type TaskProgress } from './execution';
import template from './task.md';
import { describeProgress, stepOf } from './wording';

const TIMEOUT_MS = 60 * 60_000;

const replySchema = z.object({
  status: z.enum(['completed', 'partial', 'failed']),
  summary: z.string().describe('What you changed, and what you checked. Two to five sentences.'),
});

/** Does single tasks, in the working tree or in worktrees, and keeps the execution's record true as it goes. */
export class Worker {
  private saved = Promise.resolve();

  constructor(
    private readonly run: Run,
    readonly execution: Execution,
    private readonly context: string,
    private readonly commands: string[],
  ) {}

  progressOf(id: string): TaskProgress {
    return this.execution.tasks.find((task) => task.id === id)!;
  }

  /** Also corrects the task's step, since a good reply does not yet mean a finished task. */
  async update(task: PlanTask, change: Partial<TaskProgress>): Promise<void> {
    const progress = Object.assign(this.progressOf(task.id), change);
    const state = isFinished(progress)
      ? 'done'
      : progress.state === 'blocked' || progress.state === 'pending'
        ? 'stopped'
        : progress.state === 'failed' || progress.state === 'conflict'
          ? 'failed'
          : undefined;
    const shown = this.run.record.steps.find(({ name }) => name === stepOf(task));
    if (state && (state !== shown?.state || progress.state === 'flagged'))
      this.run.progress.update(stepOf(task), { state, detail: describeProgress(progress) });
    await (this.saved = this.saved.then(() => this.run.save(() => saveExecution(this.run.root, this.execution))));
  }

  async workInPlace(task: PlanTask): Promise<void> {
    const { tree } = await snapshotWorkingTree(this.run.root);
    await keepEdit(this.run.root, { before: tree, after: tree, files: [] });
    await this.update(task, { state: 'running', began: tree });
    const outcome = await this.ask(task, this.run.root);
    await this.closeAttempt(task);
    await this.update(
      task,
      outcome.state === 'ready' ? { ...outcome, ...judge(task, this.progressOf(task.id)) } : outcome,
    );
  }

  /** Takes what has changed since an attempt in the working tree began for that attempt's work. */
  async closeAttempt({ id }: PlanTask): Promise<void> {
    const progress = this.progressOf(id);
    if (!progress.began) return;
    const edit = await editBetween(this.run.root, progress.began, (await snapshotWorkingTree(this.run.root)).tree);
    await keepEdit(this.run.root, edit);
    addEdit(this.execution, progress, edit);
    progress.began = undefined;
  }

  /** Leaves each finished task `ready`. */
  async workInWorktrees(tasks: PlanTask[]): Promise<void> {
    const { root } = this.run;
    const { tree } = await snapshotWorkingTree(root);
    try {
      const folders = await addWorktrees(
        root,
        tree,
        tasks.map(({ id }, i) => `${i + 1}-${id.replace(/[^\w-]/g, '_').slice(0, 30)}`),
      );
      const ended = await Promise.allSettled(tasks.map((task, i) => this.workIn(folders[i]!, task, tree)));
      for (const result of ended) if (result.status === 'rejected') throw result.reason;
    } finally {
      await removeWorktrees(root);
    }
  }

  private async workIn(folder: string, task: PlanTask, base: string): Promise<void> {
    await this.update(task, { state: 'running', unapplied: undefined });
    const outcome = await this.ask(task, folder);
    const { tree, heldOut } = await snapshotWorkingTree(folder);
    const unapplied = await editBetween(this.run.root, base, tree);
    await keepEdit(this.run.root, unapplied);
    for (const { file, reason } of heldOut.filter((held) => held.reason !== SKIP_REASONS.own))
      this.run.progress.warn(`${task.id} wrote ${file}, which was not carried over (${reason}).`);
    await this.update(task, { ...outcome, unapplied });
  }

  async apply(task: PlanTask): Promise<void> {
    const progress = this.progressOf(task.id);
    const edit = progress.unapplied!;
    const merge = await mergeEdits(this.run.root, [edit], task.id);
    await applyMerge(this.run.root, merge);
    addEdit(this.execution, progress, edit);
    const { conflicts } = merge;
    await this.update(task, {
      unapplied: undefined,
      ...(conflicts.length ? { state: 'conflict', conflicts } : judge(task, progress)),
    });
  }

  private async ask(task: PlanTask, cwd: string): Promise<Pick<TaskProgress, 'state' | 'summary' | 'denied'>> {
    const denied: string[] = [];
    const result = await this.run.step({
      name: stepOf(task),
      role: 'implementation',
      context: this.context,
      task: fill(template, {
        id: task.id,
        task: describePlanTask(task),
        earlier: this.describeEarlier(task),
        commands: this.describeCommands(cwd),
      }),
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      access: 'write',
      cwd,
      commands: this.commands,
      // A saved reply would not bring its edits with it.
      salt: randomUUID(),
      onDenied: (call) => denied.push(oneLine(call, 200)),
      summarize: ({ summary }) => oneLine(summary, 160),
    });
    if (result.kind === 'failed')
      return { state: this.run.isHalted ? 'pending' : 'failed', summary: result.reason, denied: unique(denied) };
    return {
      state: result.value.status === 'completed' ? 'ready' : 'failed',
      summary: result.value.summary,
      denied: unique(denied),
    };
  }

  private describeEarlier({ id }: PlanTask): string {
    const filesOf = ({ edits }: TaskProgress): string => unique(edits.flatMap(({ files }) => files)).join(', ');
    const own = this.progressOf(id);
    const finished = this.execution.tasks.filter((task) => task.id !== id && isFinished(task));
    return paragraphs(
      finished.length > 0 &&
        `Finished so far:\n${list(finished.map((task) => `${task.id} (changed ${filesOf(task) || 'nothing'}): ${task.summary ?? ''}`))}`,
      (!!own.summary || own.edits.length > 0) &&
        `An earlier attempt at this task did not finish. ${own.summary ?? ''} ${own.edits.length ? `Its edits are still in ${filesOf(own)}: check them, and go on from there.` : 'It left no edits.'}`,
    );
  }

  private describeCommands(cwd: string): string {
    const allowed = this.commands.length
      ? 'Where you are allowed to, run the tests that bear on your task before you finish.'
      : 'You may edit files, but run no command.';
    const apart =
      cwd === this.run.root
        ? ''
        : ' Your working folder is a separate checkout: edit only there. It lacks the files that git ignores, so a test may fail for want of them.';
    return `${allowed}${apart} If something is refused, do not look for a way round it.`;
  }
}
