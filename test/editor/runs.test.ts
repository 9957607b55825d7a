import { readdirSync, readlinkSync, realpathSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { eventually, textOf, useEditor } from '../support/editor';
import { model, reported } from '../support/plumbline';
import { Repository } from '../support/repository';

const desk = useEditor({
  settings: { 'plumbline.review.dimensions': ['security', 'quality'], 'plumbline.review.maxIterations': 0 },
});
const findings = { security: [reported('Spliced', 'critical', 'src/orders/repository.js', 'const sql = `SELECT')] };
const stuck = model({ findings, except: ({ step }) => step === 'review/find quality' && { hang: true } });

const steps = () => desk.server.requests.splice(0).map(({ step }) => step.replace(/ \w+-\w+$/, ''));
const sidebar = () => desk.editor.page.locator('.part.sidebar');

function agentsAtWork() {
  const linkOf = (pid, name) => {
    try {
      return readlinkSync(`/proc/${pid}/${name}`);
    } catch {
      return undefined;
    }
  };
  return readdirSync('/proc').filter(
    (pid) => linkOf(pid, 'cwd') === desk.shop.root && linkOf(pid, 'exe') === realpathSync(desk.env.PLUMBLINE_CLAUDE),
  ).length;
}

beforeAll(async () => {
  await desk.editor.open(desk.shop.root);
  await desk.editor.showViews();
});

it('reports the setup', async () => {
  await desk.editor.command('Plumbline: Check Setup');
  await textOf(desk.editor.terminal).toMatch(/Claude Code \d[^]*Signed in[^]*Ready to review/);
});

it('says why there is nothing to review', async () => {
  await desk.editor.command('Plumbline: Review Staged Changes');
  await textOf(desk.editor.notification('Nothing to review')).toContain('no changes are staged');
});

it('gives the remedy when the sign-in is refused', async () => {
  const { editor, server } = desk;
  server.script = () => ({ status: 401 });
  await editor.command('Plumbline: Review Changes');
  await textOf(editor.panel.locator('header')).toMatch(/Incomplete[^]*Run "claude" in a terminal and sign in/);
  await textOf(sidebar()).toContain('Review incomplete');
});

it('cancels on Ctrl+C in its terminal, and keeps what was found', async () => {
  const { editor, server } = desk;
  server.script = stuck;
  steps();
  await editor.panel.getByRole('button', { name: 'Resume' }).click();
  await textOf(editor.status).toContain('Reviewing 1/2');
  await eventually(() => server.requests.map(({ step }) => step)).toContain('review/find quality');
  await editor.page.locator('.terminal-wrapper.active .xterm').click();
  await editor.page.keyboard.press('Control+c');
  await textOf(editor.status).toContain('Incomplete · 1 open');
  await textOf(editor.panel.locator('header')).toContain('Cancelled');
});

it('ends its agents when the window closes, and resumes without repeating a step', async () => {
  const { editor, server } = desk;
  steps();
  await editor.command('Plumbline: Resume Run');
  await eventually(() => server.requests.length).toBe(1);
  await eventually(agentsAtWork).toBe(1);
  await editor.reload();
  await eventually(agentsAtWork).toBe(0);
  await textOf(editor.panel.locator('header')).toMatch(/Incomplete[^]*(Cancelled|Interrupted)/);

  steps();
  server.script = model({ findings });
  await editor.command('Plumbline: Resume Run');
  await textOf(editor.status).toContain('Idle · 1 open');
  expect(steps()).toEqual(['review/find quality', 'review/challenge']);
});

it('reviews a file from the Explorer', async () => {
  const { editor, server } = desk;
  server.script = model({});
  await editor.command('View: Show Explorer');
  await editor.treeItem('package.json').click({ button: 'right' });
  await editor.contextMenu('Review with Plumbline');
  await textOf(editor.panel.locator('header')).toMatch(/All code in package.json\s+Passed/);
  expect(server.requests.at(-1).text).toContain('"name": "corner-shop"');
});

it('creates, archives and resumes a session', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: New Session');
  await editor.input.fill('Gift cards');
  await editor.input.press('Enter');
  await editor.treeItem('Gift cards').hover();
  await editor.treeItem('Gift cards').getByRole('button', { name: 'Archive Session' }).click();
  await eventually(() => editor.treeItem('Gift cards').count()).toBe(0);
  expect(desk.shop.json('.workflow/archives/WFS-gift-cards/workflow-session.json').status).toBe('completed');
  await editor.command('Plumbline: Resume Session');
  await editor.pick('WFS-gift-cards');
  await textOf(sidebar()).toContain('Gift cards');
});

it('asks which session a review belongs to when several are active', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: Review Changes');
  await editor.pick('WFS-gift-cards');
  await textOf(editor.panel.locator('header')).toMatch(/Did not pass.*session “Gift cards”/s);
});

it("shows a CCW session's range before reviewing it", async () => {
  const { editor, shop } = desk;
  shop.write({
    '.workflow/active/WFS-ccw/workflow-session.json': JSON.stringify({
      project: 'From CCW',
      created_at: '2099-01-01T00:00:00Z',
    }),
  });
  await editor.treeItem('From CCW').hover();
  await editor
    .treeItem('From CCW')
    .getByRole('button', { name: /Review Session/ })
    .click();
  await textOf(editor.page.locator('.quick-input-list')).toMatch(
    /working tree \(0 commits since 2099[^]*Show an order/,
  );
  await editor.page.keyboard.press('Escape');
});

it('keeps the repositories of a multi-root workspace apart', async () => {
  const { editor, server, shop } = desk;
  const other = new Repository(path.join(shop.root, '../api'))
    .commit({ 'main.py': 'x = 1\n' })
    .write({ 'main.py': 'x = 1\ny = eval(text)\n' });
  const file = path.join(shop.root, '../both.code-workspace');
  writeFileSync(file, JSON.stringify({ folders: [{ path: shop.root }, { path: other.root }] }));
  server.script = model({ findings: { security: [reported('Evaluates input', 'high', 'main.py', 'y = eval(text)')] } });
  await editor.open(file);
  await editor.showViews();
  await editor.command('Plumbline: Review Changes');
  await editor.pick(/^api/);
  await textOf(sidebar()).toMatch(/corner shop[^]*Spliced[^]*api[^]*Evaluates input/);
  await editor.treeItem('Evaluates input').click();
  await eventually(() => editor.cursor()).toBe('main.py:2');
});
