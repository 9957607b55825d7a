import { TreeItem, TreeItemCollapsibleState } from 'vscode';
import type { TaskProgress } from '../../core/execute/execution';
import { describeProgress, STATE_NAMES } from '../../core/execute/labels';
import { nameOf, type PlanTask, type SavedPlan } from '../../core/plan/plan';
import type { RunRecord } from '../../core/runs/record';
import { oneLine, plain } from '../../core/text/plain';
import { commandLink, type PlanRef, type TaskRef } from '../commands';
import { themed } from '../runs/nodes';
import type { TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import { planStatus, TASK_ICONS } from './plan-status';

const { Collapsed, Expanded } = TreeItemCollapsibleState;

const isOfPlan = ({ workflow }: RunRecord): boolean => workflow === 'plan' || workflow === 'execute';

export function latestRunOf(repository: Repository, source: string): RunRecord | undefined {
  const run = repository.runs.all.find((run) => isOfPlan(run) && run.session === nameOf({ source }));
  return run && repository.isSuperseded(run) ? undefined : run;
}

/** One that waits for the user, is under way, or is the last that Plumbline worked on. The others are history. */
export function isCurrent(repository: Repository, { source, approval }: SavedPlan): boolean {
  const run = latestRunOf(repository, source);
  const isLatest = nameOf({ source }) === repository.runs.all.find(isOfPlan)?.session;
  if (approval === 'cancelled') return false;
  return (
    isLatest || approval === 'waiting' || run?.state === 'incomplete' || !!repository.executions.get(source)?.terminal
  );
}

export function planNode(repository: Repository, saved: SavedPlan): TreeNode & PlanRef {
  const plan = { root: repository.root, source: saved.source };
  const execution = repository.executions.get(saved.source);
  const run = latestRunOf(repository, saved.source);
  const item = (): TreeItem => {
    const { text, ...icon } = planStatus({ saved, execution, run });
    return Object.assign(
      new TreeItem(oneLine(saved.title), execution && isCurrent(repository, saved) ? Expanded : Collapsed),
      {
        description: text,
        tooltip: plain([saved.title, text, saved.source].join('\n')),
        iconPath: themed(icon),
        contextValue: 'plan',
        command: commandLink('Open', 'showPlan', plan),
      },
    );
  };
  // A plan that begins gets a new row, which starts unfolded.
  const key = `${saved.source} ${execution?.startedAt}`;
  return {
    ...plan,
    key,
    item,
    children: () =>
      saved.plan.tasks.map((task) =>
        taskNode(
          plan,
          task,
          execution?.tasks.find(({ id }) => id === task.id),
        ),
      ),
  };
}

function taskNode(plan: PlanRef, { id, title }: PlanTask, progress: TaskProgress | undefined): TreeNode & TaskRef {
  const ref = { ...plan, task: id };
  const hasEdits = !!progress?.edits.length;
  const state = progress && STATE_NAMES[progress.state];
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(`${id} ${title}`)), {
      description: state,
      tooltip: plain([`${id} ${title}`, state, progress && describeProgress(progress)].filter(Boolean).join('\n')),
      iconPath: themed(TASK_ICONS[progress?.state ?? 'pending']),
      contextValue: hasEdits ? 'plan-task edited' : 'plan-task',
      command: hasEdits ? commandLink('Show Changes', 'showTaskDiff', ref) : commandLink('Open', 'showPlan', plan),
    });
  return { ...ref, key: id, item };
}
