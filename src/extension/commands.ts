import { commands, Disposable, type CommentThread, type SourceControl, type Uri } from 'vscode';
import type { Choices } from '../core/execute/execution';
import { reportingErrors } from './messages';

/** Commands take plain names, never objects of the model, which may have been replaced by the time of the click. */
export interface InRepository {
  root: string;
}
export interface FindingRef extends InRepository {
  id: string;
}
export interface RunRef extends InRepository {
  run?: string;
}
export interface SessionRef extends InRepository {
  folder: string;
}

export interface PlanRef extends InRepository {
  source: string;
}
export interface TaskRef extends PlanRef {
  /** Without one, the whole plan. */
  task?: string;
}

type OnRepository = [target?: InRepository | SourceControl];
type OnFindings = [target?: FindingRef | CommentThread, selection?: FindingRef[]];

/** Every command with its arguments. The ids are `plumbline.<name>`. */
export interface CommandArguments {
  review: OnRepository;
  reviewWithOptions: OnRepository;
  reviewStaged: OnRepository;
  reviewBranch: OnRepository;
  reviewFiles: [uri?: Uri, selection?: Uri[]];
  reviewSession: [session?: SessionRef];
  plan: [target?: InRepository | Uri];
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
  showMenu: [];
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
