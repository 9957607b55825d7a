import { env, ThemeColor, ThemeIcon, TreeItem, TreeItemCollapsibleState } from 'vscode';
import { shortName } from '../../core/runs/narration';
import type { RunRecord, StepRecord } from '../../core/runs/record';
import { describeSpend } from '../../core/runs/usage';
import { capitalize } from '../../core/text/format';
import { oneLine, plain } from '../../core/text/plain';
import { commandLink } from '../commands';
import type { RunRef } from '../refs';
import type { TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';
import { STATE_ICONS, type Icon } from './icons';
import { formatMoment, runStatusLabel, stepsDone } from './labels';

const { Collapsed, Expanded, None } = TreeItemCollapsibleState;

export function themed({ icon, color }: Icon): ThemeIcon {
  return new ThemeIcon(icon, color ? new ThemeColor(color) : undefined);
}

/** A run with its steps. It reads the run anew whenever it is drawn. */
export function runNode({ root, runs }: Repository, first: RunRecord, { unfolded = false } = {}): TreeNode & RunRef {
  const now = (): RunRecord => runs.all.find(({ id }) => id === first.id) ?? first;
  return {
    // A run that has ended gets a new row, which starts folded.
    key: `${first.id} ${first.state}`,
    root,
    run: first.id,
    item: () => {
      const run = now();
      const isRunning = run.state === 'running';
      // A proof's results are on its findings. "Passed" would read as if the code were fine.
      const ending =
        run.workflow === 'prove' && run.state === 'passed' ? 'finished' : runStatusLabel(run).toLowerCase();
      const item = new TreeItem(
        isRunning ? runStatusLabel(run) : `${capitalize(run.workflow)} ${ending}`,
        isRunning && unfolded ? Expanded : isRunning || run.steps.length ? Collapsed : None,
      );
      const progress =
        isRunning || run.state === 'incomplete' ? stepsDone(run) : formatMoment(run.startedAt, env.language);
      item.description = oneLine([progress, run.title].filter(Boolean).join(' · '));
      item.tooltip = plain([run.title, ...run.reasons, capitalize(describeSpend(run.spend)), run.id].join('\n'));
      item.iconPath = themed(STATE_ICONS[run.state]);
      item.contextValue = `run ${run.state}${runs.isOwn(run) ? ' own' : ''}`;
      item.command = commandLink('Open', 'showRun', { root, run: run.id });
      return item;
    },
    children: () => now().steps.map((step) => ({ key: step.name, item: () => stepItem(step) })),
  };
}

function stepItem({ name, state, detail, agent, model, passedOver }: StepRecord): TreeItem {
  const item = new TreeItem(oneLine(shortName(name)));
  item.description = oneLine(detail ?? state, 100);
  item.tooltip = plain(
    [detail ?? state, agent && `${agent} ${model ?? ''}`, ...passedOver.map(({ reason }) => reason)]
      .filter(Boolean)
      .join('\n'),
  );
  item.iconPath = themed(STATE_ICONS[state]);
  return item;
}
