import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';
import { beforeAll, expect, it } from 'vitest';
import manifest from '../../package.json';
import { PROJECT } from '../../tools/cache';
import { eventually, textOf, useEditor } from '../support/editor';

const desk = useEditor();
const [walkthrough] = manifest.contributes.walkthroughs;

const webview = () => desk.editor.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
const widthsOf = (images) => images.evaluateAll((all) => all.map(({ naturalWidth }) => naturalWidth));

beforeAll(() => desk.editor.open(desk.shop.root));

it('is under 2.5 MB, and installs its icon, its licence and those of what it bundles, but no source', () => {
  expect(statSync(path.join(PROJECT, 'plumbline.vsix')).size).toBeLessThan(2_500_000);
  const [cwd] = globSync('../profile/extensions/plumbline.*', {
    cwd: desk.env.HOME,
    absolute: true,
    onlyDirectories: true,
    expandDirectories: false,
  });
  const files = globSync('**', { cwd });
  expect(files).toEqual(expect.arrayContaining([manifest.icon, 'LICENSE.txt', 'dist/hook.cjs', 'dist/plumbline.cjs']));
  expect(files.filter((file) => /\.(ts|svelte|map)$|node_modules|plugin\//.test(file))).toEqual([]);

  const notices = readFileSync(path.join(cwd, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  const named = notices.match(/(?<=^-{100}\n)\S+/gm);
  // graceful-fs comes only through another package, and codicons only through a stylesheet.
  expect(named).toEqual(expect.arrayContaining(['zod', 'svelte', 'commander', 'graceful-fs', '@vscode/codicons']));
  expect(named).not.toContain('vitest');
  expect(notices).toContain('Attribution 4.0 International');
});

it('has a walkthrough whose every step shows, and links only to commands that exist', async () => {
  const { editor } = desk;
  const linked = walkthrough.steps.flatMap(({ description }) => description.match(/(?<=\(command:)[\w.]+/g));
  expect(manifest.contributes.commands.map(({ command }) => command)).toEqual(expect.arrayContaining(linked));

  await editor.command('Welcome: Open Walkthrough');
  await editor.pick(walkthrough.title);
  const stepOf = (title) => editor.page.locator('.getting-started-step', { hasText: title });
  for (const { title, media } of walkthrough.steps.toReversed()) {
    await stepOf(title).locator('.step-title').click();
    if (media.image) {
      const image = editor.page.locator(`.getting-started-media img[alt="${media.altText}"]`);
      await eventually(async () => (await widthsOf(image))[0]).toBeGreaterThan(0);
    } else {
      const heading = /^# (.*)/.exec(readFileSync(path.join(PROJECT, media.markdown), 'utf8'))[1];
      await textOf(webview().locator('h1')).toBe(heading);
    }
  }
  await stepOf('Check your setup').getByText('Check Setup').click();
  await textOf(editor.terminal).toContain('Claude Code');
});

it('has a page with no broken image or link', async () => {
  const { editor } = desk;
  await editor.command('View: Close All Editors');
  await editor.command('Extensions: Show Installed Extensions');
  await editor.page.locator('.extension-list-item', { hasText: manifest.displayName }).first().click();
  await textOf(webview().locator('h1')).toBe(manifest.displayName);
  expect(await widthsOf(webview().locator('img'))).not.toContain(0);
  expect(await webview().locator('a:not([href])').count()).toBe(0);
});
