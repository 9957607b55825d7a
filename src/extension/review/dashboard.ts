import { commands, workspace, type Uri } from 'vscode';
import { InputError } from '../../core/errors';
import { readSummary } from '../../core/review/summary';
import type { RunRecord } from '../../core/runs/record';
import { resolveInside } from '../../core/store/paths';
import { Coalesced } from '../coalesced';
import { runCommand } from '../commands';
import { actOnFindings } from '../findings/page-actions';
import { showInRevision } from '../findings/revision-diff';
import { Panel } from '../panel';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { DashboardMemory, FromDashboard, ToDashboard } from './dashboard-messages';
import { detailOf, rowOf } from './dashboard-rows';

const UPDATE_DELAY_MS = 100;

/** The review dashboard, which shows a chosen run or follows the latest. */
export class Dashboard extends Panel<ToDashboard, FromDashboard, DashboardMemory> {
  private pinnedRun?: string;
  private pendingReveal?: string;
  private readonly overview = this.own(new Coalesced(UPDATE_DELAY_MS, () => this.sendOverview()));

  constructor(repositories: Repositories, extensionUri: Uri) {
    super({ name: 'dashboard', title: 'Review' }, repositories, extensionUri);
    this.own(repositories.onDidChangeRuns(() => this.overview.soon()));
    this.own(repositories.onDidChangeSessions(() => this.overview.soon()));
    this.own(
      repositories.onDidChangeFindings(({ repository = this.repository, moved }) => {
        if (repository !== this.repository || !this.isVisible) return;
        if (moved) this.send({ type: 'moved', rows: moved.map(rowOf) });
        else this.sendFindings();
      }),
    );
  }

  show(repository: Repository, { run, finding }: { run?: string; finding?: string } = {}): void {
    this.pinnedRun = run === repository.runs.currentOf('review')?.id ? undefined : run;
    this.pendingReveal = finding;
    this.open(repository);
  }

  protected recall({ run }: DashboardMemory): void {
    this.pinnedRun = run;
  }

  protected async sendAll(): Promise<void> {
    await this.overview.now();
    this.sendFindings();
    if (this.pendingReveal) this.send({ type: 'reveal', id: this.pendingReveal });
    this.pendingReveal = undefined;
  }

  protected receive(message: FromDashboard, repository: Repository): unknown {
    const { root } = repository;
    if (message.type === 'finding' || message.type === 'fix') return actOnFindings(root, message);
    if (message.type === 'detail') {
      const finding = repository.findings.get(message.id);
      return finding && this.send({ type: 'detail', detail: detailOf(finding) });
    }
    const actions = {
      review: () => runCommand('review', { root }),
      cancel: () => runCommand('cancel', { root }),
      resume: () => runCommand('resume', { root, run: this.run?.id }),
      terminal: () => runCommand('showTerminal', { root }),
      setup: () => runCommand('checkSetup'),
      post: () => runCommand('postReview', { root, run: this.run?.id }),
      latest: () => this.show(repository),
      report: () => this.openReport(repository),
    };
    return message.type === 'run' && actions[message.action]();
  }

  protected override openFile(repository: Repository, file: string, line?: number): Promise<void> {
    const revision = workspace.isTrusted ? this.run?.revision : undefined;
    return revision
      ? showInRevision(repository.root, { revision, file, line: line ?? 1 }, false)
      : super.openFile(repository, file, line);
  }

  private get run(): RunRecord | undefined {
    return (
      this.repository?.runs.all.find(({ id }) => id === this.pinnedRun) ?? this.repository?.runs.currentOf('review')
    );
  }

  private async sendOverview(): Promise<void> {
    const { repository, run } = this;
    if (!repository || !this.isVisible) return;
    const { root, runs } = repository;
    const isPinned = run !== runs.currentOf('review');
    const summary = run && (await readSummary(root, run.id).catch(() => undefined));
    const session = repository.sessions.find(({ id }) => id === run?.session)?.title;
    const canCancel = run?.state === 'running' && runs.isOwn(run);
    this.send({
      type: 'overview',
      overview: { root, isTrusted: workspace.isTrusted, isPinned, canCancel, run, summary, session },
    });
  }

  private sendFindings(): void {
    this.send({ type: 'findings', rows: this.repository?.findings.all.map(rowOf) ?? [] });
  }

  private async openReport(repository: Repository): Promise<void> {
    const session = repository.sessions.find(({ id }) => id === this.run?.session);
    const report = `${session?.folder}/.review/reports/summary.md`;
    if (!(await resolveInside(repository.root, report)))
      throw new InputError("This review's report is no longer in its session's folder.");
    await commands.executeCommand('markdown.showPreview', repository.uriOf(report));
  }
}
