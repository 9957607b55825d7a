import { commands, Disposable, Uri, ViewColumn, window, workspace, type WebviewPanel } from 'vscode';
import { InputError } from '../../core/errors';
import { readSummary } from '../../core/review/summary';
import type { RunRecord } from '../../core/runs/record';
import { resolveInside } from '../../core/store/paths';
import { Coalesced } from '../coalesced';
import { execute } from '../commands';
import { reportingErrors } from '../messages';
import { Owner } from '../owner';
import { loadPage } from '../webview';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { DashboardMemory, FromDashboard, ToDashboard } from './dashboard-messages';
import { detailOf, rowOf } from './dashboard-rows';

const VIEW_TYPE = 'plumbline.dashboard';
const UPDATE_DELAY_MS = 100;
const FINDING_COMMANDS = {
  open: 'openFinding',
  dismiss: 'dismiss',
  reopen: 'reopen',
  continue: 'continueInTerminal',
} as const;

/** The review dashboard. There is one panel, which shows a chosen run or follows the latest. */
export class Dashboard extends Owner {
  private panel?: WebviewPanel;
  private repository?: Repository;
  private pinnedRun?: string;
  private pendingReveal?: string;
  private readonly overview = this.own(new Coalesced(UPDATE_DELAY_MS, () => this.sendOverview()));

  constructor(
    private readonly repositories: Repositories,
    private readonly extensionUri: Uri,
  ) {
    super();
    this.own(repositories.onDidChangeRuns(() => this.overview.soon()));
    this.own(
      repositories.onDidChangeFindings(({ repository = this.repository, moved }) => {
        if (repository !== this.repository || !this.isVisible) return;
        if (moved) this.send({ type: 'moved', rows: moved.map(rowOf) });
        else this.sendFindings();
      }),
    );
    this.own(
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel, memory?: DashboardMemory) => this.restore(panel, memory),
      }),
    );
  }

  get isVisible(): boolean {
    return this.panel?.visible ?? false;
  }

  show(repository: Repository, { run, finding }: { run?: string; finding?: string } = {}): void {
    this.repository = repository;
    this.pinnedRun = run === repository.runs.current?.id ? undefined : run;
    this.pendingReveal = finding;
    if (this.isVisible) void this.sendAll();
    if (this.panel) this.panel.reveal();
    else this.attach(window.createWebviewPanel(VIEW_TYPE, 'Review', ViewColumn.Active, { enableFindWidget: true }));
  }

  private async restore(panel: WebviewPanel, { root = '', run }: DashboardMemory = {}): Promise<void> {
    await this.repositories.ready;
    const repository = this.repositories.at(root);
    if (this.panel || !repository) return void panel.dispose();
    this.repository = repository;
    this.pinnedRun = run;
    this.attach(panel);
  }

  private attach(panel: WebviewPanel): void {
    this.panel = panel;
    panel.iconPath = Uri.joinPath(this.extensionUri, 'media/icon.png');
    const listeners = Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromDashboard) =>
        reportingErrors(() => this.repository && this.receive(message, this.repository)),
      ),
      panel.onDidDispose(() => {
        this.panel = undefined;
        listeners.dispose();
      }),
    );
    loadPage(panel.webview, this.extensionUri, 'dashboard');
  }

  private get run(): RunRecord | undefined {
    return this.repository?.runs.all.find(({ id }) => id === this.pinnedRun) ?? this.repository?.runs.current;
  }

  private send(message: ToDashboard): void {
    void this.panel?.webview.postMessage(message);
  }

  private async sendAll(): Promise<void> {
    await this.overview.now();
    this.sendFindings();
    if (this.pendingReveal) this.send({ type: 'reveal', id: this.pendingReveal });
    this.pendingReveal = undefined;
  }

  private async sendOverview(): Promise<void> {
    const { repository, run } = this;
    if (!repository || !this.isVisible) return;
    const summary = run && (await readSummary(repository.root, run.id).catch(() => undefined));
    const canCancel = run?.state === 'running' && repository.runs.isOwn(run);
    this.send({
      type: 'overview',
      overview: {
        root: repository.root,
        isTrusted: workspace.isTrusted,
        isPinned: run !== repository.runs.current,
        canCancel,
        run,
        summary,
      },
    });
  }

  private sendFindings(): void {
    this.send({ type: 'findings', rows: this.repository?.findings.all.map(rowOf) ?? [] });
  }

  private async receive(message: FromDashboard, repository: Repository): Promise<void> {
    const { root } = repository;
    switch (message.type) {
      case 'ready':
        return this.sendAll();
      case 'detail': {
        const finding = repository.findings.get(message.id);
        return finding && this.send({ type: 'detail', detail: detailOf(finding) });
      }
      case 'finding':
        return execute(FINDING_COMMANDS[message.action], { root, id: message.id });
      case 'file':
        return execute('openFile', { root, file: message.file, line: message.line });
      case 'run':
        return {
          review: () => execute('review', { root }),
          cancel: () => execute('cancel', { root }),
          resume: () => execute('resume', { root, run: this.run?.id }),
          terminal: () => execute('showTerminal', { root }),
          setup: () => execute('checkSetup'),
          latest: () => this.show(repository),
          report: () => this.openReport(repository),
        }[message.action]();
    }
  }

  private async openReport(repository: Repository): Promise<void> {
    const session = repository.sessions.find(({ id }) => id === this.run?.session);
    const report = `${session?.folder}/.review/reports/summary.md`;
    if (!(await resolveInside(repository.root, report)))
      throw new InputError("This review's report is no longer in its session's folder.");
    await commands.executeCommand('markdown.showPreview', repository.uriOf(report));
  }
}
