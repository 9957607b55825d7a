import * as z from 'zod';
import { unique } from '../collections';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { dropLog } from '../edits/edit-start';
import { withWriter, type Writer } from '../edits/writer';
import { filesEditedBy } from '../git/edit';
import { removeWorktrees } from '../git/worktrees';
import { filesOf, nameOf, type PlanTask, type SavedPlan } from '../plan/plan';
import { readPlan } from '../plan/reader';
import { markPlan } from '../plan/update-plan';
import { parallelBatchesOf, wavesOf } from '../plan/waves';
import { allowedCommands } from '../project-tests/allowed-commands';
import { chooseTests, testChoiceSchema } from '../project-tests/suites';
import { Tester } from '../project-tests/tester';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun, type NewRun } from '../runs/lifecycle';
import type { Outcome, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { closeAttempt, tasksNeedingWorkingTree } from './attempt';
import { isStillInConflict } from './conflicts';
import {
  isFinished,
  openExecution,
  readExecution,
  refuseIfDone,
  saveExecution,
  type Execution,
  type ExecutionChoices,
  type TaskProgress,
} from './execution';
import { resolveExecutor } from './executor';
import { activityOf } from './labels';
import { awaitsReview, reviewBatch } from './peer-review';
import { planContext } from './plan-context';
import { currentEdits, judgeTask } from './task-edits';
import { closeTerminal } from './terminal';
import { Worker } from './worker';

const inputSchema = z.object({
  source: z.string(),
  notes: z.string(),
  commands: z.array(z.string()),
  peerReview: z.boolean().optional(),
  tests: testChoiceSchema.optional(),
  isTestedLater: z.boolean().optional(),
});
type Input = z.infer<typeof inputSchema>;
type Readiness = (task: TaskProgress) => boolean;

export interface ExecutionResult {
  outcome: Outcome;
  record: RunRecord;
  saved: SavedPlan;
  execution: Execution;
}

export interface ExecutionRequest extends ExecutionChoices {
  /** Instead of the team's list, or the test command. */
  commands?: string[];
  /** Also the tasks that are done. */
  again?: boolean;
  /** Another agent reviews each task, which is revised before those that depend on it start. */
  peerReview?: boolean;
  /** The caller runs the tests itself afterwards. */
  isTestedLater?: boolean;
}

export function startExecution(
  root: string,
  saved: SavedPlan,
  request: ExecutionRequest,
  host: Host,
  options: RunOptions,
): Promise<ExecutionResult> {
  return withWriter(root, { activity: activityOf(saved), branch: host.parent?.branch }, (writer) =>
    begin(writer, saved, request, host, options),
  );
}

async function begin(
  writer: Writer,
  saved: SavedPlan,
  { commands, again, peerReview, isTestedLater, ...choices }: ExecutionRequest,
  host: Host,
  options: RunOptions,
): Promise<ExecutionResult> {
  const { root } = writer;
  const [{ team }, tests] = await Promise.all([readConfig(root), chooseTests(root), closeTerminal(root, saved)]);
  const execution = await openExecution(root, saved, choices, again);
  if (!(peerReview && execution.tasks.some(awaitsReview))) refuseIfDone(execution);
  // A resume leaves a flagged task alone. To start the plan anew is to ask for another try.
  for (const task of execution.tasks) if (task.state === 'flagged') task.state = 'pending';
  await writer.checkpoint();
  const agent = choices.executor && (await resolveExecutor(root, choices.executor, saved.plan, host, options.agents));
  const chosen = agent ? withExecutor(options, agent) : options;
  const { source, notes } = saved;
  const input = {
    source,
    notes,
    commands: commands ?? (await commandsForPlan(root, saved)),
    peerReview,
    tests,
    isTestedLater,
  };
  const start: NewRun = {
    workflow: 'execute',
    title: saved.title,
    session: nameOf(saved),
    snapshot: execution.checkpoint,
    options: chosen,
  };
  const run = await startRun(root, host, team, start, input);
  return run.guard(() => execute(run, host, writer, saved, execution, input));
}

/** What its agents may run, unless the user names other commands. */
export function commandsForPlan(root: string, { plan }: SavedPlan): Promise<string[]> {
  return allowedCommands(root, plan.tasks.flatMap(filesOf));
}

function withExecutor(options: RunOptions, agent: string): RunOptions {
  const entry = options.agents?.find((each) => each.split(':')[0] === agent) ?? agent;
  const implementation = { ...options.roles?.implementation, agents: [entry] };
  return { ...options, roles: { ...options.roles, implementation } };
}

export async function resumeExecution(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<ExecutionResult> {
  const [{ team }, input] = await Promise.all([
    readConfig(root),
    readInput(root, record, inputSchema, 'Execute the plan again: finished tasks are kept.'),
  ]);
  const saved = { ...(await readPlan(root, input.source)), notes: input.notes };
  return withWriter(root, { activity: activityOf(saved), branch: record.branch }, async (writer) => {
    await closeTerminal(root, saved);
    const {
      way = 'unattended',
      check = 'none',
      executor,
      checkAgent,
    } = (await readExecution(root, saved.source)) ?? {};
    const execution = await openExecution(root, saved, { way, check, executor, checkAgent });
    await writer.checkpoint();
    // Agents that are named now replace the executor that was chosen then.
    const run = await resumeRun(root, host, team, record, options.agents ? { roles: {}, ...options } : options);
    return run.guard(() => execute(run, host, writer, saved, execution, input));
  });
}

async function execute(
  run: Run,
  host: Host,
  writer: Writer,
  saved: SavedPlan,
  execution: Execution,
  { commands, peerReview, tests, isTestedLater }: Input,
): Promise<ExecutionResult> {
  const { root } = run;
  await Promise.all([saveExecution(root, execution), markPlan(root, saved, 'active'), removeWorktrees(root)]);
  const context = await planContext(root, saved, { withProject: true });
  const planned = saved.plan.tasks.flatMap(filesOf);
  const tester = new Tester(run, host, tests, (execution.baselines ??= {}), commands);
  const worker = new Worker(run, execution, planned, { writer, tester, context, commands });
  for (const task of saved.plan.tasks) await recover(run, worker, task);
  await tester.learnBaseline(planned, execution.checkpoint);
  run.phase('executing');

  const isParallel = execution.way === 'parallel' && run.concurrency > 1;
  const batches = wavesOf(saved.plan.tasks).flatMap((wave) =>
    isParallel ? parallelBatchesOf(wave) : wave.map((task) => [task]),
  );
  const canBuildOn = (task: TaskProgress): boolean => isFinished(task) && !(peerReview && awaitsReview(task));
  for (const batch of batches) {
    if (hasConflict(execution)) break;
    do await workOn(run, worker, batch, canBuildOn);
    while (peerReview && !hasConflict(execution) && (await reviewBatch(run, worker, batch, context)));
  }

  if (tests && !isTestedLater && !run.isHalted && !hasConflict(execution)) await testEdits(worker, tester);
  const isDone = execution.tasks.every((task) => task.state === 'done' && canBuildOn(task));
  if (isDone) await run.save(() => markPlan(root, saved, 'completed'));
  return {
    outcome: await run.finish(isDone && !execution.tests?.isBroken ? 'passed' : 'failed'),
    record: run.record,
    saved,
    execution,
  };
}

/** In the working tree, with all tasks' edits together, whatever each agent said of its own. */
async function testEdits(worker: Worker, tester: Tester): Promise<void> {
  const { execution } = worker;
  const files = unique(
    execution.tasks.flatMap((task) => [...filesEditedBy(currentEdits(task)), ...(task.unrecorded ?? [])]),
  );
  if (!files.length) return;
  const trial = await tester.trial('execute/test', files);
  if (trial.kind !== 'cancelled') execution.tests = { note: trial.note, isBroken: trial.kind === 'broke' };
  await worker.save();
}

function hasConflict({ tasks }: Execution): boolean {
  return tasks.some(({ state }) => state === 'conflict');
}

async function workOn(run: Run, worker: Worker, batch: PlanTask[], canBuildOn: Readiness): Promise<void> {
  const due = await dueOf(worker, batch, canBuildOn);
  const inPlace = due.length > 1 && !run.isHalted ? await tasksNeedingWorkingTree(run.root, due) : due;
  const apart = due.filter((task) => !inPlace.includes(task));
  const hasWorkedApart =
    apart.length > 0 && !(await worker.obstacleToWorktrees()) && (await worker.workInWorktrees(apart));
  if (apart.length && !hasWorkedApart)
    run.progress.note(`These tasks work in turn, because ${await worker.obstacleToWorktrees()}.`);
  for (const task of hasWorkedApart ? inPlace : due) {
    if (run.isHalted) await worker.update(task, { state: 'pending', summary: run.halted() });
    else await worker.workInPlace(task);
  }
  for (const task of batch)
    if (worker.progressOf(task.id).state === 'ready' && !hasConflict(worker.execution)) await worker.apply(task);
}

/** Settles what an earlier run left open: an attempt that was cut off, or a conflict that the user may have resolved. */
async function recover(run: Run, worker: Worker, task: PlanTask): Promise<void> {
  const progress = worker.progressOf(task.id);
  const { log } = progress;
  await closeAttempt(run.root, worker.execution, task);
  if (log && (await worker.save())) await dropLog(run.root, { log });
  if (progress.state === 'conflict') {
    const isOpen = await isStillInConflict(run.root, progress);
    await worker.update(task, isOpen ? {} : { ...judgeTask(task, progress), conflicts: undefined });
  } else if (!isFinished(progress) && progress.state !== 'ready') {
    // Being held up was no attempt, and the agent must not be told of one.
    if (progress.state === 'blocked') progress.summary = undefined;
    progress.state = 'pending';
  }
}

/** A task that did not finish holds up only those that depend on it. */
async function dueOf(worker: Worker, batch: PlanTask[], canBuildOn: Readiness): Promise<PlanTask[]> {
  const due: PlanTask[] = [];
  for (const task of batch.filter(({ id }) => worker.progressOf(id).state === 'pending')) {
    const awaited = task.depends_on.filter((id) => !canBuildOn(worker.progressOf(id)));
    if (awaited.length)
      await worker.update(task, { state: 'blocked', summary: `${task.id} waits for ${awaited.join(', ')}.` });
    else due.push(task);
  }
  return due;
}
