import { commands, Disposable, type Uri } from 'vscode';
import type { Choices } from '../core/execute/execution';
import type { PlanRequest } from '../core/plan/planning';
import type { CheckpointsArguments } from './checkpoints/arguments';
import type { CollabArguments } from './collab/arguments';
import type { FixArguments } from './fix/arguments';
import type { HooksArguments } from './hooks/arguments';
import type { KnowledgeArguments } from './knowledge/arguments';
import type { MemoryArguments } from './memory/arguments';
import type { ModesArguments } from './modes/arguments';
import type { VerifyArguments } from './verify/arguments';
import { reportingErrors } from './messages';
import type { FindingRef, InRepository, OnFindings, OnRepository, PlanRef, RunRef, SessionRef, TaskRef } from './refs';

export type * from './refs';

/** Every command with its arguments. The ids are `plumbline.<name>`. */
export interface CommandArguments
  extends
    VerifyArguments,
    FixArguments,
    KnowledgeArguments,
    CollabArguments,
    HooksArguments,
    ModesArguments,
    CheckpointsArguments,
    MemoryArguments {
  review: OnRepository;
  reviewWithOptions: OnRepository;
  reviewStaged: OnRepository;
  reviewBranch: OnRepository;
  reviewFiles: [uri?: Uri, selection?: Uri[]];
  reviewSession: [session?: SessionRef];
  plan: [target?: InRepository | Uri];
  startPlan: [target: InRepository, request: PlanRequest];
  showPlan: [plan?: PlanRef];
  allowPlan: [plan: PlanRef, choices: Choices, notes: string];
  modifyPlan: [plan: PlanRef, feedback: string];
  endPlanTerminal: [plan: PlanRef];
  checkPlan: [plan: PlanRef, check: 'verify' | 'review'];
  showTaskDiff: [task: TaskRef];
  undoTask: [task: TaskRef];
  showRun: [run: RunRef];
  resume: [run?: RunRef];
  cancel: [run?: InRepository];
  showDashboard: [target?: RunRef | FindingRef];
  showTerminal: [run?: InRepository];
  openFinding: [finding?: FindingRef, options?: { preserveFocus?: boolean }];
  openFile: [target: InRepository & { file: string; line?: number }];
  nextFinding: [];
  previousFinding: [];
  dismiss: OnFindings;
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
}

export type CommandName = keyof CommandArguments;
export type CommandTable = { [Name in CommandName]: (...args: CommandArguments[Name]) => unknown };

export function registerCommands(table: CommandTable): Disposable {
  const handlers = Object.entries(table) as [CommandName, (...args: unknown[]) => unknown][];
  return Disposable.from(
    ...handlers.map(([name, handler]) =>
      commands.registerCommand(`plumbline.${name}`, (...args: unknown[]) => reportingErrors(() => handler(...args))),
    ),
  );
}

export async function execute<Name extends CommandName>(name: Name, ...args: CommandArguments[Name]): Promise<void> {
  await commands.executeCommand(`plumbline.${name}`, ...args);
}

export function link<Name extends CommandName>(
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
