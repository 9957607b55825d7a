import path from 'node:path';
import { EventEmitter, RelativePattern, Uri, workspace } from 'vscode';
import { CHECKPOINTS_FOLDER } from '../../core/checkpoints/checkpoint';
import type { Problem } from '../../core/errors';
import { readExecution, type Execution } from '../../core/execute/execution';
import { FINDINGS_FILE } from '../../core/findings/store';
import type { Revision } from '../../core/git/revision';
import { isOwnFile } from '../../core/git/skip-rules';
import { CONVERSATIONS_FOLDER, MODES_FOLDER } from '../../core/mode-state/state-file';
import { listPlans, PLANS_FOLDER } from '../../core/plan/folder';
import { nameOf, type SavedPlan } from '../../core/plan/plan';
import { readPlan } from '../../core/plan/reader';
import type { RunRecord } from '../../core/runs/record';
import { listFolder } from '../../core/store/files';
import { relativeTo, STATE_FOLDER, WORKFLOW_FOLDER } from '../../core/store/paths';
import { listSessions, type Session } from '../../core/store/sessions';
import { findWorkflowFolders } from '../../core/store/workflow-folders';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';
import { FolderWatcher } from './folder-watcher';
import { LiveFindings } from './live-findings';
import { LiveRuns } from './live-runs';

const RELOAD_DELAY_MS = 300;
const REWATCH_DELAY_MS = 50;
const MAX_WATCHED_SESSIONS = 10;
const MAX_WATCHED_CONVERSATIONS = 100;
/** Other features read these for themselves, when `onDidChangeFile` tells them to. */
const PASSED_ON = [MODES_FOLDER, CHECKPOINTS_FOLDER, `${STATE_FOLDER}/verifications`, `${STATE_FOLDER}/fixes`];

