import { commands, Disposable } from 'vscode';
import type { CheckpointsArguments } from './checkpoints/arguments';
import type { CollabArguments } from './collab/arguments';
import type { FixArguments } from './fix/arguments';
import type { FollowUpArguments } from './follow-up/arguments';
import type { HooksArguments } from './hooks/arguments';
import type { KnowledgeArguments } from './knowledge/arguments';
import { reportingErrors } from './messages';
import type { ModesArguments } from './modes/arguments';
import type { PlanArguments } from './plan/arguments';
import type { ProveArguments } from './prove/arguments';
import type { FindingRef, InRepository, OnFindings, OnRepository, RunRef, SessionRef } from './refs';
import type { ReviewArguments } from './review/arguments';
import type { SessionsArguments } from './sessions/arguments';
import type { VerifyArguments } from './verify/arguments';

export type * from './refs';

/** Every command with its arguments. The ids are `plumbline.<name>`. */
export interface CommandArguments
  extends
    PlanArguments,
    ReviewArguments,
    VerifyArguments,
    FixArguments,
    FollowUpArguments,
    ProveArguments,
    KnowledgeArguments,
    CollabArguments,
    HooksArguments,
    ModesArguments,
    CheckpointsArguments,
    SessionsArguments {
  showRun: [run: RunRef];
  resume: [run?: RunRef];
  cancel: [run?: InRepository];
  showTerminal: [run?: InRepository];
  openFinding: [finding?: FindingRef, options?: { preserveFocus?: boolean }];
  openFile: [target: InRepository & { file: string; line?: number }];
  nextFinding: [];
  previousFinding: [];
  dismiss: OnFindings;
  neverReport: OnFindings;
  reopen: OnFindings;
  copyFinding: OnFindings;
  continueInTerminal: OnFindings;
  import: OnRepository;
  export: OnRepository;
  groupFindings: [];
  filterFindings: [];
  clearFilter: [];
  showMore: [group: string];
  newSession: OnRepository;
  archiveSession: [session?: SessionRef];
  resumeSession: [session?: SessionRef];
  refresh: [];
  checkSetup: [];
  showLog: [];
  more: [];
}

export type CommandName = keyof CommandArguments;
export type CommandTable = { [Name in CommandName]: (...args: CommandArguments[Name]) => unknown };

const NEED_AN_AGENT = /^(review.*|plan|verify|collab|fix.*|prove.*|recheck|reply|resume|startMode|continueInTerminal)$/;

/** `mayCallAgent` is asked first for each command that would, so that nobody types a task in vain. */
export function registerCommands(table: CommandTable, mayCallAgent: () => Promise<boolean>): Disposable {
  const handlers = Object.entries(table) as [CommandName, (...args: unknown[]) => unknown][];
  return Disposable.from(
    ...handlers.map(([name, handler]) =>
      commands.registerCommand(`plumbline.${name}`, (...args: unknown[]) =>
        reportingErrors(async () => (!NEED_AN_AGENT.test(name) || (await mayCallAgent())) && handler(...args)),
      ),
    ),
  );
}

export async function runCommand<Name extends CommandName>(name: Name, ...args: CommandArguments[Name]): Promise<void> {
  await commands.executeCommand(`plumbline.${name}`, ...args);
}

export function commandLink<Name extends CommandName>(
  title: string,
  name: Name,
  ...args: CommandArguments[Name]
): { title: string; command: string; arguments: unknown[] } {
  return { title, command: `plumbline.${name}`, arguments: args };
}

const contexts = new Map<string, unknown>();

/** A `plumbline.<key>` for the manifest's `when` clauses. */
export function setContext(key: string, value: unknown): void {
  if (contexts.get(key) === value) return;
  contexts.set(key, value);
  void commands.executeCommand('setContext', `plumbline.${key}`, value);
}
