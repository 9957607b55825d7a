import { resumeExecution, startExecution, type ExecutionResult } from '../../core/execute/execute';
import type { ExecutionChoices } from '../../core/execute/execution';
import { describeExecution, listExecution } from '../../core/execute/terminal-output';
import { PLANS_FOLDER } from '../../core/plan/folder';
import {
  resumePlanning,
  revisePlan,
  startPlanning,
  type PlanningResult,
  type PlanRequest,
} from '../../core/plan/planning';
import { markPlan } from '../../core/plan/update-plan';
import type { Host } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';
import { WORKFLOW_FOLDER } from '../../core/store/paths';
import { plain } from '../../core/text/plain';
import { checksDue } from '../../core/verify/check-after-plan';
import { runCommand } from '../commands';
import { notify, requireTrust } from '../messages';
import { colors } from '../runs/output-terminal';
import type { Runner } from '../runs/runner';
import { settleBeforeEditing } from '../runs/unsaved';
import { runOptions } from '../settings';
import type { Repository } from '../workspace/repository';
import type { PlanPanel } from './panel';
import type { OpenPlan, PlanTerminals } from './terminals';

const CHECK_BUTTONS = { verify: 'Verify', review: 'Review' };

/** The plan that a run wrote or carried out. */
function sourceOf({ plans }: Repository, { session }: RunRecord): string {
  return (
    plans.find(({ source }) => source.endsWith(`/${session}`) || source.endsWith(`\\${session}`))?.source ??
    `${WORKFLOW_FOLDER}/${PLANS_FOLDER}/${session}`
  );
}

/** Takes planning and execution from the user's request to the news of their end. */
export class PlanLauncher {
  constructor(
    private readonly runner: Runner,
    private readonly panel: PlanPanel,
    private readonly terminals: PlanTerminals,
  ) {}

  async start(repository: Repository, request: PlanRequest): Promise<void> {
    const { root } = repository;
    await this.attendPlanning(repository, (host) => startPlanning(root, request, host, runOptions(root)));
  }

  async modify({ repository, saved }: OpenPlan, feedback: string): Promise<void> {
    await this.attendPlanning(repository, (host) =>
      revisePlan(repository.root, saved, feedback, host, runOptions(repository.root)),
    );
  }

  async allow({ repository, saved: waiting }: OpenPlan, choices: ExecutionChoices, notes: string): Promise<void> {
    requireTrust();
    const { root } = repository;
    if (!(await settleBeforeEditing(root))) return;
    const saved = await markPlan(root, waiting, waiting.own?.status === 'active' ? 'active' : 'pending', notes.trim());
    if (choices.way === 'terminal') await this.terminals.start({ repository, saved }, choices);
    else await this.attendExecution(repository, (host) => startExecution(root, saved, choices, host, runOptions(root)));
  }

  async resume(repository: Repository, record: RunRecord): Promise<void> {
    const { root } = repository;
    if (record.workflow === 'plan')
      return this.attendPlanning(repository, (host) => resumePlanning(root, record, host, runOptions(root)));
    if (!(await settleBeforeEditing(root))) return;
    await this.attendExecution(repository, (host) =>
      resumeExecution(root, record, host, { ...runOptions(root), agents: undefined, roles: undefined }),
    );
  }

  show(repository: Repository, record: RunRecord): void {
    this.panel.show(repository, sourceOf(repository, record));
  }

  private async attendPlanning(repository: Repository, work: (host: Host) => Promise<PlanningResult>): Promise<void> {
    const { saved, record } = await this.attend(repository, work);
    if (this.panel.isVisible) return;
    const open = { 'Open Plan': () => this.panel.show(repository, sourceOf(repository, record)) };
    if (saved) notify('info', `The plan for “${saved.title}” is waiting for your approval.`, open);
    else notify('warning', `There is no plan yet. ${record.reasons[0] ?? ''}`, open);
  }

  private async attendExecution(repository: Repository, work: (host: Host) => Promise<ExecutionResult>): Promise<void> {
    const { saved, execution, record } = await this.attend(repository, work);
    this.runner
      .terminalOf(repository)
      .print(`\n${listExecution(saved, execution, colors)}\n${plain(record.reasons.join('\n'))}`);
    await afterExecution({ repository, saved }, { isOnShow: this.panel.isVisible });
  }

  /** The panel opens once the run has a record, which names its plan. */
  private attend<T>(repository: Repository, work: (host: Host) => Promise<T>): Promise<T> {
    let source: string | undefined;
    return this.runner.run(repository, (host) =>
      work({
        ...host,
        inquire: (inquiry) => this.panel.inquire(repository, source!, inquiry, host.signal),
        onEvent: (event) => {
          host.onEvent(event);
          if (event.type === 'record' && !source)
            this.panel.show(repository, (source = sourceOf(repository, event.record)));
        },
      }),
    );
  }
}

/** Starts the check that is due by itself. Otherwise says how far the plan got, and offers the chosen check. */
export async function afterExecution({ repository, saved }: OpenPlan, { isOnShow = false } = {}): Promise<void> {
  const execution = repository.executions.get(saved.source);
  if (!execution) return;
  const plan = { root: repository.root, source: saved.source };
  const { chosen, automatic } = await checksDue(repository.root, saved, execution);
  if (automatic) return runCommand('checkPlan', plan, automatic);
  if (isOnShow) return;
  notify(
    execution.tasks.every(({ state }) => state === 'done') && !execution.tests?.isBroken ? 'info' : 'warning',
    `${saved.title}: ${describeExecution(execution)}.`,
    {
      ...(chosen && { [CHECK_BUTTONS[chosen]]: () => runCommand('checkPlan', plan, chosen) }),
      'Open Plan': () => runCommand('showPlan', plan),
    },
  );
}
