import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { CACHE } from '../../tools/cache';
import { EditorWindow, type WindowOptions } from '../../tools/editor-window';
import { startModelServer, type ModelServer } from '../../tools/model-server';
import { emptyEnvironment, withClaude } from '../../tools/sandbox';
import { copyExample } from '../../tools/tour/example';
import { exampleScript } from '../../tools/tour/script';
import { outerEnvironment } from './isolate';
import { Repository, temporaryFolder } from './repository';

export interface Desk {
  editor: EditorWindow;
  server: ModelServer;
  shop: Repository;
  env: Record<string, string>;
}

async function launch(options: Partial<WindowOptions>) {
  const folder = mkdtempSync(path.join(inject('editorsFolder'), 'editor-'));
  const server = await startModelServer(exampleScript());
  const env = withClaude(emptyEnvironment(folder), server.url);
  const editor = await EditorWindow.launch({ folder: path.join(folder, 'profile'), env, ...options });
  return { editor, server, env };
}

let shared: Awaited<ReturnType<typeof launch>> | undefined;

/**
 * A VS Code for the tests of a file, with a new example project, an empty HOME and the real Claude CLI on a scripted
 * model. Files that differ only in their settings share one.
 */
export function useEditor({ settings, ...special }: Partial<WindowOptions> = {}) {
  const desk = {} as Desk;
  const isShared = Object.keys(special).length === 0;
  beforeAll(async () => {
    Object.assign(desk, isShared ? (shared ??= await launch({})) : await launch(special));
    const root = path.join(temporaryFolder('editor'), 'corner shop');
    await desk.editor.reset(settings);
    Object.assign(desk.server, { script: exampleScript(), requests: [] });
    rmSync(desk.env.HOME, { recursive: true, maxRetries: 5 });
    mkdirSync(desk.env.HOME);
    withClaude(desk.env, desk.server.url, root);
    copyExample(root, desk.env);
    desk.shop = new Repository(root);
  });
  afterEach(async ({ task }) => {
    if (task.result?.state !== 'fail') return;
    mkdirSync(path.join(CACHE, 'failures'), { recursive: true });
    await desk.editor.page.screenshot({ path: path.join(CACHE, 'failures', `${task.name.replace(/\W+/g, '-')}.png`) });
  });
  afterAll(async () => {
    if (isShared) return desk.editor?.reset();
    await desk.editor?.close();
    await desk.server?.close();
  });
  return desk;
}

/** Set SCREENSHOTS to a folder in order to look at them. */
export async function photograph({ editor }: Desk, name: string) {
  const folder = outerEnvironment.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await editor.page.screenshot({ path: path.join(folder, `${name}.png`) });
}

export function eventually<T>(read: () => T | Promise<T>) {
  return expect.poll(read, { timeout: 60_000, interval: 200 });
}

/** Everything in a locator, with a terminal's no-break spaces made plain. */
export function textOf(locator: { allInnerTexts(): Promise<string[]> }) {
  return eventually(async () => (await locator.allInnerTexts()).join('\n').replaceAll('\u00a0', ' '));
}

export async function seriousAccessibilityFaults(panel: EditorWindow['panel']) {
  const frame = await (await panel.locator('main').elementHandle()).ownerFrame();
  await frame.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations, passes } = await frame.evaluate('axe.run("main")');
  expect(passes.length).toBeGreaterThan(10);
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => [id, nodes[0].html]);
}
