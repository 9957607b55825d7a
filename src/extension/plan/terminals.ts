import { TerminalExitReason, ThemeIcon, window, workspace, type Terminal } from 'vscode';
import type { Choices } from '../../core/execute/execution';
import { handOver, observeTerminal } from '../../core/execute/terminal';
import type { SavedPlan } from '../../core/plan/plan';
import { oneLine } from '../../core/text/plain';
import { Coalesced } from '../coalesced';
import { reportingErrors } from '../messages';
import { Owner } from '../owner';
import { machine, runOptions } from '../settings';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const OBSERVE_DELAY_MS = 700;

export interface OpenPlan {
  repository: Repository;
  saved: SavedPlan;
}

// A terminal outlives a reload of the window, and its name is all that still ties it to its plan.
const terminalName = ({ title }: SavedPlan): string => `Plan: ${oneLine(title, 40)}`;

/** Plans that an interactive agent is carrying out. Their progress is read from the files as those change. */
export class PlanTerminals extends Owner {
  private readonly ended = new Set<string>();
  private readonly observe = this.own(new Coalesced(OBSERVE_DELAY_MS, () => this.observeAll()));

  constructor(
    private readonly repositories: Repositories,
    private readonly onEnd: (plan: OpenPlan) => void,
  ) {
    super();
    this.own(repositories.onDidChangeSource(() => this.open.length && this.observe.soon()));
    this.own(window.onDidCloseTerminal((terminal) => reportingErrors(() => this.closed(terminal))));
  }

  async start({ repository, saved }: OpenPlan, choices: Choices): Promise<void> {
    const { root } = repository;
    const { command, args, env } = await handOver(root, saved, choices, machine(), runOptions(root));
    repository.keepPlan(saved.source);
    await repository.reloadSessions.now();
    window
      .createTerminal({
        name: terminalName(saved),
        shellPath: command,
        shellArgs: args,
        cwd: root,
        env,
        iconPath: new ThemeIcon('tasklist'),
      })
      .show();
  }

  async end(root: string, source: string): Promise<void> {
    const plan = this.open.find(({ repository, saved }) => repository.root === root && saved.source === source);
    if (!plan) return;
    window.terminals.find(({ name }) => name === terminalName(plan.saved))?.dispose();
    this.ended.add(`${root} ${source}`);
    await this.observe.now();
  }

  private get open(): OpenPlan[] {
    if (!workspace.isTrusted) return [];
    return this.repositories.all.flatMap((repository) =>
      repository.plans
        .filter(({ source }) => repository.executions.get(source)?.terminal)
        .map((saved) => ({ repository, saved })),
    );
  }

  private async closed({ name, exitStatus }: Terminal): Promise<void> {
    const plan = this.open.find(({ saved }) => terminalName(saved) === name);
    if (plan && exitStatus?.reason !== TerminalExitReason.Shutdown)
      await this.end(plan.repository.root, plan.saved.source);
  }

  private async observeAll(): Promise<void> {
    for (const plan of this.open) {
      const { repository, saved } = plan;
      const key = `${repository.root} ${saved.source}`;
      const hasEnded = this.ended.has(key);
      await observeTerminal(repository.root, saved, { hasEnded });
      await repository.reloadSessions.now();
      if (!hasEnded) continue;
      this.ended.delete(key);
      this.onEnd(plan);
    }
  }
}
