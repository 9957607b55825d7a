import { cpSync } from 'node:fs';
import path from 'node:path';
import { chromium, type FrameLocator, type Locator, type Page } from 'playwright-core';
import manifest from '../package.json';
import { installBrowser } from './browser';
import { PROJECT } from './cache';
import { fewBuiltIns, QUIET_SETTINGS, resetProfile, startCodeServer, type CodeServer } from './code-server';

const TIMEOUT_MS = 60_000;

const SETTINGS = {
  ...QUIET_SETTINGS,
  // Drawn in the DOM, where its text can be read.
  'terminal.integrated.gpuAcceleration': 'off',
  'comments.openView': 'never',
  // A page that finishes loading takes the focus, and would close a list that a test has just opened.
  'workbench.quickOpen.closeOnFocusLost': false,
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  // Without a GPU, whatever moves keeps a core busy drawing it.
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  'plumbline.review.depth': 'thorough',
  'workbench.colorTheme': 'Default Dark Modern',
};

const NO_ANIMATION = `{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync('*, ::before, ::after { animation: none !important; transition: none !important; }');
  document.adoptedStyleSheets.push(sheet);
}`;

function isUnderMore(title: string): boolean {
  const { commands, menus } = manifest.contributes;
  const meant = commands.filter((each) => `${each.category}: ${each.title}`.startsWith(title));
  const isHidden = (id: string): boolean =>
    menus.commandPalette.some(({ command, when }) => command === id && when === 'false');
  return meant.length > 0 && meant.every(({ command }) => isHidden(command));
}

export interface WindowOptions {
  /** An empty folder for the profile. */
  folder: string;
  env: NodeJS.ProcessEnv;
  settings?: Record<string, unknown>;
  restricted?: boolean;
  /** Allows `runInHost`. In this mode VS Code shows no notification. */
  hostSuites?: boolean;
  /** The folders of other extensions to install. */
  extensions?: string[];
}

/** A real VS Code with the packaged extension installed, driven as a user would. */
export class EditorWindow {
  private constructor(
    readonly page: Page,
    private readonly server: CodeServer,
    private readonly options: WindowOptions,
  ) {}

