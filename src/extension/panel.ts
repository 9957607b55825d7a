import { randomBytes } from 'node:crypto';
import { Disposable, TabInputWebview, Uri, ViewColumn, window, type Webview, type WebviewPanel } from 'vscode';
import { runCommand } from './commands';
import { DisposableOwner } from './disposable-owner';
import { reportingErrors } from './messages';
import type { InRepository } from './refs';
import type { Repositories } from './workspace/repositories';
import type { Repository } from './workspace/repository';

/** What every page may send. */
type Common = { type: 'ready' } | { type: 'file'; file: string; line?: number };

/** A page of which the window has at most one, about one repository. It comes back after a reload. */
export abstract class Panel<
  Outgoing,
  Incoming extends { type: string },
  Memory extends InRepository,
> extends DisposableOwner {
  protected repository?: Repository;
  private panel?: WebviewPanel;

  constructor(
    private readonly page: { name: string; title: string },
    protected readonly repositories: Repositories,
    private readonly extensionUri: Uri,
  ) {
    super();
    this.own(
      window.registerWebviewPanelSerializer(`plumbline.${page.name}`, {
        deserializeWebviewPanel: (panel, memory?: Memory) => this.restore(panel, memory),
      }),
    );
  }

  get isVisible(): boolean {
    return this.panel?.visible ?? false;
  }

  /** A hidden page is thrown away, so this is called whenever it is shown again. */
  protected abstract sendAll(): Promise<void>;
  protected abstract receive(message: Exclude<Incoming, Common>, repository: Repository): unknown;
  protected abstract recall(memory: Memory): void;

  protected send(message: Outgoing): void {
    void this.panel?.webview.postMessage(message);
  }

  protected open(repository: Repository): void {
    this.repository = repository;
    if (this.isVisible) void this.sendAll();
    if (this.panel) return this.panel.reveal();
    const viewType = `plumbline.${this.page.name}`;
    // After a reload, VS Code hands a tab back only when it is shown. Until then it would be a second one.
    const unrestored = window.tabGroups.all
      .flatMap(({ tabs }) => tabs)
      .filter(({ input }) => input instanceof TabInputWebview && input.viewType.endsWith(viewType));
    this.attach(window.createWebviewPanel(viewType, this.page.title, ViewColumn.Active, { enableFindWidget: true }));
    if (unrestored.length) window.tabGroups.close(unrestored, true).then(undefined, () => undefined);
  }

  private async restore(panel: WebviewPanel, memory: Memory | undefined): Promise<void> {
    await this.repositories.ready;
    const repository = memory && this.repositories.at(memory.root);
    if (this.panel || !repository) return void panel.dispose();
    this.repository = repository;
    this.recall(memory);
    this.attach(panel);
  }

  private attach(panel: WebviewPanel): void {
    this.panel = panel;
    panel.iconPath = Uri.joinPath(this.extensionUri, 'media/icon.png');
    const listeners = Disposable.from(
      panel.webview.onDidReceiveMessage((message: Common) =>
        reportingErrors(() => this.dispatch(message, this.repository!)),
      ),
      panel.onDidDispose(() => {
        this.panel = undefined;
        listeners.dispose();
      }),
    );
    loadPage(panel.webview, this.extensionUri, this.page.name);
  }

  protected openFile({ root }: Repository, file: string, line?: number): Promise<void> {
    return runCommand('openFile', { root, file, line });
  }

  private dispatch(message: Common, repository: Repository): unknown {
    if (message.type === 'ready') return this.sendAll();
    if (message.type === 'file') return this.openFile(repository, message.file, message.line);
    return this.receive(message, repository);
  }
}

/** Nothing but the extension's own script, style and icon font may load or run in a page. */
function loadPage(webview: Webview, extensionUri: Uri, page: string): void {
  const folder = Uri.joinPath(extensionUri, 'dist/webview');
  const address = (name: string): string => webview.asWebviewUri(Uri.joinPath(folder, name)).toString();
  const nonce = randomBytes(18).toString('base64');
  webview.options = { enableScripts: true, enableForms: true, localResourceRoots: [folder] };
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; font-src ${webview.cspSource}">
<link rel="stylesheet" href="${address(`${page}.css`)}">
<title>Plumbline</title>
</head>
<body><script nonce="${nonce}" src="${address(`${page}.js`)}"></script></body>
</html>`;
}
