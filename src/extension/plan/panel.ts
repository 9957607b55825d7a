import { isDeepStrictEqual } from 'node:util';
import { workspace, type Uri } from 'vscode';
import { InputError, messageOf } from '../../core/errors';
import { commandsForPlan } from '../../core/execute/execute';
import { readExecution, type ExecutionChoices } from '../../core/execute/execution';
import type { SavedPlan } from '../../core/plan/plan';
import { readPlan } from '../../core/plan/reader';
import { editPlan, markPlan, updatePlan, type PlanEdit } from '../../core/plan/update-plan';
import type { OpenQuestion } from '../../core/runs/host';
import { Coalesced } from '../coalesced';
import { runCommand } from '../commands';
import { notify } from '../messages';
import { planOfWaitingPipeline } from '../modes/waiting-plan';
import { Panel } from '../panel';
import { setting } from '../settings';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import { latestRunOf } from './nodes';
import type { FromPlan, PlanMemory, ToPlan } from './panel-messages';

const UPDATE_DELAY_MS = 100;

/** One plan, from its first step through approval to its last task. */
export class PlanPanel extends Panel<ToPlan, FromPlan, PlanMemory> {
  private source = '';
  /** By the source of the plan that each belongs to. */
  private readonly inquiries = new Map<string, { inquiry: OpenQuestion; answer: (text?: string) => void }>();
  private edits: Promise<void> = Promise.resolve();
  private readonly update = this.own(new Coalesced(UPDATE_DELAY_MS, () => this.sendView()));

  constructor(repositories: Repositories, extensionUri: Uri) {
    super({ name: 'plan', title: 'Plan' }, repositories, extensionUri);
    for (const onChange of [repositories.onDidChangeRuns, repositories.onDidChangeSessions])
      this.own(onChange(() => this.update.soon()));
  }

  show(repository: Repository, source: string): void {
    this.source = source;
    repository.keepPlan(source);
    this.open(repository);
  }

  /** Asks in the page, because a pop-up that comes minutes after the command would catch the user's typing. */
  inquire(
    repository: Repository,
    source: string,
    inquiry: OpenQuestion,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    return new Promise((resolve) => {
      const skip = (): void => answer();
      const answer = (text?: string): void => {
        signal.removeEventListener('abort', skip);
        this.inquiries.delete(source);
        this.update.soon();
        resolve(text);
      };
      if (signal.aborted) return skip();
      signal.addEventListener('abort', skip);
      this.inquiries.set(source, { inquiry, answer });
      if (this.isVisible && this.source === source) this.update.soon();
      else
        notify('info', `The plan needs an answer: ${inquiry.message}`, { Answer: () => this.show(repository, source) });
    });
  }

  protected recall({ source }: PlanMemory): void {
    this.source = source;
    this.repository?.keepPlan(source);
  }

  protected sendAll(): Promise<void> {
    return this.update.now();
  }

  protected async receive(message: Exclude<FromPlan, { type: 'ready' }>, repository: Repository): Promise<void> {
    const { root } = repository;
    const plan = { root, source: this.source };
    switch (message.type) {
      case 'answer': {
        const open = this.inquiries.get(plan.source);
        return open?.inquiry.message === message.question ? open.answer(message.text) : undefined;
      }
      case 'edit':
        // Two quick clicks must not both start from the same plan.
        return (this.edits = this.edits
          .catch(() => undefined)
          .then(() => this.edit(repository, plan.source, message.edit)));
      case 'cancel-plan':
        await markPlan(root, await readPlan(root, plan.source), 'cancelled');
        return repository.reloadSessions.now();
      case 'allow':
        return runCommand('allowPlan', plan, message.choices, message.notes);
      case 'continue-pipeline':
        return runCommand('approvePipelinePlan', plan, message.notes);
      case 'modify':
        return runCommand('modifyPlan', plan, message.feedback);
      case 'diff':
        return runCommand('showTaskDiff', { ...plan, task: message.id });
      case 'apply':
        return runCommand('applyTask', { ...plan, task: message.id });
      case 'undo':
        return runCommand('undoTask', { ...plan, task: message.id });
      case 'run':
        return {
          cancel: () => runCommand('cancel', plan),
          terminal: () => runCommand('showTerminal', plan),
          resume: () => runCommand('resume', { root, run: latestRunOf(repository, plan.source)?.id }),
          finish: () => runCommand('endPlanTerminal', plan),
          verify: () => runCommand('checkPlan', plan, 'verify'),
          review: () => runCommand('checkPlan', plan, 'review'),
        }[message.action]();
    }
  }

  private async edit({ root, reloadSessions }: Repository, source: string, edit: PlanEdit): Promise<void> {
    const { plan } = await readPlan(root, source);
    const edited = await editPlan(root, source, edit);
    const bringBack = (now: SavedPlan): Partial<SavedPlan> => {
      if (isDeepStrictEqual(now.plan, edited.plan) && now.own?.status === edited.own?.status) return { plan };
      throw new InputError('The plan has changed since, so the task was not brought back.');
    };
    if (edit.kind === 'change') this.send({ type: 'edited' });
    if (edit.kind === 'drop')
      notify('info', `Dropped ${edit.id}.`, {
        Undo: () => updatePlan(root, source, bringBack).then(() => reloadSessions.now()),
      });
    await reloadSessions.now();
  }

  private async sendView(): Promise<void> {
    const { repository, source } = this;
    if (!repository || !this.isVisible) return;
    const { root, runs } = repository;
    const run = latestRunOf(repository, source);
    let problem: string | undefined;
    const note = (error: unknown): undefined => void (problem = messageOf(error));
    const [saved, execution] = await Promise.all([
      readPlan(root, source).catch(run?.workflow === 'plan' && run.state !== 'passed' ? () => undefined : note),
      readExecution(root, source).catch(note),
    ]);
    const commands = (saved && (await commandsForPlan(root, saved).catch(note))) ?? [];
    const usual: ExecutionChoices = {
      way: setting('execute.way', 'terminal'),
      executor: 'auto',
      check: setting('execute.check', 'review'),
    };
    const { way, executor = 'auto', check, checkAgent } = execution ?? usual;
    const canCancel = run?.state === 'running' && runs.isOwn(run);
    const isPipelineWaiting = (await planOfWaitingPipeline(repository).catch(note)) === source;
    const choices = { way, executor, check, checkAgent };
    this.send({
      type: 'view',
      view: {
        root,
        source,
        isTrusted: workspace.isTrusted,
        canCancel,
        isPipelineWaiting,
        saved,
        problem,
        execution,
        run,
        inquiry: this.inquiries.get(source)?.inquiry,
        choices,
        commands,
      },
    });
  }
}
