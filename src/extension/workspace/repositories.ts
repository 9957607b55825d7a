import {
  EventEmitter,
  RelativePattern,
  window,
  workspace,
  type Disposable,
  type SourceControl,
  type Uri,
} from 'vscode';
import { sum, unique } from '../../core/collections';
import { InputError } from '../../core/errors';
import type { FindingView } from '../../core/findings/view';
import { findRepositories } from '../../core/git/repository';
import { relativeTo } from '../../core/store/paths';
import { Coalesced } from '../coalesced';
import type { FindingRef, InRepository } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { literalText } from '../messages';
import type { FindingsChange } from './live-findings';
import { Repository } from './repository';

export interface Found {
  repository: Repository;
  finding: FindingView;
}

/** The git repositories of all workspace folders. */
export class Repositories extends DisposableOwner {
  all: Repository[] = [];
  isLoaded = false;
  private readonly findingsChanged = this.own(new EventEmitter<FindingsChange & { repository?: Repository }>());
  private readonly runsChanged = this.own(new EventEmitter<void>());
  private readonly sessionsChanged = this.own(new EventEmitter<void>());
  private readonly sourceChanged = this.own(new EventEmitter<void>());
  private readonly fileChanged = this.own(new EventEmitter<{ repository: Repository; file: string }>());
  readonly onDidChangeFile = this.fileChanged.event;
  readonly onDidChangeSource = this.sourceChanged.event;
  readonly onDidChangeFindings = this.findingsChanged.event;
  readonly onDidChangeRuns = this.runsChanged.event;
  readonly onDidChangeSessions = this.sessionsChanged.event;
  readonly scan = this.own(new Coalesced(300, () => this.findAll()));
  readonly ready = this.scan.now();
  private readonly adopted = new Set<string>();
  private gitWatchers: Disposable[] = [];

  constructor() {
    super();
    this.own(workspace.onDidChangeWorkspaceFolders(() => this.scan.soon()));
    this.own(workspace.onDidGrantWorkspaceTrust(() => this.scan.soon()));
    this.own({ dispose: () => [...this.all, ...this.gitWatchers].forEach((each) => each.dispose()) });
  }

  get unresolvedCount(): number {
    return sum(this.all, ({ findings }) => findings.unresolvedCount);
  }

  at(root: string): Repository | undefined {
    return this.all.find((repository) => repository.root === root);
  }

  /** The innermost repository that holds a file, and the file's path in it. */
  locate(uri: Uri | undefined): { repository: Repository; file: string } | undefined {
    if (uri?.scheme !== 'file') return undefined;
    const holders = this.all.flatMap((repository) => {
      const file = relativeTo(repository.root, uri.fsPath);
      return file === undefined ? [] : [{ repository, file }];
    });
    return holders.sort((a, b) => a.file.length - b.file.length)[0];
  }

  findingsIn(uri: Uri): Found[] {
    const { repository, file = '' } = this.locate(uri) ?? {};
    return repository?.findings.inFile(file).map((finding) => ({ repository, finding })) ?? [];
  }

  find({ root, id }: FindingRef): Found | undefined {
    const repository = this.at(root);
    const finding = repository?.findings.get(id);
    return repository && finding && { repository, finding };
  }

  /** The repository that a command is meant for. Undefined when the user was asked and chose none. */
  async choose(
    target?: InRepository | SourceControl,
    suits: (repository: Repository) => boolean = () => true,
  ): Promise<Repository | undefined> {
    await (this.all.length ? this.ready : this.scan.now());
    if (!this.all.length)
      throw new InputError('Plumbline needs a git repository. Open a folder that is one, or run "git init".');
    const named = target && ('root' in target ? this.at(target.root) : await this.adopt(target.rootUri));
    const candidates = this.all.some(suits) ? this.all.filter(suits) : this.all;
    if (named || candidates.length === 1) return named ?? candidates[0];
    const active = this.locate(window.activeTextEditor?.document.uri)?.repository;
    const items = candidates
      .map((repository) => ({
        label: literalText(repository.name),
        description: literalText(repository.root),
        repository,
      }))
      .sort((a, b) => Number(b.repository === active) - Number(a.repository === active));
    return (await window.showQuickPick(items, { placeHolder: 'Which repository?' }))?.repository;
  }

  /** Source Control also knows submodules and nested clones, which must not be taken for the repository around them. */
  private async adopt(uri: Uri | undefined): Promise<Repository | undefined> {
    if (uri && this.locate(uri)?.file !== '') {
      this.adopted.add(uri.fsPath);
      await this.scan.now();
    }
    return this.locate(uri)?.repository;
  }

  private async findAll(): Promise<void> {
    const folders = (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
    const places = [...folders.map(({ uri }) => uri.fsPath), ...this.adopted];
    const roots = unique((await Promise.all(places.map(findRepositories))).flat());
    if (this.isDisposed) return;
    for (const gone of [...this.all.filter(({ root }) => !roots.includes(root)), ...this.gitWatchers]) gone.dispose();
    this.all = roots.map((root) => this.at(root) ?? this.open(root));
    this.gitWatchers = folders.flatMap((folder) => {
      const watcher = workspace.createFileSystemWatcher(new RelativePattern(folder, '.git'), false, true, false);
      return [watcher.onDidCreate(() => this.scan.soon()), watcher.onDidDelete(() => this.scan.soon()), watcher];
    });
    await Promise.all(this.all.map((repository) => repository.refresh()));
    this.isLoaded = true;
    this.findingsChanged.fire({});
    this.runsChanged.fire();
    this.sessionsChanged.fire();
  }

  private open(root: string): Repository {
    const repository = new Repository(root);
    repository.findings.onDidChange((change) => this.findingsChanged.fire({ ...change, repository }));
    repository.runs.onDidChange(() => this.runsChanged.fire());
    repository.onDidChangeSessions(() => this.sessionsChanged.fire());
    repository.onDidChangeSource(() => this.sourceChanged.fire());
    repository.onDidChangeFile((file) => this.fileChanged.fire({ repository, file }));
    return repository;
  }
}
