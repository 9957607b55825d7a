import { commands, StatusBarAlignment, ThemeColor, window, workspace, type QuickPickItem } from 'vscode';
import { unique } from '../core/collections';
import { describeOpen } from '../core/findings/view';
import type { ModeState } from '../core/mode-state/active-modes';
import { isModeName } from '../core/mode-state/modes';
import { describeOwner } from '../core/modes/labels';
import type { RunRecord } from '../core/runs/record';
import { describeSpend } from '../core/runs/usage';
import { capitalize } from '../core/text/format';
import { plain } from '../core/text/plain';
import { commandLink, runCommand, setContext } from './commands';
import { DisposableOwner } from './disposable-owner';
import { literalText } from './messages';
import { MODE_ICONS } from './modes/icons';
import type { LiveModes } from './modes/live-modes';
import { modeRunStatus } from './modes/nodes';
import type { InRepository, PlanRef } from './refs';
import { runStatusLabel, stepsDone } from './runs/labels';
import { FINDINGS_VIEW } from './view-ids';
import type { Repositories } from './workspace/repositories';

const MAX_OFFERED_PLANS = 3;

/** The state of the whole workspace: in the status bar, and as the context keys that menus and welcome texts read. */
export class StatusBar extends DisposableOwner {
  private readonly item = this.own(window.createStatusBarItem('status', StatusBarAlignment.Left));
  private counts = '';

  constructor(
    private readonly repositories: Repositories,
    private readonly modes: LiveModes,
  ) {
    super();
    this.item.name = 'Plumbline';
    this.item.command = commandLink('Plumbline', 'showMenu');
    this.own(repositories.onDidChangeRuns(() => this.show()));
    this.own(modes.onDidChange(() => this.show()));
    this.own(repositories.onDidChangeSessions(() => this.show()));
    this.own(
      repositories.onDidChangeFindings(({ moved }) => {
        if (moved) return;
        this.counts = describeOpen(repositories.all.flatMap(({ findings }) => findings.all));
        this.show();
      }),
    );
  }

  /** A mode's run speaks for its stages. */
  private get run(): RunRecord | undefined {
    return mostPressing(
      this.repositories.all.flatMap((each) => {
        const { current, all } = each.runs;
        if (!current || each.isSuperseded(current)) return [];
        return all.find(({ id }) => id === current.parent) ?? current;
      }),
    );
  }

  private get active(): (ModeState & InRepository)[] {
    return this.repositories.all.flatMap((each) =>
      this.modes.activeIn(each).map((state) => ({ ...state, root: each.root })),
    );
  }

  private get isWaiting(): boolean {
    return this.repositories.all.some((each) => this.modes.waitingIn(each));
  }

  private get waitingPlans(): (PlanRef & { title: string })[] {
    return this.repositories.all.flatMap(({ root, plans }) =>
      plans.filter(({ approval }) => approval === 'waiting').map(({ source, title }) => ({ root, source, title })),
    );
  }

  private show(): void {
    const { run, item } = this;
    const { all, isLoaded, unresolvedCount: open } = this.repositories;
    if (!isLoaded) return;
    const review = mostPressing(all.flatMap(({ runs }) => runs.currentOf('review') ?? []));
    setContext('state', all.length ? (review?.state ?? 'new') : 'no-repository');
    setContext('hasRepository', all.length > 0);
    setContext(
      'hasFindings',
      all.some(({ findings }) => findings.all.length > 0),
    );
    setContext(
      'canResume',
      all.some(({ runs }) => runs.all.some(({ state }) => state === 'incomplete')),
    );
    setContext(
      'canPostReview',
      all.some(({ runs }) => runs.currentOf('review')?.revision?.key.startsWith('pull ')),
    );
    if (!all.length) return item.hide();

    const { active } = this;
    const activity = this.describeActivity();
    const others = unique(active.map(({ mode }) => mode)).filter(
      (mode) => run?.state !== 'running' || mode !== run.workflow,
    );
    const statusText = [activity, others.map(capitalize).join(', ')].filter(Boolean).join(' · ') || 'Idle';
    const icon = run?.state === 'running' ? 'loading~spin' : others[0] ? MODE_ICONS[others[0]] : 'checklist';
    item.text = `$(${icon}) Plumbline: ${statusText}${open ? ` · ${open.toLocaleString('en-US')} open` : ''}`;
    item.backgroundColor = run?.state === 'incomplete' ? new ThemeColor('statusBarItem.warningBackground') : undefined;
    const latest = run ? [`${run.title}: ${this.statusOf(run)} (${describeSpend(run.spend)})`, ...run.reasons] : [];
    const modes = active.map((state) => `${capitalize(state.mode)} is active, for ${describeOwner(state)}`);
    item.tooltip = plain([...modes, ...latest, capitalize(this.counts)].join('\n'));
    item.show();
  }