/** One git repository of the workspace. Its files are the truth, so a run in a terminal shows here too. */
export class Repository extends DisposableOwner {
  readonly name: string;
  readonly findings: LiveFindings;
  readonly runs: LiveRuns;
  sessions: Session[] = [];
  sessionProblems: Problem[] = [];
  plans: SavedPlan[] = [];
  planProblems: Problem[] = [];
  /** By the plan's source. */
  executions = new Map<string, Execution | undefined>();
  private readonly keptPlans = new Set<string>();
  private readonly sourceChanged = this.own(new EventEmitter<void>());
  readonly onDidChangeSource = this.sourceChanged.event;
  private readonly fileChanged = this.own(new EventEmitter<string>());
  /** Any file or folder outside `.git`, by its path from the root. */
  readonly onDidChangeFile = this.fileChanged.event;
  private readonly sessionsChanged = this.own(new EventEmitter<void>());
  readonly onDidChangeSessions = this.sessionsChanged.event;
  readonly reloadSessions = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.loadSessions()));
  private folders?: Promise<string[]>;
  private readonly direct?: FolderWatcher;
  private readonly rewatch = this.own(new Coalesced(REWATCH_DELAY_MS, () => this.watchBusyFolders()));

  constructor(readonly root: string) {
    super();
    this.name = path.basename(root);
    this.runs = this.own(new LiveRuns(root));
    const reviewed = (): Revision | undefined => this.runs.currentOf('review')?.revision;
    this.findings = this.own(new LiveFindings(root, () => this.workflowFolders(), reviewed));
    let shown: string | undefined;
    this.own(
      this.runs.onDidChange(() => {
        if (shown !== reviewed()?.head) this.findings.reload.soon();
        shown = reviewed()?.head;
      }),
    );
    const watcher = this.own(workspace.createFileSystemWatcher(new RelativePattern(Uri.file(root), '**')));
    const fileOf = ({ fsPath }: Uri): string | undefined => relativeTo(root, fsPath);
    this.own(watcher.onDidChange((uri) => this.route(fileOf(uri), 'edited')));
    this.own(watcher.onDidCreate((uri) => this.route(fileOf(uri), 'came or went')));
    this.own(watcher.onDidDelete((uri) => this.route(fileOf(uri), 'came or went')));
    // Only Linux needs it, and on Windows a watched folder cannot be moved to the archives.
    if (process.platform !== 'linux') return;
    this.direct = this.own(new FolderWatcher(root, (file) => this.route(file, 'came or went')));
    for (const onChange of [this.onDidChangeSessions, this.runs.onDidChange])
      this.own(onChange(() => this.rewatch.soon()));
  }

  uriOf(file: string): Uri {
    return Uri.file(path.join(this.root, file));
  }

  /** Lists a plan from now on, also when it lies outside the usual folder. */
  keepPlan(source: string): void {
    this.keptPlans.add(source);
    this.reloadSessions.soon();
  }

  /** An unattended run whose remaining tasks were since handed to a terminal, which leaves no run of its own. */
  isSuperseded({ workflow, state, session }: RunRecord): boolean {
    if (workflow !== 'execute' || state === 'running') return false;
    return [...this.executions].some(
      ([source, execution]) => nameOf({ source }) === session && execution?.way === 'terminal',
    );
  }

  async refresh(): Promise<void> {
    this.folders = undefined;
    await Promise.all([this.findings.reload.now(), this.runs.reload.now(), this.reloadSessions.now()]);
  }

  private workflowFolders(): Promise<string[]> {
    return (this.folders ??= findWorkflowFolders(this.root));
  }

  private async loadSessions(): Promise<void> {
    const { root } = this;
    const folders = await this.workflowFolders();
    const [{ sessions, problems }, listed] = await Promise.all([listSessions(root, folders), listPlans(root, folders)]);
    const elsewhere = [...this.keptPlans].filter((source) => !listed.plans.some((plan) => plan.source === source));
    const plans = [
      ...(await Promise.all(elsewhere.map((source) => readPlan(root, source).catch(() => [])))).flat(),
      ...listed.plans,
    ];
    const executions = await Promise.all(plans.map(({ source }) => readExecution(root, source).catch(() => undefined)));
    Object.assign(this, { sessions, sessionProblems: problems, plans, planProblems: listed.problems });
    this.executions = new Map(plans.map(({ source }, i) => [source, executions[i]]));
    this.sessionsChanged.fire();
  }

  private async watchBusyFolders(): Promise<void> {
    if (!this.direct) return;
    // Each conversation with a mode has a folder, until it ends or is swept.
    const conversations = await listFolder(path.join(this.root, CONVERSATIONS_FOLDER)).catch(() => []);
    this.direct.watchOnly([
      ...this.busyFolders(),
      ...conversations.slice(0, MAX_WATCHED_CONVERSATIONS).map((id) => `${CONVERSATIONS_FOLDER}/${id}`),
    ]);
  }

  /** Where another process is likely to write next. */
  private busyFolders(): string[] {
    const sessions = this.sessions.filter(({ archived }) => !archived).slice(0, MAX_WATCHED_SESSIONS);
    return [
      ...['', '/active', '/archives', `/${PLANS_FOLDER}`].map((below) => WORKFLOW_FOLDER + below),
      ...['', '/runs', '/executions'].map((below) => STATE_FOLDER + below),
      ...PASSED_ON,
      CONVERSATIONS_FOLDER,
      ...this.runs.all
        .filter(({ state }, i) => state === 'running' || i === 0)
        .map(({ id }) => `${STATE_FOLDER}/runs/${id}`),
      ...this.plans.flatMap(({ own, folder }) => (own ? folder : [])).slice(0, MAX_WATCHED_SESSIONS),
      ...sessions.flatMap(({ folder }) =>
        ['', '/.task', '/.review', '/.review/dimensions'].map((below) => folder + below),
      ),
    ];
  }

  private route(file: string | undefined, how: 'edited' | 'came or went'): void {
    if (file === '.git/HEAD') this.findings.reload.soon();
    if (!file || file.startsWith('.git/')) return;
    this.fileChanged.fire(file);
    if (PASSED_ON.some((folder) => `${file}/`.startsWith(`${folder}/`))) return this.rewatch.soon();
    if (file.startsWith(`${STATE_FOLDER}/`)) return this.routeState(file.slice(STATE_FOLDER.length + 1));
    if (isOwnFile(`${file}/`)) return this.routeWorkflow(file);
    this.sourceChanged.fire();
    if (how === 'edited') this.findings.fileChanged(file);
    else this.findings.pathChanged(file);
  }

  private routeState(name: string): void {
    if (name === FINDINGS_FILE) this.findings.reload.soon();
    const [folder, run] = name.split('/');
    if (folder === 'executions') this.reloadSessions.soon();
    if (folder === 'runs') this.runs.fileChanged(run);
  }

  private routeWorkflow(file: string): void {
    // A running review rewrites these several times a second, and no view reads them.
    if (/review-(progress|state)\.json|\/(reports|iterations)\//.test(file)) return;
    if (/(^|\/)\.workflow(\/[^/]+)?$/.test(file)) {
      this.folders = undefined;
      this.runs.reload.soon();
    }
    this.reloadSessions.soon();
    if (!file.includes(`/${PLANS_FOLDER}`)) this.findings.reload.soon();
  }
}
