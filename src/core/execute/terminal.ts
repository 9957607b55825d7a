import type { Machine } from '../agents/setup';
import { keepEdits, readAuthorship } from '../edits/authorship';
import type { EditStart } from '../edits/edit-start';
import { endHandover, handOverFiles, type Handover } from '../edits/handover';
import { InputError } from '../errors';
import { pathFilter } from '../git/path-filter';
import { filesOf, type SavedPlan } from '../plan/plan';
import { markPlan } from '../plan/update-plan';
import { wavesOf } from '../plan/waves';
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
import { activityOf, describeProgress } from './labels';
import { describePlanTask, planContext } from './plan-context';
import { judgeTask, nextOrder } from './task-edits';

/** The host then starts the command in a terminal, and calls `endTerminal` when that has ended. */
export async function handOver(
  root: string,
  saved: SavedPlan,
  choices: ExecutionChoices,
  machine: Machine,
  { agents, again }: { agents?: string[]; again?: boolean },
): Promise<Handover> {
  const agent = await resolveExecutor(root, choices.executor ?? 'claude', saved.plan, machine, agents);
  const prompt = stepPrompt(
    'execute/interactive',
    'Carry out the approved plan, and reply to the user in plain words.',
  );
  const prepare = async (start: EditStart): Promise<{ brief: string; prompt: string }> => ({
    brief: await openTerminal(root, saved, choices, start, again),
    prompt,
  });
  return handOverFiles(root, { agent, machine, activity: activityOf(saved), prepare });
}

/** Returns the brief's path. */
async function openTerminal(
  root: string,
  saved: SavedPlan,
  choices: ExecutionChoices,
  start: EditStart,
  again?: boolean,
): Promise<string> {
  await closeTerminal(root, saved);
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
    terminal: { ...start, order: nextOrder(execution), tasks: tasks.map(({ id }) => id), pid: process.pid },
  });
  await writeText(
    brief,
    paragraphs(
      await planContext(root, saved, { withProject: false }),
      fill(template, { tasks: tasks.map(describePlanTask).join('\n\n') }),
    ),
  );
  await markPlan(root, saved, 'active');
  return brief;
}

export function endTerminal(root: string, saved: SavedPlan): Promise<Execution | undefined> {
  return observeTerminal(root, saved, { hasEnded: true }).finally(() => endHandover(root));
}

/** For the working tree's writer: a terminal that is still on record then is one whose command was killed. */
export async function closeTerminal(root: string, saved: SavedPlan): Promise<void> {
  await observeTerminal(root, saved, { hasEnded: true });
}

/** Progress is read from the files. What can be undone is read from the agent's own log. */
export async function observeTerminal(
  root: string,
  saved: SavedPlan,
  { hasEnded }: { hasEnded: boolean },
): Promise<Execution | undefined> {
  const execution = await readExecution(root, saved.source);
  const terminal = execution?.terminal;
  if (!execution || !terminal) return execution;
  const { edit, others } = await readAuthorship(root, terminal);
  const { order } = terminal;
  const withOwn = (edits: Execution['unplanned'], files: string[]): Execution['unplanned'] => [
    ...edits.filter((earlier) => earlier.order !== order),
    ...(files.length ? [{ ...edit, files, order }] : []),
  ];
  const claimed = new Set<string>();
  for (const progress of execution.tasks.filter(({ id }) => terminal.tasks.includes(id))) {
    const task = saved.plan.tasks.find(({ id }) => id === progress.id);
    const isPlanned = task && filesOf(task).length ? pathFilter(filesOf(task)) : () => false;
    const [files, unrecorded] = [edit.files.filter(isPlanned), others.files.filter(isPlanned)];
    for (const file of files) claimed.add(file);
    progress.edits = withOwn(progress.edits, files);
    Object.assign(progress, { unrecorded, unproven: unrecorded.length ? { ...others, files: unrecorded } : undefined });
    if (!task) continue;
    const verdict = judgeTask(
      task,
      filesOf(task).length ? progress : { edits: withOwn([], edit.files), unrecorded: others.files },
    );
    const soFar = !files.length && !unrecorded.length ? 'pending' : verdict.untouched?.length ? 'running' : 'done';
    Object.assign(progress, hasEnded ? verdict : { state: soFar });
  }
  execution.unplanned = withOwn(
    execution.unplanned,
    edit.files.filter((file) => !claimed.has(file)),
  );
  if (hasEnded) {
    execution.terminal = undefined;
    await keepEdits(root, edit, others);
    if (execution.tasks.every(({ state }) => state === 'done')) await markPlan(root, saved, 'completed');
  }
  await saveExecution(root, execution);
  return execution;
}
