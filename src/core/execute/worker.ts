import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { unique } from '../collections';
import { ignoredPaths, keepEdit, markStart } from '../edits/edit-start';
import { applyMerge, editBetween, mergeEdits, treeAfter } from '../git/merge';
import { snapshotWorkingTree } from '../git/snapshot';
import { addWorktrees, removeWorktrees } from '../git/worktrees';
import { filesOf, type PlanTask } from '../plan/plan';
import type { StepRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { oneLine } from '../text/plain';
import { closeAttempt, fingerprintsOf } from './attempt';
import { saveExecution, type Execution, type TaskProgress } from './execution';
import { describeProgress, stepOf } from './labels';
import { addEdit, currentEdits, judgeTask } from './task-edits';
import { describeAssignment } from './task-prompt';
import { changedFiles } from './terminal-output';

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
    const state = STEP_STATES[progress.state];
    const shown = this.run.record.steps.find(({ name }) => name === stepOf(progress));
    if (state && (state !== shown?.state || progress.state === 'flagged'))
      this.run.progress.update(stepOf(progress), { state, detail: describeProgress(progress) });
    await this.save();
  }

  save(): Promise<void> {
    this.saved = this.saved.then(() => this.run.save(() => saveExecution(this.run.root, this.execution)));
    return this.saved;
  }

  async workInPlace(task: PlanTask): Promise<void> {
    const { root } = this.run;
    const calls: string[] = [];
    const before = await fingerprintsOf(root, task);
    await this.update(task, { state: 'running', unapplied: undefined, ...(await markStart(root)), calls });
    const outcome = await this.ask(task, root, (activity) => {
      if (calls.includes(activity)) return;
      calls.push(activity);
      void this.save();
    });
    await closeAttempt(root, this.execution, task);
    const progress = this.progressOf(task.id);
    const after = await fingerprintsOf(root, task);
    const recorded = changedFiles({ edits: currentEdits(progress) });
    progress.unrecorded = filesOf(task).filter(
      (file) => before.get(file) !== after.get(file) && !recorded.includes(file),
    );
    for (const file of progress.unrecorded)
      this.run.progress.warn(`${task.id} changed ${file}, which no checkpoint holds, so that cannot be undone.`);
    await this.update(task, outcome.state === 'ready' ? { ...outcome, ...judgeTask(task, progress) } : outcome);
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
    const activity: string[] = [];
    const outcome = await this.ask(task, folder, (text) => activity.push(text));
    const [{ tree, heldOut }, ignored] = await Promise.all([snapshotWorkingTree(folder), ignoredPaths(folder)]);
    const unapplied = await editBetween(this.run.root, base, tree);
    await keepEdit(this.run.root, unapplied);
    // A test run leaves ignored files too, so only those that the agent named are worth a word.
    const written = ignored.filter((file) => activity.some((text) => text.includes(file)));
    for (const { file, reason } of [...heldOut, ...written.map((file) => ({ file, reason: 'ignored by git' }))])
      this.run.progress.warn(`${task.id} wrote ${file}, which was not carried over (${reason}).`);
    await this.update(task, { ...outcome, unapplied });
  }

  async apply(task: PlanTask): Promise<void> {
    const { root } = this.run;
    const progress = this.progressOf(task.id);
    const made = progress.unapplied!;
    const merge = await mergeEdits(root, [made], task.id);
    // The merged edit is saved first. After a kill it can be made again, whereas merging twice would nest its markers.
    const wasMerged = progress.conflicts !== undefined;
    const edit = wasMerged
      ? made
      : {
          before: merge.onto,
          after: await treeAfter(root, merge),
          files: unique([...made.files, ...merge.writes.keys()]),
        };
    const conflicts = [...(progress.conflicts ?? []), ...merge.conflicts];
    await keepEdit(root, edit);
    await this.update(task, { unapplied: edit, conflicts });
    await applyMerge(root, merge);
    addEdit(this.execution, progress, edit);
    await this.update(task, {
      unapplied: undefined,
      ...(conflicts.length ? { state: 'conflict' } : { ...judgeTask(task, progress), conflicts: undefined }),
    });
  }

  private async ask(
    task: PlanTask,
    cwd: string,
    onWritingCall: (text: string) => void,
  ): Promise<Pick<TaskProgress, 'state' | 'summary' | 'denied' | 'agent'>> {
    const denied: string[] = [];
    const result = await this.run.step({
      name: stepOf(this.progressOf(task.id)),
      role: 'implementation',
      context: this.context,
      task: describeAssignment(task, this.execution, { commands: this.commands, isApart: cwd !== this.run.root }),
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      access: 'write',
      cwd,
      commands: this.commands,
      // A saved reply would not bring its edits with it.
      salt: randomUUID(),
      onWritingCall,
      onDenied: (call) => denied.push(oneLine(call, 200)),
      summarize: ({ summary }) => oneLine(summary, 160),
    });
    if (result.kind === 'failed')
      return { state: this.run.isHalted ? 'pending' : 'failed', summary: result.reason, denied: unique(denied) };
    return {
      state: result.value.status === 'completed' ? 'ready' : 'failed',
      summary: result.value.summary,
      agent: result.agent,
      denied: unique(denied),
    };
  }
}
