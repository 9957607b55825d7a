import { commands, window } from 'vscode';
import { InputError } from '../../core/errors';
import { NEXT_CONVERSATION } from '../../core/mode-state/active-modes';
import { planAwaitingApproval, readModeProgress } from '../../core/modes/mode-progress';
import { switchOn } from '../../core/modes/read-request';
import { approvingOnce, type ModeRequest } from '../../core/modes/request';
import { resumeMode, startMode, type ModeResult } from '../../core/modes/start-mode';
import { describeEnding, listModeResult } from '../../core/modes/terminal-output';
import type { Host } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';
import type { ModeName } from '../../core/runs/workflows';
import { resolveInside } from '../../core/store/paths';
import { capitalize } from '../../core/text/format';
import { runCommand } from '../commands';
import type { RunHandler } from '../feature';
import { literalText, notify } from '../messages';
import { colors } from '../runs/output-terminal';
import type { Runner } from '../runs/runner';
import { settleUnsaved } from '../runs/unsaved';
import { runOptions } from '../settings';
import { MODES_VIEW } from '../view-ids';
import type { Repository } from '../workspace/repository';
import type { LiveModes } from './live-modes';

/**
 * Takes a mode from the user's request to the news of its end. A pipeline ends its run at each approval, which leaves
 * the user free to read, edit or modify the plan, or to close the window, before going on.
 */
export class ModeLauncher implements RunHandler {
  constructor(
    private readonly runner: Runner,
    private readonly modes: LiveModes,
  ) {}

  async guide(repository: Repository, mode: ModeName): Promise<void> {
    const { root } = repository;
    await switchOn(root, mode, NEXT_CONVERSATION);
    await this.modes.reload.now();
    if (!this.modes.of(repository).hasHooks)
      notify(
        'warning',
        `${capitalize(mode)} is on, but it reaches Claude Code through hooks, which are not installed.`,
        {
          'Install Hooks': () => runCommand('installHooks', { root }),
        },
      );
  }

  async start(repository: Repository, request: ModeRequest): Promise<void> {
    const { root } = repository;
    await this.attend(repository, request.mode, (host) => startMode(root, request, host, runOptions(root)));
  }

  /** A plan is approved in its panel, where the user can read it. */
  async approveNext(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    const source = planAwaitingApproval(await readModeProgress(root, record.id));
    await (source ? runCommand('showPlan', { root, source }) : this.approve(repository, record));
  }

  async approve(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    await this.attend(repository, record.workflow, (host) =>
      resumeMode(root, record, approvingOnce(host), runOptions(root)),
    );
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    const progress = await readModeProgress(root, record.id);
    const [{ ending }, source] = [progress, planAwaitingApproval(progress)];
    if (source) return runCommand('showPlan', { root, source });
    if (ending?.kind !== 'waiting')
      return this.attend(repository, record.workflow, (host) => resumeMode(root, record, host, runOptions(root)));
    if (
      await window.showInformationMessage(literalText(describeEnding({ record, ending })), { modal: true }, 'Approve')
    )
      await this.approve(repository, record);
  }

  /** Its report, or else the panel of its latest stage that has one. */
  async show(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    const { report, stages, plan } = await readModeProgress(root, record.id);
    const run = stages.findLast((stage) => stage.run)?.run;
    if (report && !(await resolveInside(root, report))) throw new InputError(`${report} is no longer there.`);
    if (report) await commands.executeCommand('markdown.showPreview', repository.uriOf(report));
    else if (run) await runCommand('showRun', { root, run });
    else if (plan) await runCommand('showPlan', { root, source: plan });
    else await commands.executeCommand(`${MODES_VIEW}.focus`);
  }

  private async attend(repository: Repository, mode: string, work: (host: Host) => Promise<ModeResult>): Promise<void> {
    const why = 'Agents work on the files on disk.';
    if (!(await settleUnsaved(repository.root, { verb: 'Continue', why, mustSave: mode !== 'ralph' }))) return;
    await commands.executeCommand(`${MODES_VIEW}.focus`);
    const result = await this.runner.run(repository, work, MODES_VIEW);
    this.runner.terminalOf(repository).print(`\n${listModeResult(result, { colors })}`);
    await this.modes.reload.now();
    this.announce(repository, result);
  }

  private announce(repository: Repository, result: ModeResult): void {
    const { record, progress, ending } = result;
    const run = { root: repository.root, run: record.id };
    const source = planAwaitingApproval(progress);
    if (source)
      return notify('info', describeEnding(result), {
        'Open Plan': () => runCommand('showPlan', { root: repository.root, source }),
      });
    notify(ending.kind === 'done' || ending.kind === 'waiting' ? 'info' : 'warning', describeEnding(result), {
      ...(ending.kind === 'waiting' && { Approve: () => this.approveIfAt(repository, result) }),
      ...(ending.kind === 'incomplete' && { Resume: () => runCommand('resume', run) }),
      [progress.report ? 'Open Report' : 'Open']: () => this.show(repository, record),
    });
  }

  /** A notification outlives its question, and must not approve a later stage than the one it names. */
  private async approveIfAt(repository: Repository, { record, progress }: ModeResult): Promise<void> {
    const waiting = this.modes.waitingIn(repository);
    const now = await readModeProgress(repository.root, record.id);
    if (waiting?.id !== record.id || now.approved.length !== progress.approved.length)
      throw new InputError('The pipeline has moved on since. The Modes view shows where it stands.');
    await this.approve(repository, waiting);
  }
}
