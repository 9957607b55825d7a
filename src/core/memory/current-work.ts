import type { Checkpoint } from '../checkpoints/checkpoint';
import { isFinished, readExecution, type Execution } from '../execute/execution';
import { isUnresolved, type FindingView } from '../findings/view';
import { nameOf, type SavedPlan } from '../plan/plan';
import { readPlan } from '../plan/reader';
import type { RunRecord } from '../runs/record';
import { isActive, type Session } from '../store/sessions';
import type { Todo } from './claude-todos';
import { readProjectHistory } from './entries';

const CLOSED_TASKS = new Set(['container', 'skipped', 'cancelled']);

/** What the project is in the middle of. */
export interface CurrentWork {
  /** The running one, or else the latest. */
  run?: RunRecord;
  plan?: SavedPlan;
  execution?: Execution;
  session?: Session;
  /** The unresolved ones, the most severe first. */
  findings: FindingView[];
}

/** What is damaged is left out, since the files are worth a checkpoint without it. */
export async function readCurrentWork(root: string, like?: Checkpoint): Promise<CurrentWork> {
  const { runs, plans, sessions, findings } = await readProjectHistory(root);
  const run = runs.find(({ state }) => state === 'running') ?? runs[0];
  const plan =
    (like?.plan && (await readPlan(root, like.plan.source).catch(() => undefined))) ??
    plans.find((saved) => nameOf(saved) === run?.session && saved.approval !== 'cancelled') ??
    plans.find(({ own }) => own?.status === 'pending' || own?.status === 'active');
  const active = sessions.filter(isActive);
  return {
    run,
    plan,
    execution: plan && (await readExecution(root, plan.source).catch(() => undefined)),
    session:
      sessions.find(({ folder }) => folder === like?.workflow_session?.folder) ??
      active.find(({ id, tasks }) => id === run?.session && tasks.length) ??
      active.find(hasOpenTasks),
    findings: findings.filter(isUnresolved),
  };
}

function hasOpenTasks(session: Session): boolean {
  return tasksOfSession(session).some(({ status }) => status !== 'completed');
}

function tasksOfSession({ tasks }: Session): Todo[] {
  return tasks
    .filter(({ status }) => !CLOSED_TASKS.has(status))
    .map(({ id, title, status }) => ({
      title: title === id ? id : `${id} ${title}`,
      status:
        status === 'completed' ? status : status === 'active' || status === 'in_progress' ? 'in_progress' : 'pending',
    }));
}

/** The tasks of the plan and of the session. With neither, the steps of an unfinished run. */
export function tasksOf({ run, plan, execution, session }: CurrentWork): Todo[] {
  const planned = (plan?.plan.tasks ?? []).map(({ id, title }): Todo => {
    const { state = 'pending' } = execution?.tasks.find((task) => task.id === id) ?? {};
    const status = isFinished({ state }) ? 'completed' : state === 'running' ? 'in_progress' : 'pending';
    return { title: `${id} ${title}`, status };
  });
  const tasks = [...planned, ...(session ? tasksOfSession(session) : [])];
  if (tasks.length || !run || !isUnfinished(run)) return tasks;
  return run.steps.map(({ name, state }) => ({
    title: name,
    status: state === 'done' ? 'completed' : state === 'running' ? 'in_progress' : 'pending',
  }));
}

export function isUnfinished({ state }: RunRecord): boolean {
  return state === 'running' || state === 'incomplete';
}
