import { env, ThemeIcon, TreeItem, TreeItemCollapsibleState } from 'vscode';
import type { ModeState } from '../../core/mode-state/active-modes';
import { MODES } from '../../core/mode-state/modes';
import { describeOwner, describeStatus } from '../../core/modes/labels';
import { ENDING_NAMES, type ModeEnding, type ModeProgress } from '../../core/modes/mode-progress';
import { shortName } from '../../core/runs/narration';
import type { RunRecord, StepRecord } from '../../core/runs/record';
import { describeSpend } from '../../core/runs/usage';
import type { ModeName } from '../../core/runs/workflows';
import { capitalize } from '../../core/text/format';
import { oneLine, plain } from '../../core/text/plain';
import { commandLink } from '../commands';
import type { RunRef } from '../refs';
import { STATE_ICONS } from '../runs/icons';
import { formatMoment, runStatusLabel } from '../runs/labels';
import { themed } from '../runs/nodes';
import type { TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import type { ModeRef } from './arguments';
import { ENDING_ICONS, MODE_ICONS } from './icons';
import type { ProjectModes } from './live-modes';

const MAX_OPEN_ROWS = 50;
const { Collapsed, Expanded, None } = TreeItemCollapsibleState;

/** Short enough for a side bar of the usual width. The tooltip has the whole description. */
const SUMMARIES: Record<ModeName, string> = {
  autopilot: 'Task to code, unattended',
  pipeline: 'You approve each stage',
  swarm: 'Tasks in parallel',
  team: 'Agents review each other',
  ultrawork: 'Work until tests pass',
  ultraqa: 'Test, review, fix, repeat',
  ralph: 'Research, with no edits',
};

/** A run's own account of its end, unless it has been resumed or cut off since. */
function endingOf({ state }: RunRecord, progress: ModeProgress | undefined): ModeEnding | undefined {
  return state === 'running' ? undefined : progress?.ending;
}

export function modeRunStatus(run: RunRecord, progress: ModeProgress | undefined): string {
  const ending = endingOf(run, progress);
  return (ending ? ENDING_NAMES[ending.kind] : runStatusLabel(run)).toLowerCase();
}

/** A mode, with its latest run and each session that has it. */
export function modeNode(repository: Repository, mode: ModeName, project: ProjectModes): TreeNode & ModeRef {
  const run = repository.runs.currentOf(mode);
  const progress = run && project.courses[run.id];
  const isRunning = run?.state === 'running';
  const states = project.states.filter((state) => state.mode === mode);
  const active = states.filter(({ status }) => status === 'active');
  const children = [
    ...(run ? [modeRunNode(repository, run, progress)] : []),
    ...states
      .filter(({ status, pid }) => !(isRunning && pid && status === 'active'))
      .map((state) => stateNode(repository, state)),
  ];
  const shown = active[0] ?? states[0];
  const statusText =
    run && (isRunning || (run.state === 'incomplete' && !active.length))
      ? modeRunStatus(run, progress)
      : shown && `${describeStatus(shown)} · ${describeOwner(shown, { isShort: true })}`;
  const item = (): TreeItem =>
    Object.assign(new TreeItem(capitalize(mode), !children.length ? None : run && statusText ? Expanded : Collapsed), {
      description: oneLine(statusText ?? SUMMARIES[mode]),
      tooltip: `${capitalize(mode)}${statusText ? ` (${oneLine(statusText)})` : ''}: ${MODES[mode].description}.${MODES[mode].exclusive ? ' No other exclusive mode can run beside it.' : ''}`,
      iconPath: isRunning
        ? themed(STATE_ICONS.running)
        : themed({ icon: MODE_ICONS[mode], color: active.length ? 'plumbline.passed' : undefined }),
      contextValue: `mode ${active.length ? 'active' : states.length ? 'stale' : 'idle'}`,
    });
  // A new run gets a new row, which starts unfolded and stays so when the run has ended.
  return { key: `${mode} ${run?.id}`, root: repository.root, mode, item, children: () => children };
}

function stateNode({ root }: Repository, state: ModeState): TreeNode & ModeRef {
  const { mode, file, status, task, openWork = [], note, lastActivityAt } = state;
  const item = (): TreeItem =>
    Object.assign(new TreeItem(capitalize(describeOwner(state, { isShort: true }))), {
      description: oneLine([describeStatus(state), task].filter(Boolean).join(' · '), 100),
      tooltip: plain(
        [
          `${capitalize(status)}, for ${describeOwner(state)}`,
          task,
          ...openWork.map((work) => `Open: ${work}`),
          note,
          `Last activity: ${formatMoment(lastActivityAt, env.language)}`,
        ]
          .filter(Boolean)
          .join('\n'),
      ),
      iconPath: new ThemeIcon(status === 'active' ? 'comment-discussion' : 'history'),
      contextValue: `mode-state ${status}`,
    });
  return { key: file, root, mode, file, item };
}

function modeRunNode(repository: Repository, run: RunRecord, progress: ModeProgress | undefined): TreeNode & RunRef {
  const { root, runs } = repository;
  const ending = endingOf(run, progress);
  const open = ending?.open.slice(0, MAX_OPEN_ROWS) ?? [];
  const item = (): TreeItem =>
    // Also before its first stage: a row that was once a leaf stays folded.
    Object.assign(new TreeItem(oneLine(run.title, 60), Expanded), {
      description: `${modeRunStatus(run, progress)} · ${formatMoment(run.startedAt, env.language)}`,
      tooltip: plain(
        [run.title, ending?.summary ?? run.reasons.join('\n'), capitalize(describeSpend(run.spend))]
          .filter(Boolean)
          .join('\n'),
      ),
      iconPath: themed(ending ? ENDING_ICONS[ending.kind] : STATE_ICONS[run.state]),
      contextValue:
        ending?.kind === 'waiting' ? 'mode-run waiting' : `run ${run.state}${runs.isOwn(run) ? ' own' : ''}`,
      command: commandLink('Open', 'showRun', { root, run: run.id }),
    });
  const children = (): TreeNode[] => [
    ...run.steps.map((step) => stageNode(repository, step, progress)),
    ...(ending?.kind === 'waiting'
      ? [{ key: 'approval', item: () => approvalItem({ root, run: run.id }, ending) }]
      : []),
    ...open.map((work, i) => ({
      key: `open ${i}`,
      item: () =>
        Object.assign(new TreeItem(oneLine(`Open: ${work}`, 120)), {
          tooltip: plain(work),
          iconPath: themed(STATE_ICONS.waiting),
        }),
    })),
  ];
  return { key: run.id, root, run: run.id, item, children };
}

function approvalItem(run: RunRef, { summary }: ModeEnding): TreeItem {
  return Object.assign(new TreeItem('Approve…'), {
    tooltip: `Approve. ${oneLine(summary)}`,
    iconPath: themed(ENDING_ICONS.waiting),
    command: commandLink('Approve', 'resume', run),
  });
}

/** A stage that has a run of its own opens that run's panel. */
function stageNode({ root, runs }: Repository, step: StepRecord, progress: ModeProgress | undefined): TreeNode {
  const name = shortName(step.name);
  const stage = progress?.stages.find((each) => each.name === name);
  const own = runs.all.find(({ id }) => id === stage?.run);
  const hasFailed = step.state === 'done' && (own?.state === 'failed' || stage?.hasFailed);
  const working = own?.steps.filter(({ state }) => state === 'running').map((each) => shortName(each.name));
  const detail = step.state === 'running' ? working?.join(', ') || step.agent : step.detail;
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(capitalize(name))), {
      description: oneLine(detail ?? '', 100),
      tooltip: plain(`${capitalize(name)}: ${detail || step.state}`),
      iconPath: themed(STATE_ICONS[hasFailed ? 'failed' : step.state]),
      command: own && commandLink('Open', 'showRun', { root, run: own.id }),
    });
  return { key: step.name, item };
}
