import { rm } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { conversationOf, EDITS_GROUP, type Checkpoint } from '../checkpoints/checkpoint';
import { latestExecutions, MAX_EXECUTIONS } from '../checkpoints/executions';
import { InputError } from '../errors';
import { NO_START } from '../execute/attempt';
import { executionName, isFinished, readExecution, saveExecution, type Execution } from '../execute/execution';
import { activateMode, deactivateModes } from '../mode-state/active-modes';
import { isModeName } from '../mode-state/modes';
import { nameOf } from '../plan/plan';
import { readPlan } from '../plan/reader';
import { markPlan } from '../plan/update-plan';
import { statePath } from '../store/paths';
import { setTaskStatus } from '../store/session-task';
import { listSessions } from '../store/sessions';
import { count } from '../text/format';
import { activeModes } from './work-state';

/** One step back to the state of a checkpoint. */
export interface StateChange {
  description: string;
  /** An InputError says why it cannot be made. */
  apply(): Promise<void>;
}

export async function stateChanges(root: string, checkpoint: Checkpoint): Promise<StateChange[]> {
  return [
    ...modeChanges(root, checkpoint),
    ...(await planChanges(root, checkpoint)),
    ...(await taskChanges(root, checkpoint)),
  ];
}

/** A mode with a process is a running workflow, which no state file can start or should end. */
function modeChanges(root: string, checkpoint: Checkpoint): StateChange[] {
  if (checkpoint.session_id === EDITS_GROUP) return [];
  const now = activeModes(root, conversationOf(checkpoint));
  const then = Object.values(checkpoint.mode_states);
  const ended = now.filter(
    ({ mode, conversation, pid }) =>
      !pid && !then.some((saved) => saved.mode === mode && saved.session_id === conversation),
  );
  const started = then.flatMap(({ mode, session_id: conversation, pid, task, phase, openWork }): StateChange[] => {
    if (pid || !conversation || !mode || !isModeName(mode)) return [];
    const current = now.find((state) => state.mode === mode && state.conversation === conversation);
    if (current && isDeepStrictEqual([current.task, current.phase, current.openWork], [task, phase, openWork]))
      return [];
    const apply = async (): Promise<void> => {
      const activation = await activateMode(root, mode, conversation, { task, phase, openWork });
      if (activation.kind === 'refused') throw new InputError(activation.message);
    };
    return [{ description: `${current ? 'Set back' : 'Start'} ${mode} in session ${conversation}`, apply }];
  });
  return [
    ...ended.map(({ mode, conversation, file }) => ({
      description: `Stop ${mode}${conversation ? ` in session ${conversation}` : ''}`,
      apply: async () => void (await deactivateModes(root, { file })),
    })),
    ...started,
  ];
}

/** Every plan that the checkpoint knows, and those that were begun after it. */
async function planChanges(root: string, { plan, executions, created_at }: Checkpoint): Promise<StateChange[]> {
  // With fewer than the limit, it knows every plan that had been begun.
  const isLater = ({ startedAt }: Record<string, unknown>): boolean =>
    executions!.length < MAX_EXECUTIONS || String(startedAt) > created_at;
  const later = executions ? (await latestExecutions(root)).filter(isLater) : [];
  const then = new Map<string, object | undefined>([
    ...later.map((execution) => [execution.plan, undefined] as const),
    ...(plan ? [[plan.source, plan.execution] as const] : []),
    ...(executions ?? []).map((execution) => [execution.plan, execution] as const),
  ]);
  const changes = await Promise.all([...then].map(([source, execution]) => planChange(root, source, execution)));
  return changes.flat();
}

async function planChange(root: string, source: string, execution: object | undefined): Promise<StateChange[]> {
  const saved = await readPlan(root, source).catch(() => undefined);
  if (!saved) return [];
  const then = execution && atRest(execution as Execution);
  const now = await readExecution(root, saved.source).catch(() => undefined);
  const asSaved = (execution?: Execution): unknown => execution && JSON.parse(JSON.stringify(atRest(execution)));
  if (isDeepStrictEqual(asSaved(then), asSaved(now))) return [];
  const done = then?.tasks.filter(isFinished).length ?? 0;
  const apply = async (): Promise<void> => {
    if (then) await saveExecution(root, then);
    else await rm(statePath(root, `${executionName(saved.source)}.json`), { force: true });
    if (saved.approval === 'approved')
      await markPlan(root, saved, !then ? 'pending' : done === then.tasks.length ? 'completed' : 'active');
  };
  return [{ description: `Set ${nameOf(saved)} to ${done} of ${count(saved.plan.tasks.length, 'task')} done`, apply }];
}

async function taskChanges(root: string, { workflow_session: then }: Checkpoint): Promise<StateChange[]> {
  if (!then) return [];
  const session = (await listSessions(root)).sessions.find(({ folder }) => folder === then.folder);
  return (session?.tasks ?? []).flatMap((task) => {
    const status = then.tasks[task.file];
    if (status === undefined || status === task.status) return [];
    return {
      description: `Set ${task.id} of ${session!.id} to ${status}`,
      apply: () => setTaskStatus(root, task, status),
    };
  });
}

/** The agents that were at work then are gone, and later edits must not be taken for theirs. */
function atRest(execution: Execution): Execution {
  const tasks = execution.tasks.map((task) => ({
    ...task,
    state: task.state === 'running' ? 'pending' : task.state,
    ...NO_START,
    uncaptured: undefined,
    calls: undefined,
  }));
  return { ...execution, terminal: undefined, tasks };
}
