import { EventEmitter, window } from 'vscode';
import type { Problem } from '../../core/errors';
import { hasHooks } from '../../core/hooks/status';
import { EXPIRY_MS, listModes, MODES_FOLDER, type ModeState } from '../../core/mode-state/active-modes';
import { readModeProgress, type ModeProgress } from '../../core/modes/mode-progress';
import type { RunRecord } from '../../core/runs/record';
import { MODE_NAMES } from '../../core/runs/workflows';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const RELOAD_DELAY_MS = 150;

export interface ProjectModes {
  states: ModeState[];
  problems: Problem[];
  /** By run, for the latest run of each mode. */
  courses: Record<string, ModeProgress | undefined>;
  /** Undefined until it has been read. */
  hasHooks?: boolean;
}

const UNREAD: ProjectModes = { states: [], problems: [], courses: {} };

/** The modes of every repository, whether this window, a command or a hook set them. */
export class LiveModes extends DisposableOwner {
  private readonly changed = this.own(new EventEmitter<void>());
  readonly onDidChange = this.changed.event;
  readonly reload = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.load()));
  private projects: Record<string, ProjectModes> = {};
  private expiry?: NodeJS.Timeout;

  constructor(private readonly repositories: Repositories) {
    super();
    this.own(repositories.onDidChangeRuns(() => this.reload.soon()));
    this.own(repositories.onDidChangeFile(({ file }) => bearsOnModes(file) && this.reload.soon()));
    // Hooks can also be installed in the user's own settings, which nothing here watches.
    this.own(window.onDidChangeWindowState(({ focused }) => focused && this.reload.soon()));
    this.own({ dispose: () => clearTimeout(this.expiry) });
  }

  of({ root }: Repository): ProjectModes {
    return this.projects[root] ?? UNREAD;
  }

  activeIn(repository: Repository): ModeState[] {
    return this.of(repository).states.filter(({ status }) => status === 'active');
  }

  /** The run of a pipeline that waits for approval. */
  waitingIn(repository: Repository): RunRecord | undefined {
    const run = repository.runs.currentOf('pipeline');
    const isWaiting = run?.state === 'incomplete' && this.of(repository).courses[run.id]?.ending?.kind === 'waiting';
    return isWaiting ? run : undefined;
  }

  private async load(): Promise<void> {
    const { all } = this.repositories;
    const projects = Object.fromEntries(
      await Promise.all(all.map(async (each) => [each.root, await read(each)] as const)),
    );
    if (this.isDisposed) return;
    const isSame = JSON.stringify(projects) === JSON.stringify(this.projects);
    this.projects = projects;
    // Nothing is written when a mode expires, so no watcher would tell.
    const ends = all
      .flatMap((each) => this.activeIn(each))
      .map((state) => Date.parse(state.lastActivityAt) + EXPIRY_MS);
    clearTimeout(this.expiry);
    if (ends.length) this.expiry = setTimeout(() => this.reload.soon(), Math.min(...ends) - Date.now());
    if (!isSame) this.changed.fire();
  }
}

function bearsOnModes(file: string): boolean {
  return `${file}/`.startsWith(`${MODES_FOLDER}/`) || /^\.claude(\/settings[^/]*)?$|^\.workflow$/.test(file);
}

async function read({ root, runs }: Repository): Promise<ProjectModes> {
  const latest = MODE_NAMES.flatMap((mode) => runs.currentOf(mode) ?? []);
  const [courses, isInstalled] = await Promise.all([
    Promise.all(latest.map(async ({ id }) => [id, await readModeProgress(root, id).catch(() => undefined)] as const)),
    hasHooks(root, process.env).catch(() => false),
  ]);
  const { modes: states, problems } = listModes(root);
  return { states, problems, courses: Object.fromEntries(courses), hasHooks: isInstalled };
}
