import path from 'node:path';
import { commands, window, workspace } from 'vscode';
import { readConfig } from '../../core/config/config';
import type { RunOptions } from '../../core/config/run-options';
import { describeOpen } from '../../core/findings/view';
import { NothingToReview } from '../../core/review/empty-change';
import { prepareReview, type ReviewRequest } from '../../core/review/prepare-review';
import type { ReviewResult } from '../../core/review/result';
import { resumeReview, startReview } from '../../core/review/review';
import { describeReviewSize, estimate, type ReviewInput } from '../../core/review/review-input';
import { listResult } from '../../core/review/terminal-output';
import { giveHeadStart } from '../../core/runs/agent-precheck';
import type { Host } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';
import { capitalize, count } from '../../core/text/format';
import { oneLine } from '../../core/text/plain';
import { runCommand } from '../commands';
import { notify } from '../messages';
import { runStatusLabel } from '../runs/labels';
import { colors } from '../runs/output-terminal';
import type { Runner } from '../runs/runner';
import { settleUnsaved } from '../runs/unsaved';
import { reviewSettings, runOptions, setting } from '../settings';
import { FINDINGS_VIEW } from '../view-ids';
import type { Repository } from '../workspace/repository';
import type { Dashboard } from './dashboard';
import { chooseDepth } from './pickers';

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
        request.scope?.kind !== 'revision' &&
        !(await settleUnsaved(root, { verb: 'Review', why: 'Reviewers see only what is saved.' }))
      )
        return undefined;
      giveHeadStart(root, host, options, 'analysis');
      const input = await planWithConsent(root, { ...request, settings }, host).catch((error: unknown) => {
        if (!(error instanceof NothingToReview)) throw error;
        notify('info', error.message, {
          'Review a Commit': () => runCommand('reviewCommit', { root }),
          'Choose…': () => runCommand('reviewWithOptions', { root }),
          'Plan a Task': () => runCommand('plan'),
        });
      });
      if (!input) return undefined;
      this.reveal(repository);
      return startReview(root, input, host, options);
    });
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    await this.attend(repository, async (host) => {
      this.reveal(repository);
      return resumeReview(repository.root, record, host, runOptions(repository.root));
    });
  }

  show(repository: Repository, { id }: RunRecord): void {
    this.dashboard.show(repository, { run: id });
  }

  private reveal(repository: Repository): void {
    const shown = setting('showDuringRun', ['dashboard', 'terminal']);
    if (shown.includes('dashboard')) this.dashboard.show(repository);
    if (shown.includes('terminal')) this.runner.terminalOf(repository).show();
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
      minorHint: 'They are under Minor in the Findings view.',
      width: Math.min(terminal.width, 120),
      pathOf: (file: string) => (isAtRoot ? file : path.join(repository.root, file)),
    };
    terminal.print(`\n${listResult(result, style, 'Go on with "Plumbline: Resume Run".')}`);
    if (signal?.aborted || this.dashboard.isVisible) return;
    if (result.input.pullRequest && result.outcome !== 'incomplete') offerToPost(repository, result);
    else announce(repository, result);
  }
}

async function planWithConsent(root: string, request: ReviewRequest, host: Host): Promise<ReviewInput | undefined> {
  let isDeclined = false;
  let answer: number | undefined;
  const askOnce: Host['ask'] = async (question) => {
    answer ??= await host.ask?.(question);
    isDeclined = answer === undefined;
    return answer;
  };
  const prepare = (wanted: ReviewRequest): Promise<ReviewInput | undefined> =>
    prepareReview(root, wanted, askOnce).catch((error: unknown) => (isDeclined ? undefined : Promise.reject(error)));
  const input = await prepare(request);
  if (
    input?.bundles.length &&
    request.quick === undefined &&
    !(request.settings?.depth ?? (await readConfig(root)).review.depth)
  ) {
    const depth = await chooseDepth(input);
    return depth && prepare({ ...request, settings: { ...request.settings, depth } });
  }
  if (!input || estimate(input).calls <= setting('confirmAboveCalls', 21)) return input;
  const [go, quick] = ['Review', 'Quick Review'];
  const detail = `${describeReviewSize(input)}${input.quick ? '' : `\n\nA quick review needs ${count(input.bundles.length, 'call')}.`}`;
  const chosen = await window.showWarningMessage(
    `Review ${oneLine(input.label)}?`,
    { modal: true, detail },
    go,
    ...(input.quick ? [] : [quick]),
  );
  return chosen === quick ? prepareReview(root, { ...request, quick: true }, askOnce) : chosen ? input : undefined;
}

function offerToPost({ root }: Repository, { input, findings, record }: ReviewResult): void {
  notify('info', `Pull request ${input.pullRequest!.number}: ${describeOpen(findings)}. Nothing has been posted.`, {
    'Preview and Post…': () => runCommand('postReview', { root, run: record.id }),
  });
}

function announce({ root }: Repository, { outcome, record, findings }: ReviewResult): void {
  const run = { root, run: record.id };
  if (outcome === 'incomplete') {
    return notify('warning', `The review is incomplete. ${record.reasons[0] ?? ''}`, {
      Resume: () => runCommand('resume', run),
      Details: () => runCommand('showDashboard', run),
    });
  }
  const actions = {
    'Show Findings': () => commands.executeCommand(`${FINDINGS_VIEW}.focus`),
    Dashboard: () => runCommand('showDashboard', run),
  };
  notify(
    outcome === 'passed' ? 'info' : 'warning',
    `${capitalize(describeOpen(findings))}. The review ${runStatusLabel(record).toLowerCase()}. ${record.warnings.join(' ')}`,
    findings.length ? actions : {},
  );
}
