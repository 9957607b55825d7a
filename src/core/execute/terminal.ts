import { checkAgentSetup, setupProblem, type Machine } from '../agents/setup';
import { changeSince, keepEdit, markStart } from '../edits/edit-start';
import type { Handover } from '../edits/handover';
import { InputError } from '../errors';
import { pathFilter } from '../git/scope';
import { filesOf, type SavedPlan } from '../plan/plan';
import { markPlan } from '../plan/update-plan';
import { wavesOf } from '../plan/waves';
import { isRunning } from '../process/is-running';
import { bypassShim } from '../process/windows-shim';
import { refuseIfBusy } from '../runs/lifecycle';
import { fill, stepPrompt } from '../runs/prompt';
import { writeText } from '../store/files';
import { statePath } from '../store/paths';
import { paragraphs } from '../text/markdown';
import { closeAttempt } from './attempt';
import { isStillInConflict } from './conflicts';
import {
  executionName,
  openExecution,
  readExecution,
  refuseIfDone,
  saveExecution,
  type Execution,
  type ExecutionChoices,
} from './execution';
import { resolveExecutor } from './executor';
import template from './interactive.md';
import { describeProgress } from './labels';
import { describePlanTask, planContext } from './plan-context';
import { judgeTask, nextOrder } from './task-edits';

/** Takes the checkpoint and writes the brief. The host then starts the command in a terminal. */
export async function handOver(
  root: string,
  saved: SavedPlan,
  choices: ExecutionChoices,
  machine: Machine,
  { agents, again, pid }: { agents?: string[]; again?: boolean; pid: number },
): Promise<Handover> {
  await refuseIfBusy(root, 'execute');
  await refuseIfInTerminal(root, saved);
  const agent = await resolveExecutor(root, choices.executor ?? 'claude', saved.plan, machine, agents);
  const setup = await checkAgentSetup(agent, machine, root);
  if (setup.kind !== 'found') throw new InputError(setupProblem(setup));

  const execution = await openExecution(root, saved, choices, again);
  refuseIfDone(execution);
  for (const task of execution.tasks) {
    if (task.state === 'conflict' && (await isStillInConflict(root, task)))
      throw new InputError(describeProgress(task));
    if (task.state === 'ready')
      throw new InputError(`${task.id} is finished, but its edits have not been applied. Resume first.`);
  }
  for (const task of saved.plan.tasks) await closeAttempt(root, execution, task);
  const open = execution.tasks.filter(({ state }) => state !== 'done');
  const tasks = wavesOf(saved.plan.tasks)
    .flat()
    .filter(({ id }) => open.some((task) => task.id === id));
  const brief = statePath(root, `${executionName(saved.source)}.md`);
  for (const task of open)
    Object.assign(task, { state: 'pending', summary: undefined, unapplied: undefined, conflicts: undefined });
  await saveExecution(root, {
    ...execution,
    terminal: { ...(await markStart(root)), order: nextOrder(execution), tasks: tasks.map(({ id }) => id), pid },
  });
  await writeText(
    brief,
    paragraphs(
      await planContext(root, saved, { withProject: false }),
      fill(template, { tasks: tasks.map(describePlanTask).join('\n\n') }),
    ),
  );
  await markPlan(root, saved, 'active');
  const prompt = stepPrompt(
    'execute/interactive',
    'Carry out the approved plan, and reply to the user in plain words.',
  );
  return {
    agent,
    env: setup.executable.env,
    ...bypassShim(setup.executable.path, setup.agent.interactiveArguments(brief, prompt)),
  };
}

/** Two agents must not work on one plan. A session whose command was killed is closed instead. */
export async function refuseIfInTerminal(root: string, saved: SavedPlan): Promise<void> {
  const terminal = (await readExecution(root, saved.source))?.terminal;
  if (!terminal) return;
  if (isRunning(terminal.pid))
    throw new InputError('An agent is still at work on this plan in a terminal. End that first.');
  await observeTerminal(root, saved, { hasEnded: true });
}

/** An interactive agent reports nothing, so progress is read from the files. */
export async function observeTerminal(
  root: string,
  saved: SavedPlan,
  { hasEnded }: { hasEnded: boolean },
): Promise<Execution | undefined> {
  const execution = await readExecution(root, saved.source);
  const terminal = execution?.terminal;
  if (!execution || !terminal) return execution;
  const whole = { ...(await changeSince(root, terminal)), order: terminal.order };
  const claimed = new Set<string>();
  for (const progress of execution.tasks.filter(({ id }) => terminal.tasks.includes(id))) {
    const task = saved.plan.tasks.find(({ id }) => id === progress.id);
    const files = task && filesOf(task).length ? whole.files.filter(pathFilter(filesOf(task))) : [];
    for (const file of files) claimed.add(file);
    progress.edits = [
      ...progress.edits.filter(({ order }) => order !== whole.order),
      ...(files.length ? [{ ...whole, files }] : []),
    ];
    if (!task) continue;
    const verdict = judgeTask(task, filesOf(task).length ? progress : { edits: [whole] });
    const soFar = !files.length ? 'pending' : verdict.untouched?.length ? 'running' : 'done';
    Object.assign(progress, hasEnded ? verdict : { state: soFar });
  }
  const others = whole.files.filter((file) => !claimed.has(file));
  execution.unplanned = [
    ...execution.unplanned.filter(({ order }) => order !== whole.order),
    ...(others.length ? [{ ...whole, files: others }] : []),
  ];
  if (hasEnded) {
    execution.terminal = undefined;
    await keepEdit(root, whole);
    if (execution.tasks.every(({ state }) => state === 'done')) await markPlan(root, saved, 'completed');
  }
  await saveExecution(root, execution);
  return execution;
}
