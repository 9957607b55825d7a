import { commands, window, workspace, type Uri } from 'vscode';
import { messageOf } from '../../core/errors';
import { resolveInside, STATE_FOLDER } from '../../core/store/paths';
import { rule } from '../../core/verify/rulings';
import { listVerifications, VERIFICATIONS_FOLDER, type Verification } from '../../core/verify/verification';
import { Coalesced } from '../coalesced';
import { runCommand } from '../commands';
import { actOnFindings } from '../findings/page-actions';
import { literalText, notify, requireTrust } from '../messages';
import { Panel } from '../panel';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { FromMatrix, MatrixAction, MatrixMemory, MatrixState, ToMatrix } from './matrix-messages';
import { matrixViewOf } from './matrix-rows';

const UPDATE_DELAY_MS = 120;

/** The verification matrix, which shows a chosen verification or follows the latest. */
export class Matrix extends Panel<ToMatrix, FromMatrix, MatrixMemory> {
  private pinnedRun?: string;
  private verification?: Verification;
  private readonly update = this.own(new Coalesced(UPDATE_DELAY_MS, () => this.sendState()));

  constructor(repositories: Repositories, extensionUri: Uri) {
    super({ name: 'matrix', title: 'Verification' }, repositories, extensionUri);
    const soon = (): void => void (this.isVisible && this.update.soon());
    this.own(repositories.onDidChangeRuns(soon));
    this.own(repositories.onDidChangeFindings(soon));
    this.own(repositories.onDidChangeSource(soon));
    this.own(
      repositories.onDidChangeFile(
        ({ file }) =>
          [VERIFICATIONS_FOLDER, 'fixes'].some((folder) => file.startsWith(`${STATE_FOLDER}/${folder}`)) && soon(),
      ),
    );
  }

  show(repository: Repository, run?: string): void {
    this.pinnedRun = run === repository.runs.currentOf('verify')?.id ? undefined : run;
    this.open(repository);
  }

  protected recall({ run }: MatrixMemory): void {
    this.pinnedRun = run;
  }

  protected sendAll(): Promise<void> {
    return this.update.now();
  }

  protected receive(message: FromMatrix, repository: Repository): unknown {
    const { root, runs } = repository;
    if (message.type === 'finding' || message.type === 'fix') return actOnFindings(root, message);
    if (message.type === 'rule') return this.rule(repository, message.id, message.isAccepted);
    const { id: continues, from, runs: own = [] } = this.verification ?? {};
    if (message.type === 'prove')
      return runCommand('proveRequirement', { root, id: message.id, verification: continues });
    const latest = { root, run: own.at(-1) ?? runs.currentOf('verify')?.id };
    const actions: Record<MatrixAction, () => unknown> = {
      choose: () => runCommand('verify', { root }),
      again: () => runCommand('verify', { root, request: { continues } }),
      converge: () => runCommand('verify', { root, request: { continues, fix: true } }),
      cancel: () => runCommand('cancel', { root }),
      resume: () => runCommand('resume', latest),
      terminal: () => runCommand('showTerminal', { root }),
      report: () => this.openReport(repository),
      impact: () => runCommand('impact', { root, since: from }),
      latest: () => this.show(repository),
      showFix: () => runCommand('showFix', latest),
      keepFix: () => runCommand('keepFix', latest).then(() => this.update.now()),
      undoFix: () => runCommand('undoFix', latest).then(() => this.update.now()),
    };
    return message.type === 'run' && actions[message.action]();
  }

  private async sendState(): Promise<void> {
    const { repository, pinnedRun } = this;
    if (!repository || !this.isVisible) return;
    const { root, runs } = repository;
    const current = runs.currentOf('verify');
    const state: MatrixState = { root, isTrusted: workspace.isTrusted, isPinned: false, canCancel: false };
    try {
      const all = await listVerifications(root);
      const wanted = pinnedRun ?? current?.id;
      this.verification = wanted ? all.find((each) => each.runs.includes(wanted)) : all[0];
      state.shown = this.verification && (await matrixViewOf(repository, this.verification));
    } catch (error) {
      state.problem = messageOf(error);
    }
    const aside = [runs.currentOf('fix'), runs.currentOf('prove')].find((run) => run?.state === 'running');
    const ownRun = runs.all.find(({ id }) => id === (this.verification?.runs.at(-1) ?? pinnedRun ?? current?.id));
    state.isPinned = !!current && ownRun !== current;
    state.run = aside ?? ownRun;
    state.canCancel = state.run?.state === 'running' && runs.isOwn(state.run);
    this.send({ type: 'state', state });
  }

  private async rule({ root, findings }: Repository, id: string, isAccepted: boolean): Promise<void> {
    requireTrust();
    const { verification } = this;
    const reason = verification?.requirements.some((each) => each.id === id)
      ? await window.showInputBox({
          title: `${literalText(id)} is ${isAccepted ? 'met' : 'not met'}`,
          placeHolder: isAccepted ? 'How you know (optional)' : 'What is wrong (optional)',
          prompt: isAccepted ? 'The report shows it.' : 'It becomes a must-fix, and an agent that fixes it is told.',
        })
      : '';
    if (reason === undefined) return;
    await rule(root, { ids: [id], isAccepted, reason, verification: verification?.id });
    await findings.reload.now();
    await this.update.now();
  }

  private async openReport(repository: Repository): Promise<void> {
    const file = this.verification?.report?.file;
    if (file && (await resolveInside(repository.root, file)))
      await commands.executeCommand('markdown.showPreview', repository.uriOf(file));
    else notify('warning', 'The report is no longer there. Verify again to write it anew.');
  }
}
