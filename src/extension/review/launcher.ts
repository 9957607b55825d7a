import path from 'node:path';
import { commands, window, workspace } from 'vscode';
import { describeCounts } from '../../core/findings/severity';
import { listPlan, listResult } from '../../core/review/listing';
import { describePlan, estimate, type ReviewPlan } from '../../core/review/plan';
import { planReview, type ReviewRequest } from '../../core/review/planning';
import type { ReviewResult } from '../../core/review/result';
import { resumeReview, startReview } from '../../core/review/review';
import { giveHeadStart } from '../../core/runs/head-start';
import type { Host } from '../../core/runs/host';
import type { RunOptions, RunRecord } from '../../core/runs/record';
import { count } from '../../core/text/format';
import { oneLine } from '../../core/text/plain';
import { execute } from '../commands';
import { FINDINGS_VIEW } from '../findings/tree';
import { notify } from '../messages';
import { colors } from '../runs/output-terminal';
import type { Runner } from '../runs/runner';
import { settleUnsaved } from '../runs/unsaved';
import { standingOf } from '../runs/wording';
import { reviewSettings, runOptions, setting } from '../settings';
import type { Repository } from '../workspace/repository';
import type { Dashboard } from './dashboard';

/** Takes a review from the user's request to the news of its end. */
export class ReviewLauncher {
  constructor(
    private readonly runner: Runner,
    private readonly dashboard: Dashboard,
  ) {}

  async start(repository: Repository, request: ReviewRequest, overrides?: RunOptions): Promise<void> {
    const { root } = repository;
    const options = { ...runOptions(root), ...overrides };
    const settings = { ...reviewSettings(root), ...request.settings };
    await this.attend(repository, async (host) => {
      if (
        request.scope?.kind !== 'staged' &&
        !(await settleUnsaved(root, { verb: 'Review', why: 'Reviewers see only what is saved.' }))
      )
        return undefined;
      giveHeadStart(root, host, options, 'analysis');
      const plan = await planWithConsent(root, { ...request, settings }, host);
      if (!plan) return undefined;
      this.reveal(repository, host, listPlan(plan));
      return startReview(root, plan, host, options);
    });
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    await this.attend(repository, async (host) => {
      this.reveal(repository, host, `Resuming ${record.id}: ${oneLine(record.title)}.`);
      return resumeReview(repository.root, record, host, runOptions(repository.root));
    });
  }

  show(repository: Repository, { id }: RunRecord): void {
    this.dashboard.show(repository, { run: id });
  }

  private reveal(repository: Repository, host: Host, opening: string): void {
    const shown = setting('showDuringRun', ['dashboard', 'terminal']);
    if (shown.includes('dashboard')) this.dashboard.show(repository);
    if (shown.includes('terminal')) this.runner.terminalOf(repository).show();
    host.onEvent({ type: 'note', text: `${opening} Ctrl+C cancels.` });
  }

  private async attend(repository: Repository, work: (host: Host) => Promise<ReviewResult | undefined>): Promise<void> {
    let signal: AbortSignal | undefined;
    const result = await this.runner.run(repository, (host) => ((signal = host.signal), work(host)));
    if (!result) return;
    const terminal = this.runner.terminalOf(repository);
    const isAtRoot =
      workspace.workspaceFolders?.length === 1 && workspace.workspaceFolders[0]!.uri.fsPath === repository.root;
    const style = {
      colors,
      width: Math.min(terminal.width, 120),
      pathOf: (file: string) => (isAtRoot ? file : path.join(repository.root, file)),
    };
    terminal.print(`\n${listResult(result, style, 'Go on with "Plumbline: Resume Run".')}`);
    if (!signal?.aborted && !this.dashboard.isVisible) announce(repository, result);
  }
}

async function planWithConsent(root: string, request: ReviewRequest, host: Host): Promise<ReviewPlan | undefined> {
  let isDeclined = false;
  let answer: number | undefined;
  const askOnce: Host['ask'] = async (question) => {
    answer ??= await host.ask?.(question);
    isDeclined = answer === undefined;
    return answer;
  };
  const plan = await planReview(root, request, askOnce).catch((error: unknown) =>
    isDeclined ? undefined : Promise.reject(error),
  );
  if (!plan || estimate(plan).calls <= setting('confirmAboveCalls', 21)) return plan;
  const [go, quick] = ['Review', 'Quick Review'];
  const detail = `${describePlan(plan)}${plan.quick ? '' : `\n\nA quick review needs ${count(plan.bundles.length, 'call')}.`}`;
  const chosen = await window.showWarningMessage(
    `Review ${oneLine(plan.label)}?`,
    { modal: true, detail },
    go,
    ...(plan.quick ? [] : [quick]),
  );
  return chosen === quick ? planReview(root, { ...request, quick: true }, askOnce) : chosen ? plan : undefined;
}

function announce({ root }: Repository, { outcome, record, aggregate, findings }: ReviewResult): void {
  const run = { root, run: record.id };
  if (outcome === 'incomplete') {
    return notify('warning', `The review is incomplete. ${record.reasons[0] ?? ''}`, {
      Resume: () => execute('resume', run),
      Details: () => execute('showDashboard', run),
    });
  }
  const actions = {
    'Show Findings': () => commands.executeCommand(`${FINDINGS_VIEW}.focus`),
    Dashboard: () => execute('showDashboard', run),
  };
  notify(
    outcome === 'passed' ? 'info' : 'warning',
    `The review ${standingOf(record).toLowerCase()}: ${describeCounts(aggregate.counts)}. ${record.warnings.join(' ')}`,
    findings.length ? actions : {},
  );
}
