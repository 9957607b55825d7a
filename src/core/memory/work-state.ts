import type { Checkpoint, WorkState } from '../checkpoints/checkpoint';
import { firstFree, unique } from '../collections';
import { listModes, modesOfConversation, type ModeState } from '../mode-state/active-modes';
import { filesOf, nameOf } from '../plan/plan';
import { count, formatPlace } from '../text/format';
import { oneLine } from '../text/plain';
import { readTodos, type Todo } from './claude-todos';
import { isUnfinished, readCurrentWork, tasksOf, type CurrentWork } from './current-work';

const MAX_ITEMS = 50;
const MAX_FINDINGS = 10;
const MAX_ITEM_LENGTH = 200;

/** The active modes of one conversation, or else of all. */
export function activeModes(root: string, conversation: string | undefined): ModeState[] {
  return conversation
    ? modesOfConversation(root, conversation)
    : listModes(root).modes.filter(({ status }) => status === 'active');
}

/** All that a checkpoint holds besides the files. */
export async function readWorkState(
  root: string,
  { conversation, transcript, like }: { conversation?: string; transcript?: string; like?: Checkpoint },
): Promise<WorkState> {
  const [work, todos] = await Promise.all([
    readCurrentWork(root, like),
    transcript ? readTodos(transcript).catch(() => []) : [],
  ]);
  const modes = activeModes(root, conversation);
  const tasks = [...todos, ...tasksOf(work)];
  const having = (status: Todo['status']): string[] =>
    tasks.flatMap((task) => (task.status === status ? task.title : []));
  const [pending, started, completed] = [having('pending'), having('in_progress'), having('completed')];
  return {
    workflow_state: {
      ...stageOf(work, modes),
      pending: brief([...started.map((title) => `${title} (in progress)`), ...pending]),
      completed: brief(completed),
    },
    mode_states: savedModes(modes),
    memory_context: memoryOf(work, modes),
    todo_summary: { pending: pending.length, in_progress: started.length, completed: completed.length },
    plan: work.plan && { source: work.plan.source, execution: work.execution },
    workflow_session: work.session && {
      folder: work.session.folder,
      tasks: Object.fromEntries(work.session.tasks.map(({ file, status }) => [file, status])),
    },
  };
}

function brief(items: string[]): string[] {
  return unique(items)
    .slice(0, MAX_ITEMS)
    .map((item) => oneLine(item, MAX_ITEM_LENGTH));
}

function stageOf({ run, plan, execution, session }: CurrentWork, [mode]: ModeState[]): { type: string; phase: string } {
  if (run && isUnfinished(run))
    return { type: run.workflow, phase: run.state === 'running' ? run.phase : 'incomplete' };
  if (plan && plan.own?.status !== 'completed')
    return execution ? { type: 'execute', phase: 'under way' } : { type: 'plan', phase: plan.approval };
  if (session) return { type: 'session', phase: session.status };
  if (mode) return { type: mode.mode, phase: mode.phase ?? 'active' };
  return run ? { type: run.workflow, phase: run.state } : { type: 'none', phase: 'idle' };
}

function savedModes(modes: ModeState[]): Checkpoint['mode_states'] {
  const saved: Checkpoint['mode_states'] = {};
  for (const { mode, conversation, activatedAt, task, phase, openWork, pid } of modes) {
    const key = firstFree(mode, (name) => name in saved);
    saved[key] = { mode, active: true, session_id: conversation, activatedAt, task, phase, openWork, pid };
  }
  return saved;
}

function memoryOf({ run, plan, session, findings }: CurrentWork, modes: ModeState[]): Checkpoint['memory_context'] {
  const answers = plan?.clarifications ?? [];
  const summary = [
    ...modes.map(({ mode, task }) => `Mode ${mode}${task ? `: ${task}` : ''}`),
    ...(plan ? [`Plan ${nameOf(plan)}: ${plan.title}`] : []),
    ...(session ? [`Session ${session.id}: ${session.title}`] : []),
    ...(run ? [`Last run: ${run.workflow}, ${run.state} (${run.title})`] : []),
    ...(findings.length ? [count(findings.length, 'open finding')] : []),
  ];
  return {
    summary: brief(summary).join('; '),
    keyEntities: brief([...(plan?.plan.tasks.flatMap(filesOf) ?? []), ...findings.flatMap(({ file }) => file ?? [])]),
    decisions: brief([
      ...(plan?.plan.approach ? [`Approach: ${plan.plan.approach}`] : []),
      ...answers.flatMap(({ question, answer, assumed }) => (assumed ? [] : `${question} ${answer}`)),
      ...(plan?.own?.feedback ?? []),
      ...(plan?.notes ? [plan.notes] : []),
    ]),
    openQuestions: brief([
      ...answers.flatMap(({ question, answer, assumed }) => (assumed ? `${question} (assumed: ${answer})` : [])),
      ...(run?.state === 'incomplete' ? run.reasons : []),
      ...findings
        .slice(0, MAX_FINDINGS)
        .map(({ severity, title, file, line }) => `Finding (${severity}) at ${formatPlace(file, line)}: ${title}`),
    ]),
  };
}
