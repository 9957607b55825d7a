import type { Environment } from '../agents/agent';
import type { AgentId } from '../agents/ids';
import { AGENTS } from '../agents/registry';
import { checkSetup, obstacleOf, type Machine } from '../agents/setup';
import { bypassShim, type CommandLine } from '../agents/shim';
import { InputError } from '../errors';
import { pathFilter } from '../git/scope';
import { isRunning } from '../pid';
import { markPlan } from '../plan/edits';
import { filesOf, type SavedPlan } from '../plan/plan';
import { wavesOf } from '../plan/waves';
import { refuseIfBusy } from '../runs/lifecycle';
import { fill, stepPrompt } from '../runs/prompt';
import { writeText } from '../store/files';
import { statePath } from '../store/paths';
import { paragraphs } from '../text/markdown';
import { changeSince, closeAttempt, markStart } from './attempt';
import { describePlanTask, planContext } from './brief';
import { isStillInConflict } from './conflicts';
import { judge, keepEdit, nextOrder } from './edits';
import {
  executionName,
  openExecution,
  readExecution,
  refuseIfDone,
  saveExecution,
  WORKFLOW,
  type Choices,
  type Execution,
} from './execution';
import { resolveExecutor } from './executor';
import template from './interactive.md';
import { describeProgress } from './wording';

export interface Handover extends CommandLine {
  agent: AgentId;
  env: Environment;
}

/** Takes the checkpoint and writes the brief. The host then starts the command in a terminal. */
export async function handOver(
  root: string,
  saved: SavedPlan,
  choices: Choices,
  machine: Machine,
  { agents, again, pid }: { agents?: string[]; again?: boolean; pid: number },
): Promise<Handover> {
  await refuseIfBusy(root, WORKFLOW);
  await refuseIfInTerminal(root, saved);
  const agent = await resolveExecutor(root, choices.executor ?? 'claude', saved.plan, machine, agents);
  const setup = await checkSetup(agent, machine, root);
  if (setup.kind !== 'found') throw new InputError(obstacleOf(setup));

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
    `${WORKFLOW}/interactive`,
    'Carry out the approved plan, and reply to the user in plain words.',
  );
  return {
    agent,
    env: setup.executable.env,
    ...bypassShim(setup.executable.path, AGENTS[agent].interactiveArguments(brief, prompt)),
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
    const verdict = judge(task, filesOf(task).length ? progress : { edits: [whole] });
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
