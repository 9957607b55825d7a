import { commands, StatusBarAlignment, ThemeColor, window, workspace, type QuickPickItem } from 'vscode';
import { countSeverities, describeCounts } from '../core/findings/severity';
import { isUnresolved } from '../core/findings/view';
import type { RunRecord } from '../core/runs/record';
import { describeSpend } from '../core/runs/usage';
import { capitalize } from '../core/text/format';
import { plain } from '../core/text/plain';
import { execute, link, setContext } from './commands';
import { FINDINGS_VIEW } from './findings/tree';
import { Owner } from './owner';
import { standingOf, stepsDone } from './runs/wording';
import type { Repositories } from './workspace/repositories';

/** The state of the whole workspace: in the status bar, and as the context keys that menus and welcome texts read. */
export class Status extends Owner {
  private readonly item = this.own(window.createStatusBarItem('status', StatusBarAlignment.Left));
  private counts = '';

  constructor(private readonly repositories: Repositories) {
    super();
    this.item.name = 'Plumbline';
    this.item.command = link('Plumbline', 'showMenu');
    this.own(repositories.onDidChangeRuns(() => this.show()));
    this.own(repositories.onDidChangeSessions(() => this.show()));
    this.own(
      repositories.onDidChangeFindings(({ moved }) => {
        if (moved) return;
        this.counts = describeCounts(
          countSeverities(repositories.all.flatMap(({ findings }) => findings.all.filter(isUnresolved))),
        );
        this.show();
      }),
    );
  }

  private get run(): RunRecord | undefined {
    return mostPressing(
      this.repositories.all.flatMap((each) =>
        each.runs.current && !each.isSuperseded(each.runs.current) ? each.runs.current : [],
      ),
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
    if (!all.length) return item.hide();

    const isRunning = run?.state === 'running';
    const isInTerminal = all.some(({ executions }) =>
      [...executions.values()].some((execution) => execution?.terminal),
    );
    const atRest = isInTerminal ? 'Executing in a terminal' : run?.state === 'incomplete' ? 'Incomplete' : 'Idle';
    const mode = isRunning ? `${standingOf(run)} ${stepsDone(run)}`.trim() : atRest;
    item.text = `$(${isRunning ? 'loading~spin' : 'checklist'}) Plumbline: ${mode}${open ? ` · ${open.toLocaleString('en-US')} open` : ''}`;
    item.backgroundColor = run?.state === 'incomplete' ? new ThemeColor('statusBarItem.warningBackground') : undefined;
    const latest = run
      ? [`${run.title}: ${standingOf(run).toLowerCase()} (${describeSpend(run.spend)})`, ...run.reasons]
      : [];
    item.tooltip = plain([...latest, capitalize(this.counts)].join('\n'));
    item.show();
  }

  async showMenu(): Promise<void> {
    const state = this.run?.state;
    const isOwn = this.repositories.all.some(({ runs }) => runs.current && runs.isOwn(runs.current));
    const canStart = workspace.isTrusted && state !== 'running';
    const entries: (false | (QuickPickItem & { act: () => unknown }))[] = [
      isOwn && { label: '$(debug-stop) Cancel Run', act: () => execute('cancel') },
      isOwn && { label: '$(terminal) Show Run Terminal', act: () => execute('showTerminal') },
      canStart && state === 'incomplete' && { label: '$(debug-continue) Resume Run', act: () => execute('resume') },
      canStart && { label: '$(tasklist) Plan a Task…', act: () => execute('plan') },
      canStart && { label: '$(play) Review Changes', act: () => execute('review') },
      canStart && { label: '$(settings) Review with Options…', act: () => execute('reviewWithOptions') },
      {
        label: '$(list-tree) Show Findings',
        description: this.counts,
        act: () => commands.executeCommand(`${FINDINGS_VIEW}.focus`),
      },
      { label: '$(dashboard) Open Dashboard', act: () => execute('showDashboard') },
      workspace.isTrusted && { label: '$(pulse) Check Setup', act: () => execute('checkSetup') },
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