  private statusOf(run: RunRecord): string {
    return modeRunStatus(run, this.repositories.all.map((each) => this.modes.of(each).courses[run.id]).find(Boolean));
  }

  private describeActivity(): string | undefined {
    const { run } = this;
    if (run?.state === 'running')
      return isModeName(run.workflow)
        ? `${capitalize(run.workflow)}, ${this.statusOf(run)}`
        : `${runStatusLabel(run)} ${stepsDone(run)}`.trim();
    const executions = this.repositories.all.flatMap((each) => [...each.executions.values()]);
    if (executions.some((execution) => execution?.terminal)) return 'Executing in a terminal';
    if (run?.state !== 'incomplete') return this.waitingPlans.length ? 'Plan waiting for approval' : undefined;
    return isModeName(run.workflow) ? `${capitalize(run.workflow)}, ${this.statusOf(run)}` : 'Incomplete';
  }

  async showMenu(): Promise<void> {
    const state = this.run?.state;
    const isOwn = this.repositories.all.some(({ runs }) => runs.current && runs.isOwn(runs.current));
    const canStart = workspace.isTrusted && state !== 'running';
    const entries: (false | (QuickPickItem & { act: () => unknown }))[] = [
      isOwn && { label: '$(debug-stop) Cancel Run', act: () => runCommand('cancel') },
      isOwn && { label: '$(terminal) Show Run Terminal', act: () => runCommand('showTerminal') },
      ...this.active.map(
        (state) =>
          workspace.isTrusted && {
            label: `$(debug-stop) Stop ${capitalize(state.mode)}`,
            description: describeOwner(state, { isShort: true }),
            act: () => runCommand('stopMode', state),
          },
      ),
      canStart && this.isWaiting && { label: '$(check) Approve Next Stage', act: () => runCommand('approveMode') },
      canStart && state === 'incomplete' && { label: '$(debug-continue) Resume Run', act: () => runCommand('resume') },
      ...this.waitingPlans.slice(0, MAX_OFFERED_PLANS).map(({ title, ...plan }) => ({
        label: '$(go-to-file) Open the Waiting Plan',
        description: literalText(title, 80),
        act: () => runCommand('showPlan', plan),
      })),
      canStart && { label: '$(play) Review Changes', act: () => runCommand('review') },
      canStart && { label: '$(tasklist) Plan a Task…', act: () => runCommand('plan') },
      canStart && { label: '$(verified) Verify Implementation', act: () => runCommand('verify') },
      canStart && { label: '$(type-hierarchy) Analyze Across Domains…', act: () => runCommand('collab') },
      canStart && { label: '$(settings) Review with Options…', act: () => runCommand('reviewWithOptions') },
      workspace.isTrusted && { label: '$(rocket) Start a Mode…', act: () => runCommand('startMode') },
      {
        label: '$(list-tree) Show Findings',
        description: this.counts,
        act: () => commands.executeCommand(`${FINDINGS_VIEW}.focus`),
      },
      { label: '$(dashboard) Open Dashboard', act: () => runCommand('showDashboard') },
      workspace.isTrusted && { label: '$(pulse) Check Setup', act: () => runCommand('checkSetup') },
      { label: '$(ellipsis) More…', act: () => runCommand('more') },
    ];
    await (
      await window.showQuickPick(
        entries.filter((entry) => entry !== false),
        { placeHolder: 'Plumbline' },
      )
    )?.act();
  }
}

function mostPressing(runs: RunRecord[]): RunRecord | undefined {
  return runs.find(({ state }) => state === 'running') ?? runs.find(({ state }) => state === 'incomplete') ?? runs[0];
}
