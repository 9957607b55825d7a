import { commands, RelativePattern, StatusBarAlignment, Uri, window, workspace, type ExtensionContext } from 'vscode';
import { findRepositories } from '../../core/git/repository';
import { DisposableOwner } from '../disposable-owner';
import { isInUse, SIGNS_OF_USE } from './signs-of-use';

const MENU = 'plumbline.showMenu';

interface Manifest {
  contributes: { commands: { command: string }[]; views: { plumbline: { id: string }[] } };
}

/** What a window shows before Plumbline is loaded. Each part calls `load` as soon as it is wanted. */
export class StandIns extends DisposableOwner {
  private views: { dispose(): unknown }[];

  constructor(
    context: ExtensionContext,
    private readonly load: () => Promise<void>,
  ) {
    super();
    const { contributes } = context.extension.packageJSON as Manifest;
    for (const id of new Set([MENU, ...contributes.commands.map(({ command }) => command)]))
      this.own(commands.registerCommand(id, (...args) => load().then(() => commands.executeCommand(id, ...args))));
    // VS Code asks a view for its rows only when the view is on show.
    const provider = { getChildren: () => (void load(), []), getTreeItem: () => ({}) };
    this.views = contributes.views.plumbline.map(({ id }) => window.registerTreeDataProvider(id, provider));
    this.own({ dispose: () => void this.releaseViews() });
    this.own(workspace.onDidChangeWorkspaceFolders(load));
    this.survey().catch(load);
  }

  /** A view can be given another provider only once this has resolved. */
  releaseViews(): Promise<unknown> {
    return Promise.all(this.views.splice(0).map((view) => view.dispose()));
  }

  private async survey(): Promise<void> {
    const folders = (workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === 'file' ? uri.fsPath : []));
    const roots = (await Promise.all(folders.map(findRepositories))).flat();
    for (const folder of folders) this.watch(folder, '.git');
    for (const root of roots) this.watch(root, SIGNS_OF_USE);
    if (await isInUse(roots)) return this.load();
    if (!this.isDisposed) this.showIdle(roots.length > 0);
  }

  private watch(folder: string, pattern: string): void {
    const watcher = workspace.createFileSystemWatcher(
      new RelativePattern(Uri.file(folder), pattern),
      false,
      true,
      true,
    );
    this.own(watcher).onDidCreate(this.load);
  }

  private showIdle(hasRepository: boolean): void {
    void commands.executeCommand('setContext', 'plumbline.hasRepository', hasRepository);
    void commands.executeCommand('setContext', 'plumbline.state', hasRepository ? 'new' : 'no-repository');
    if (!hasRepository) return;
    const item = this.own(window.createStatusBarItem('status', StatusBarAlignment.Left));
    Object.assign(item, { name: 'Plumbline', text: '$(checklist) Plumbline: Idle', command: MENU }).show();
  }
}
