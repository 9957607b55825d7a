import type { TaskProgress } from '../../core/execute/execution';
import { describeExecution } from '../../core/execute/terminal-output';
import { STATE_ICONS, type Icon } from '../runs/icons';
import { runStatusLabel } from '../runs/labels';
import type { PlanView } from './panel-messages';

export const TASK_ICONS: Record<TaskProgress['state'], Icon> = {
  pending: STATE_ICONS.waiting,
  running: STATE_ICONS.running,
  ready: { icon: 'git-pull-request' },
  done: STATE_ICONS.passed,
  flagged: { icon: 'warning', color: 'plumbline.medium' },
  failed: STATE_ICONS.failed,
  blocked: { icon: 'circle-slash', color: 'descriptionForeground' },
  conflict: { icon: 'git-merge', color: 'plumbline.high' },
  undone: { icon: 'discard', color: 'descriptionForeground' },
};

/** Where a plan stands, for its panel and its row. */
export function planStatus({
  saved,
  execution,
  run,
}: Pick<PlanView, 'saved' | 'execution' | 'run'>): Icon & { text: string } {
  const progress = execution && describeExecution(execution);
  if (run?.state === 'running')
    return { ...STATE_ICONS.running, text: (run.workflow === 'execute' && progress) || runStatusLabel(run) };
  if (execution?.terminal) return { icon: 'terminal', text: `In the terminal: ${progress}` };
  if (!saved) return { ...STATE_ICONS.incomplete, text: 'No plan' };
  if (saved.approval === 'cancelled')
    return { icon: 'circle-slash', color: 'descriptionForeground', text: 'Cancelled' };
  if (saved.approval === 'waiting')
    return { icon: 'question', color: 'plumbline.low', text: 'Waiting for your approval' };
  if (!execution || !progress) return { icon: 'tasklist', text: 'Not started' };
  return {
    ...(execution.tests?.isBroken
      ? STATE_ICONS.failed
      : execution.tasks.every(({ state }) => state === 'done')
        ? STATE_ICONS.passed
        : STATE_ICONS.incomplete),
    text: progress,
  };
}
