import { existsSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { readConfig } from '../config';
import { InputError } from '../errors';
import { hasConflictMarkers } from '../git/merge';
import { removeWorktrees } from '../git/worktrees';
import { markPlan } from '../plan/edits';
import { nameOf, type PlanTask, type SavedPlan } from '../plan/plan';
import { readPlan } from '../plan/reader';
import { batchesOf, wavesOf } from '../plan/waves';
import type { Host } from '../runs/host';
import { refuseIfBusy, resumeRun, startRun } from '../runs/lifecycle';
import type { Outcome, RunOptions, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { readInside } from '../store/files';
import { readState } from '../store/state';
import { planContext } from './brief';
import { judge } from './edits';
import {
  isFinished,
  openExecution,
  readExecution,
  refuseIfDone,
  saveExecution,
  WORKFLOW,
  type Choices,
  type Execution,
  type TaskProgress,
} from './execution';
import { resolveExecutor } from './executor';
import { detectTestCommand } from './test-command';
import { Worker } from './worker';

const inputSchema = z.object({ source: z.string(), notes: z.string(), commands: z.array(z.string()) });
type Input = z.infer<typeof inputSchema>;

export interface ExecutionResult {
  outcome: Outcome;
  record: RunRecord;
  saved: SavedPlan;
  execution: Execution;
}

export interface ExecutionRequest extends Choices {
  /** Instead of the team's list, or the test command. */
  commands?: string[];
  /** Also the tasks that are done. */
  again?: boolean;
}

export async function allowedCommands(root: string): Promise<string[]> {
  const configured = (await readConfig(root)).execute.commands;
  return configured ?? [await detectTestCommand(root)].filter((command) => command !== undefined);
}

export async function startExecution(
  root: string,
  saved: SavedPlan,
  { commands, again, ...choices }: ExecutionRequest,
  host: Host,
  options: RunOptions,
): Promise<ExecutionResult> {
  const [{ team }] = await Promise.all([readConfig(root), refuseIfBusy(root, WORKFLOW)]);
  const execution = await openExecution(root, saved, choices, again);
  refuseIfDone(execution);
  const agent = choices.executor && (await resolveExecutor(root, choices.executor, saved.plan, host, options.agents));
  const implementation = {
    ...options.roles?.implementation,
    agents: [options.agents?.find((entry) => entry.split(':')[0] === agent) ?? agent!],
  };
  const chosen = agent ? { ...options, roles: { ...options.roles, implementation } } : options;
  const input = { source: saved.source, notes: saved.notes, commands: commands ?? (await allowedCommands(root)) };
  const start = {
    workflow: WORKFLOW,
    title: saved.title,
    session: nameOf(saved),
    snapshot: execution.checkpoint,
    options: chosen,
  };
  const run = await startRun(root, host, team, start, input);
  return run.guard(() => execute(run, saved, execution, input));
}

export async function resumeExecution(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<ExecutionResult> {
  const [{ team }, input] = await Promise.all([
    readConfig(root),
    readState(root, `runs/${record.id}/input.json`, inputSchema),
  ]);
  if (!input)
    throw new InputError(
      `The input of ${record.id} is gone, so it cannot be resumed. Execute the plan again: finished tasks are kept.`,
    );
  const saved = { ...(await readPlan(root, input.source)), notes: input.notes };
  const { way = 'unattended', check = 'none', executor, checkAgent } = (await readExecution(root, saved.source)) ?? {};
  const execution = await openExecution(root, saved, { way, check, executor, checkAgent });
  // Agents that are named now replace the executor that was chosen then.
  const run = await resumeRun(root, host, team, record, options.agents ? { roles: {}, ...options } : options);
  return run.guard(() => execute(run, saved, execution, input));
}

async function execute(
  run: Run,
  saved: SavedPlan,
  execution: Execution,
  { commands }: Input,
): Promise<ExecutionResult> {
  const { root } = run;
  run.phase('executing');
  await Promise.all([saveExecution(root, execution), markPlan(root, saved, 'active'), removeWorktrees(root)]);
  const worker = new Worker(run, execution, await planContext(root, saved, { withProject: true }), commands);
  for (const task of saved.plan.tasks) await recover(run, worker, task);

  const isParallel = execution.way === 'parallel' && run.concurrency > 1;
  const isStopped = (): boolean => execution.tasks.some(({ state }) => state === 'conflict');
  for (const batch of wavesOf(saved.plan.tasks).flatMap((wave) =>
    isParallel ? batchesOf(wave) : wave.map((task) => [task]),
  )) {
    if (isStopped()) break;
    const due = await dueOf(worker, batch);
    if (due.length > 1 && !run.isHalted) await worker.workInWorktrees(due);
    else for (const task of due) await worker.workInPlace(task);
    for (const task of batch)
      if (worker.progressOf(task.id).state === 'ready' && !isStopped()) await worker.apply(task);
  }

  const isDone = execution.tasks.every(({ state }) => state === 'done');
  if (isDone) await run.save(() => markPlan(root, saved, 'completed'));
  return { outcome: await run.finish(isDone ? 'passed' : 'failed'), record: run.record, saved, execution };
}

/** Settles what an earlier run left open: an attempt that was cut off, or a conflict that the user may have resolved. */
async function recover(run: Run, worker: Worker, task: PlanTask): Promise<void> {
  const progress = worker.progressOf(task.id);
  await worker.closeAttempt(task);
  if (progress.state === 'conflict')
    await worker.update(
      task,
      (await isStillInConflict(run.root, progress)) ? {} : { ...judge(task, progress), conflicts: undefined },
    );
  else if (progress.state !== 'done' && progress.state !== 'ready') progress.state = 'pending';
}

async function isStillInConflict(root: string, { conflicts = [] }: TaskProgress): Promise<boolean> {
  const open = conflicts.map(async ({ file, beside }) =>
    beside
      ? existsSync(path.join(root, beside))
      : hasConflictMarkers((await readInside(root, file).catch(() => '')) ?? ''),
  );
  return (await Promise.all(open)).includes(true);
}

/** A task that did not finish holds up only those that depend on it. */
async function dueOf(worker: Worker, batch: PlanTask[]): Promise<PlanTask[]> {
  const due: PlanTask[] = [];
  for (const task of batch.filter(({ id }) => worker.progressOf(id).state === 'pending')) {
    const awaited = task.depends_on.filter((id) => !isFinished(worker.progressOf(id)));
    if (awaited.length)
      await worker.update(task, { state: 'blocked', summary: `${task.id} waits for ${awaited.join(', ')}.` });
    else due.push(task);
  }
  return due;
}
