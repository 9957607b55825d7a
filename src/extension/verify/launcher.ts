import type { RunOptions } from '../../core/config/run-options';
import { whenBegun, type Host } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';
import { describeVerdict } from '../../core/verify/labels';
import type { VerifyRequest } from '../../core/verify/prepare-verification';
import { listVerification } from '../../core/verify/terminal-output';
import { resumeVerification, startVerification, type VerifyResult } from '../../core/verify/verify';
import { runCommand } from '../commands';
import type { RunHandler } from '../feature';
import { notify } from '../messages';
import { colors } from '../runs/output-terminal';
import type { Runner } from '../runs/runner';
import { settleBeforeEditing, settleUnsaved } from '../runs/unsaved';
import { runOptions } from '../settings';
import type { Repository } from '../workspace/repository';
import type { Matrix } from './matrix';

/** Takes a verification from the user's request to the news of its end. */
export class VerifyLauncher implements RunHandler {
  constructor(
    private readonly runner: Runner,
    private readonly matrix: Matrix,
  ) {}

  async start(repository: Repository, request: VerifyRequest, overrides?: RunOptions): Promise<void> {
    const { root } = repository;
    const isSettled = request.fix
      ? settleBeforeEditing(root)
      : settleUnsaved(root, { verb: 'Verify', why: 'Agents see only what is saved.' });
    if (await isSettled)
      await this.attend(repository, (host) =>
        startVerification(root, request, host, { ...runOptions(root), ...overrides }),
      );
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    if (await settleBeforeEditing(root))
      await this.attend(repository, (host) => resumeVerification(root, record, host, runOptions(root)));
  }

  show(repository: Repository, { id }: RunRecord): void {
    this.matrix.show(repository, id);
  }

  /** The matrix opens once the run has a record, so that bad input leaves no empty page. */
  private async attend(repository: Repository, work: (host: Host) => Promise<VerifyResult>): Promise<void> {
    const result = await this.runner.run(repository, (host) =>
      work(whenBegun(host, () => this.matrix.show(repository))),
    );
    const terminal = this.runner.terminalOf(repository);
    terminal.print(`\n${listVerification(result, { colors, width: Math.min(terminal.width, 120) }, [])}`);
    const { outcome, impact, autoContinue, verification, record } = result;
    const { root } = repository;
    const showImpact = (): Promise<void> => runCommand('impact', { root, since: verification.from });
    if (impact === 'follows' && autoContinue) await showImpact();
    else if (!this.matrix.isVisible)
      notify(outcome === 'passed' ? 'info' : 'warning', describeVerdict(result), {
        'Open Verification': () => this.show(repository, record),
        ...(impact && { 'Analyze Impact': showImpact }),
      });
  }
}
