import { ThemeIcon, window, type Terminal } from 'vscode';
import { todaysFindings } from '../../core/findings/catalog';
import { isProved, isUnresolved } from '../../core/findings/view';
import { mixedWithOtherWork } from '../../core/fix/commit';
import { applyUnapplied } from '../../core/fix/decision';
import type { FixRequest, FixResult } from '../../core/fix/fix';
import { findingIdsOf, findUnapplied, readFix } from '../../core/fix/record';
import { handOverFix } from '../../core/fix/terminal';
import { describeFix, whyLeft } from '../../core/fix/terminal-output';
import type { Host } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';
import { count } from '../../core/text/format';
import { plain } from '../../core/text/plain';
import { resumeFix, startFix } from '../../core/verify/finding-actions';
import { runCommand } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { showEdits, showingRefusal } from '../edits/diffs';
import type { RunHandler } from '../feature';
import { notify, reportingErrors } from '../messages';
import type { Runner } from '../runs/runner';
import { settleBeforeEditing } from '../runs/unsaved';
import { machine, runOptions } from '../settings';
import type { Repository } from '../workspace/repository';

const MAX_UNCONFIRMED = 10;

/** Takes a fix from the user's request to their decision on its edits. */
export class FixLauncher extends DisposableOwner implements RunHandler {
  private readonly handed = new Map<Terminal, { repository: Repository; request: FixRequest }>();

  constructor(private readonly runner: Runner) {
    super();
    this.own(window.onDidCloseTerminal((terminal) => reportingErrors(() => this.checkAfter(terminal))));
  }

  async start(repository: Repository, ids: string[]): Promise<void> {
    const { root } = repository;
    const detail = 'An agent edits your files, at most five findings at a time. Each batch is tested and checked.';
    if (
      ids.length > MAX_UNCONFIRMED &&
      !(await window.showWarningMessage(`Fix ${count(ids.length, 'finding')}?`, { modal: true, detail }, 'Fix'))
    )
      return;
    if (!(await settleBeforeEditing(root))) return;
    await this.attend(repository, async (host) => {
      // A fix that went before this one may have settled some of them.
      const open = (await todaysFindings(root, ids)).filter(isUnresolved).map(({ id }) => id);
      return open.length ? startFix(root, { ids: open }, host, runOptions(root)) : undefined;
    });
  }

  async startInTerminal(repository: Repository, wanted: string[]): Promise<void> {
    const { root } = repository;
    if (!(await settleBeforeEditing(root))) return;
    const { command, args, env, ids, handedOver } = await handOverFix(root, wanted, machine());
    // The CLI is the terminal's own process, so nothing passes through a shell. A revived one would start work unasked.
    const options = { shellPath: command, shellArgs: args, cwd: root, env, isTransient: true };
    const terminal = window.createTerminal({
      ...options,
      name: `Fix ${count(ids.length, 'finding')}`,
      iconPath: new ThemeIcon('wrench'),
    });
    this.handed.set(terminal, { repository, request: { ids, handedOver } });
    terminal.show();
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    if (await settleBeforeEditing(root))
      await this.attend(repository, (host) => resumeFix(root, record, host, runOptions(root)));
  }

  async show(repository: Repository, record: RunRecord): Promise<void> {
    const fix = await readFix(repository.root, record.id);
    if (record.state === 'running' || !fix) return this.runner.terminalOf(repository).show();
    if (fix.decision === 'undone') return notify('info', 'This fix was undone.');
    await this.present(repository, {
      record,
      fix,
      findings: await todaysFindings(repository.root, findingIdsOf(fix)),
    });
  }

  private async checkAfter(terminal: Terminal): Promise<void> {
    const { repository, request } = this.handed.get(terminal) ?? {};
    this.handed.delete(terminal);
    if (repository && request)
      await this.attend(repository, (host) => startFix(repository.root, request, host, runOptions(repository.root)));
  }

  private async attend(repository: Repository, work: (host: Host) => Promise<FixResult | undefined>): Promise<void> {
    const result = await this.runner.queue(repository, 'The fix', work);
    if (!result) return;
    const { fix, findings, record } = result;
    this.runner
      .terminalOf(repository)
      .print(`\n${plain([`${describeFix(findings)}.`, ...whyLeft(fix, findings), ...record.reasons].join('\n'))}`);
    await this.present(repository, result);
  }

  private async offerUnapplied({ root }: Repository, id: string): Promise<void> {
    const fix = await findUnapplied(root, id);
    await showEdits(root, [fix.unapplied], 'Not applied');
    notify('info', 'This edit is not in your files. It has not passed its checks.', {
      'Apply Anyway': async () => (await settleBeforeEditing(root)) && showingRefusal(() => applyUnapplied(root, fix)),
    });
  }

  private async present(repository: Repository, { record, fix, findings }: Omit<FixResult, 'outcome'>): Promise<void> {
    const { root } = repository;
    const ref = { root, run: record.id };
    const tested = fix.batches.flatMap(({ attempts }) => attempts).findLast(({ result }) => result === 'kept')?.note;
    const notes = [...record.reasons, ...whyLeft(fix, findings), ...record.warnings];
    const actions: Record<string, () => unknown> = {};
    if (record.state === 'incomplete') actions.Resume = () => runCommand('resume', ref);
    if (fix.unapplied) actions['Show the Edit Left Out'] = () => this.offerUnapplied(repository, record.id);
    if (fix.edits.length) {
      await runCommand('showFix', ref);
      if (fix.decision) return;
      Object.assign(actions, { Keep: () => runCommand('keepFix', ref), Undo: () => runCommand('undoFix', ref) });
      const proved = findings
        .filter((finding) => finding.status === 'fixed' && isProved(finding))
        .map(({ id }) => ({ root, id }));
      if (proved.length)
        actions['Keep with Its Test'] = async () => {
          await runCommand('addProofTest', proved[0], proved);
          await runCommand('keepFix', ref);
        };
      if (!(await mixedWithOtherWork(root, fix)).length) actions.Commit = () => runCommand('commitFix', ref);
    } else actions['Show Output'] = () => this.runner.terminalOf(repository).show();
    notify(
      findings.some(isUnresolved) ? 'warning' : 'info',
      `${describeFix(findings)}. ${notes.join(' ') || (tested ?? '')}`,
      actions,
    );
  }
}
