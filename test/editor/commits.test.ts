import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { EMPTY_ORDER, INJECTION, ORDERS } from '../integration/review/shop';
import { eventually, textOf, useEditor } from '../support/editor';
import { cloneOf, push } from '../support/github/origin';
import { PullRequest } from '../support/github/pull-request';
import { startGitHub } from '../support/github/server';
import { outerEnvironment } from '../support/isolate';
import { model, reported, startCli } from '../support/plumbline';
import { numberedLines, Repository } from '../support/repository';

const desk = useEditor({
  settings: {
    'plumbline.review.depth': 'quick',
    'plumbline.review.maxIterations': 0,
    'workbench.colorTheme': outerEnvironment.THEME ?? 'Default Dark Modern',
  },
});
const REFUND = 'refund(order.total * 2);';
const DOUBLED = reported('Refunds are doubled', 'high', 'refund.js', REFUND, { replacement: 'refund(order.total);' });
const UNLOGGED = reported('A refund is not logged', 'medium', 'refund.js', 'close(order);');
const NO_WAY_BACK = reported('The release has no way back', 'low', null, null);
let github;
let clone: Repository;

const activeTab = () => desk.editor.page.locator('.editor-group-container.active .tab.active');

/** Set SCREENSHOTS to a folder in order to look at them, and THEME for another theme. */
async function photograph(name: string) {
  const folder = outerEnvironment.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await desk.editor.page.waitForTimeout(1000);
  await desk.editor.page.screenshot({ path: path.join(folder, `${name}.png`) });
}

beforeAll(async () => {
  const origin = new Repository().commit({ 'orders.js': numberedLines(20) });
  origin.write({ 'orders.js': ORDERS }).git('commit', '--all', '--message=Total an order');
  origin.commit({ 'orders.js': `// Orders.\n// Later.\n${ORDERS}` });
  push(origin, { 'refund.js': `${REFUND}\nclose(order);\n` });
  github = await startGitHub(new PullRequest(origin));
  github.pull.title = 'Refund an order';
  clone = cloneOf(origin);
  clone.git('config', 'http.proxy', github.env.http_proxy);
  // The editor is running already, so the real gh gets its variables from a launcher in the place where it looks.
  const variables = Object.entries(github.env).map(([name, value]) => `${name}='${value}'`);
  const launcher = `#!/bin/sh\n${variables.join(' ')} exec '${github.env.PLUMBLINE_GH}' "$@"\n`;
  writeFileSync(desk.env.PLUMBLINE_GH, launcher, { mode: 0o755 });
  await desk.editor.open(clone.root);
});

afterAll(() => {
  rmSync(desk.env.PLUMBLINE_GH);
  github.close();
  expect(github.faults).toEqual([]);
});

it("opens a picked commit's findings in a diff of that version", async () => {
  const { editor, server } = desk;
  server.script = model({ findings: { all: [INJECTION, EMPTY_ORDER] } });
  await editor.command('Plumbline: Review a Commit');
  await editor.input.fill('Total');
  await photograph('commit picker');
  await editor.pick('Total an order');
  await textOf(editor.status).toContain('Idle · 2 open');
  await photograph('commit dashboard');
  await editor.showViews();
  await editor.treeItem(new RegExp(INJECTION.title)).click();

  await textOf(activeTab()).toContain(`orders.js (commit ${clone.git('rev-parse', '--short=7', 'HEAD~1')})`);
  await textOf(editor.thread).toContain(INJECTION.title);
  await eventually(() => editor.cursor()).toMatch(/:22$/);
  await photograph('commit diff');
});

it('posts only the findings that the user picks, after showing the text', async () => {
  const { editor, server } = desk;
  const { pull } = github;
  server.script = model({ findings: { all: [DOUBLED, UNLOGGED, NO_WAY_BACK] } });
  await editor.command('View: Close All Editors');
  await editor.command('Plumbline: Review a Pull Request');
  await editor.input.fill('7');
  await editor.input.press('Enter');
  await editor.panel.getByRole('button', { name: 'Preview and Post' }).waitFor();
  await photograph('pull request reviewed');
  await editor.panel.getByRole('button', { name: 'refund.js', exact: true }).click();
  await textOf(activeTab()).toContain('refund.js (pull request 7)');
  await photograph('pull request diff');

  await editor.page.getByRole('tab', { name: /^Review/ }).click();
  await editor.panel.getByRole('button', { name: 'Preview and Post' }).click();
  await editor.pick(UNLOGGED.title);
  await photograph('post picker');
  await editor.page.getByRole('button', { name: 'OK' }).click();
  const preview = editor.page.frameLocator('iframe.webview.ready[src*="markdown"]').frameLocator('#active-frame');
  await textOf(preview.locator('body')).toMatch(/no way back[^]*Refunds are doubled[^]*refund\(order.total\)/);
  await photograph('post preview');
  expect([pull.threads, pull.comments]).toEqual([[], []]);

  await editor.pick('Post 1 comment and the summary');
  await editor.notification('Posted 1 new comment').waitFor();
  expect(pull.threads).toMatchObject([{ path: 'refund.js', line: 1 }]);
  expect(pull.comments[0].body).toContain('1 finding was left out');
  expect(pull.comments[0].body).not.toContain(UNLOGGED.title);
});

it('reviews a commit from the Timeline view', async () => {
  const { editor, server } = desk;
  server.script = model({});
  await editor.openFile('orders.js');
  await editor.command('Focus on Timeline View');
  await editor.page.locator('.timeline-tree-view .monaco-list-row').first().click({ button: 'right' });
  await editor.contextMenu('Review This Commit with Plumbline');
  await textOf(editor.terminal).toMatch(new RegExp(`Reviewing commit ${clone.git('rev-parse', '--short=7', 'HEAD')}`));
  await textOf(editor.status).toContain('Idle');
});

it('shows a run live that a command started, as the plugin does', async () => {
  const { editor, server, env } = desk;
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const reviewers = model({});
  server.script = (request) => released.then(() => reviewers(request));
  const { done } = startCli(['review', '--range', 'HEAD~2..HEAD', '--quick', '--json'], clone.root, env);
  await textOf(editor.status).toContain('Reviewing');
  release();
  expect((await done).code).toBe(0);
  await textOf(editor.status).toContain('Idle');
});