  static async launch(options: WindowOptions): Promise<EditorWindow> {
    const { folder, env, settings, restricted, hostSuites, extensions = [] } = options;
    for (const one of extensions) cpSync(one, path.join(folder, 'extensions', path.basename(one)), { recursive: true });
    const profile = { folder, env, vsix: path.join(PROJECT, 'plumbline.vsix'), settings: { ...SETTINGS, ...settings } };
    const server = await startCodeServer(profile, {
      flags: [
        ...(hostSuites ? ['--vscode-option', 'enable-smoke-test-driver'] : []),
        ...(restricted ? [] : ['--disable-workspace-trust']),
        '--vscode-option',
        `builtin-extensions-dir=${fewBuiltIns(path.join(folder, 'built-in'))}`,
      ],
    });
    // With a profile on disk, the workbench's compiled code is kept from one page to the next.
    const context = await chromium.launchPersistentContext(path.join(folder, 'browser'), {
      executablePath: installBrowser(),
      env: { HOME: env.HOME, PATH: env.PATH },
      args: [
        '--disable-gpu',
        '--disable-site-isolation-trials',
        '--disable-background-networking',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
      viewport: { width: 1400, height: 900 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    context.setDefaultTimeout(TIMEOUT_MS);
    await context.addInitScript(NO_ANIMATION);
    return new EditorWindow(context.pages()[0]!, server, options);
  }

  /** Closes the window and forgets all that VS Code remembered, so that the next `open` is like a first start. */
  async reset(settings: Record<string, unknown> = {}): Promise<void> {
    await this.page.goto('about:blank');
    await this.server.endWindows();
    const session = await this.page.context().newCDPSession(this.page);
    await session.send('Storage.clearDataForOrigin', {
      origin: this.server.origin,
      storageTypes: 'indexeddb,local_storage',
    });
    await session.detach();
    resetProfile({ folder: this.options.folder, settings: { ...SETTINGS, ...settings } });
  }

  /** A folder, or a `.code-workspace` file. Resolves when the extension has read it. */
  async open(target: string): Promise<void> {
    await this.page.goto(
      `${this.server.origin}/?${target.endsWith('.code-workspace') ? 'workspace' : 'folder'}=${encodeURIComponent(target)}`,
    );
    await this.status.waitFor();
  }

  /** Opens a folder and runs a bundled suite inside the extension host. Resolves when the suite has ended. */
  async runInHost(folder: string, suite: string): Promise<void> {
    const url = new URL(this.server.origin);
    const remote = (file: string): string => `vscode-remote://${url.host}${file}`;
    url.searchParams.set('folder', folder);
    url.searchParams.set(
      'payload',
      JSON.stringify([
        ['extensionDevelopmentPath', remote(PROJECT)],
        ['extensionTestsPath', remote(suite)],
      ]),
    );
    let ended!: () => void;
    const end = new Promise<void>((resolve) => (ended = resolve));
    await this.page.exposeFunction('codeAutomationExit', ended);
    await this.page.goto(url.href);
    await end;
  }

  async close(): Promise<void> {
    await this.page.context().close();
    this.server.stop();
  }

  /** The palette lists what applied when it opened, so it is opened again until the command is there. */
  async command(title: string): Promise<void> {
    if (isUnderMore(title)) {
      await this.findUnderMore(title);
      return this.input.press('Enter');
    }
    for (const deadline = Date.now() + TIMEOUT_MS; ;) {
      if (await this.input.isVisible()) await this.input.press('Escape', { timeout: 2000 }).catch(() => undefined);
      await this.page.locator('.command-center-center').click();
      await this.input.fill(`>${title}`);
      const isListed = await this.row(title)
        .waitFor({ timeout: 5000 })
        .then(
          () => true,
          () => false,
        );
      if (isListed || Date.now() > deadline) return this.pick(title);
    }
  }

  /** Leaves the command selected in the list of "More…". */
  async findUnderMore(title: string): Promise<void> {
    const label = title.replace('Plumbline: ', '');
    await this.command('Plumbline: More…');
    await this.page.getByPlaceholder('More Plumbline commands').fill(label);
    await this.page.locator('.quick-input-list .focused', { hasText: label }).waitFor();
  }

  private row(label: string | RegExp): Locator {
    return this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first();
  }

  async pick(label: string | RegExp): Promise<void> {
    // Resting on one row, the pointer would bring up a hover that covers the next.
    await this.page.mouse.move(0, 0);
    await this.row(label).click();
  }

  async showViews(): Promise<void> {
    await this.command('Focus on Findings View');
  }

  async openFile(name: string): Promise<void> {
    await this.page.locator('.command-center-center').click();
    await this.input.fill(name);
    await this.pick(name);
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`).waitFor();
  }

  async reload(): Promise<void> {
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
    await this.status.waitFor();
  }

  async typeInTerminal(line: string): Promise<void> {
    await this.page.locator('.terminal-wrapper.active .xterm').click();
    await this.page.keyboard.type(line);
    await this.terminal.getByText(line.split(' ').at(-1)!).last().waitFor();
    // Claude takes an Enter that comes with the text for part of a paste.
    await this.page.waitForTimeout(1000);
    await this.page.keyboard.press('Enter');
  }

  async contextMenu(label: string): Promise<void> {
    // A menu ignores clicks for a moment after it opens.
    await this.page.getByRole('menuitem', { name: label }).hover();
    await this.page.keyboard.press('Enter');
  }

  /** The name of the active file and the cursor's line, as `name:line`. */
  async cursor(): Promise<string> {
    const tab = await this.page
      .locator('.editor-group-container.active .tab.active')
      .getAttribute('data-resource-name');
    const [position] = await this.page.locator('[id="status.editor.selection"]').allInnerTexts();
    return `${tab}:${/Ln (\d+)/.exec(position ?? '')?.[1]}`;
  }

  treeItem(name: string | RegExp): Locator {
    return this.page.locator('.part.sidebar').getByRole('treeitem', { name }).first();
  }

  lens(text: string | RegExp): Locator {
    return this.page.locator('.codelens-decoration a', { hasText: text }).first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator('.notification-list-item', { hasText: text }).first();
  }

  get input(): Locator {
    return this.page.locator('.quick-input-box input');
  }

  get status(): Locator {
    return this.page.locator('.statusbar-item[id="plumbline.plumbline.status"]');
  }

  get thread(): Locator {
    return this.page.locator('.review-widget:visible').first();
  }

  get terminal(): Locator {
    return this.page.locator('.terminal-wrapper.active .xterm-rows');
  }

  /** The webview on show: the dashboard or the plan. */
  get panel(): FrameLocator {
    return this.page.frameLocator('iframe.webview.ready[src*="plumbline"]:visible').frameLocator('#active-frame');
  }
}
