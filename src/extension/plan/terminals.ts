import { ProgressLocation, ThemeIcon, window, workspace, type Terminal } from 'vscode';
import { withWriter } from '../../core/edits/writer';
import type { ExecutionChoices } from '../../core/execute/execution';
import { activityOf } from '../../core/execute/labels';
import { closeTerminal, endTerminal, handOver, observeTerminal } from '../../core/execute/terminal';
import type { SavedPlan } from '../../core/plan/plan';
import { oneLine } from '../../core/text/plain';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';
import { reportingErrors } from '../messages';
import { machine, runOptions } from '../settings';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const OBSERVE_DELAY_MS = 700;

export interface OpenPlan {
  repository: Repository;
  saved: SavedPlan;
}

interface Watched extends OpenPlan {
  terminal?: Terminal;
  hasEnded?: boolean;
}

const keyOf = ({ repository, saved }: OpenPlan): string => `${repository.root} ${saved.source}`;

/** Plans that an interactive agent is carrying out. Their progress is read from the files as those change. */
export class PlanTerminals extends DisposableOwner {
  private readonly watched = new Map<string, Watched>();
  private readonly observe = this.own(new Coalesced(OBSERVE_DELAY_MS, () => this.observeAll()));

  constructor(
    private readonly repositories: Repositories,
    private readonly onEnd: (plan: OpenPlan) => void,
  ) {
    super();
    this.own(repositories.onDidChangeSource(() => this.watched.size && this.observe.soon()));
    this.own(window.onDidCloseTerminal((terminal) => reportingErrors(() => this.closed(terminal))));
    void repositories.ready.then(() => this.closeAbandoned());
  }

  async start(plan: OpenPlan, choices: ExecutionChoices): Promise<void> {
    const { repository, saved } = plan;
    const { root } = repository;
    if (this.watched.has(keyOf(plan))) return this.watched.get(keyOf(plan))!.terminal?.show();
    const watched: Watched = { ...plan };
    this.watched.set(keyOf(plan), watched);
    try {
      const { command, args, env } = await window.withProgress(
        { location: ProgressLocation.Window, title: 'Checkpointing your files' },
        () => handOver(root, saved, choices, machine(), runOptions(root)),
      );
      // A terminal that VS Code revived after a restart would set the agent to work again, unasked.
      const options = { shellPath: command, shellArgs: args, cwd: root, env, isTransient: true };
      watched.terminal = window.createTerminal({
        ...options,
        name: `Plan: ${oneLine(saved.title, 40)}`,
        iconPath: new ThemeIcon('tasklist'),
      });
      watched.terminal.show();
    } finally {
      if (!watched.terminal) this.watched.delete(keyOf(plan));
      await repository.reloadSessions.now();
    }
  }

  /** Also for a session that began elsewhere, when the user says that it is over. */
  async end(plan: OpenPlan): Promise<void> {
    const watched = this.watched.get(keyOf(plan)) ?? { ...plan };
    if (watched.hasEnded) return;
    watched.hasEnded = true;
    watched.terminal?.dispose();
    this.watched.set(keyOf(plan), watched);
    await this.observe.now();
  }

  /** For a window that is closing, and takes its terminals with it. */
  async endAll(): Promise<void> {
    const ended = [...this.watched.values()].map(({ repository, saved }) => endTerminal(repository.root, saved));
    this.watched.clear();
    await Promise.all(ended);
  }

  private async closed(terminal: Terminal): Promise<void> {
    const plan = [...this.watched.values()].find((watched) => watched.terminal === terminal);
    if (plan) await this.end(plan);
  }

  /** Those of a window that crashed. */
  private async closeAbandoned(): Promise<void> {
    if (!workspace.isTrusted) return;
    for (const { root, plans, executions } of this.repositories.all) {
      for (const saved of plans)
        if (executions.get(saved.source)?.terminal)
          await withWriter(root, { activity: activityOf(saved) }, () => closeTerminal(root, saved)).catch(
            () => undefined,
          );
    }
  }

  private async observeAll(): Promise<void> {
    for (const [key, { repository, saved, terminal, hasEnded = false }] of this.watched) {
      if (!terminal && !hasEnded) continue;
      if (hasEnded) this.watched.delete(key);
      // A terminal that began elsewhere is still that process's to release.
      await (hasEnded && terminal
        ? endTerminal(repository.root, saved)
        : observeTerminal(repository.root, saved, { hasEnded }));
      await repository.reloadSessions.now();
      if (hasEnded) this.onEnd({ repository, saved });
    }
  }
}
