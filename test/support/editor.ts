import { mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { CACHE } from '../../tools/cache';
import { EditorWindow, type WindowOptions } from '../../tools/editor-window';
import { startModelServer, type ModelServer } from '../../tools/model-server';
import { emptyEnvironment, withClaude } from '../../tools/sandbox';
import { copyExample } from '../../tools/tour/example';
import { exampleScript } from '../../tools/tour/script';
import { Repository, temporaryFolder } from './repository';

export interface Desk {
  editor: EditorWindow;
  server: ModelServer;
  shop: Repository;
  env: Record<string, string>;
}

/** One VS Code for all tests of a file, with the example project and the real Claude CLI on a scripted model. */
export function useEditor(options: Partial<WindowOptions> = {}) {
  const desk = {} as Desk;
  beforeAll(async () => {
    const folder = temporaryFolder('editor');
    const root = path.join(folder, 'corner shop');
    desk.server = await startModelServer(exampleScript());
    desk.env = withClaude(emptyEnvironment(folder), desk.server.url, root);
    copyExample(root, desk.env);
    desk.shop = new Repository(root);
    desk.editor = await EditorWindow.launch({ folder: path.join(folder, 'profile'), env: desk.env, ...options });
  });
  afterEach(async ({ task }) => {
    if (task.result?.state !== 'fail') return;
    mkdirSync(path.join(CACHE, 'failures'), { recursive: true });
    await desk.editor.page.screenshot({ path: path.join(CACHE, 'failures', `${task.name.replace(/\W+/g, '-')}.png`) });
  });
  afterAll(async () => {
    await desk.editor?.close();
    await desk.server?.close();
  });
  return desk;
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
