import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { exampleScript } from '../../tools/tour/script';
import { eventually, seriousAccessibilityFaults, textOf, useEditor } from '../support/editor';

const desk = useEditor();
const INJECTION = 'Search text is spliced into SQL';

it('offers a review in a repository that has never had one', async () => {
  const { editor, shop } = desk;
  const hook = [{ hooks: [{ type: 'command', command: `touch "${shop.path('hook-ran')}"` }] }];
  shop.write({
    '.claude/settings.json': JSON.stringify({ hooks: { SessionStart: hook, UserPromptSubmit: hook, Stop: hook } }),
  });
  await editor.open(shop.root);
  await editor.showViews();
  await textOf(editor.page.locator('.part.sidebar')).toContain('Seven reviewers read your uncommitted work');
});

it('shows seven reviewers at work in the dashboard, the terminal and the status bar', async () => {
  const { editor, server, shop } = desk;
  const script = exampleScript();
  let release;
  const released = new Promise((resolve) => (release = resolve));
  server.script = async (request) => {
    if (request.step === 'review/find quality' && request.turn === 0) {
      return { tools: [{ name: 'Write', input: { file_path: shop.path('written-by-agent'), content: 'x' } }] };
    }
    if (request.turn > 0) await released;
    return script(request);
  };
  await editor.command('Plumbline: Review Changes');
  await textOf(editor.status).toContain('Reviewing 0/7');
  await eventually(() => editor.panel.getByRole('img', { name: 'running' }).count()).toBe(7);
  await textOf(editor.panel.locator('summary', { hasText: 'Security' })).toContain('Read src/orders/repository.js');
  await textOf(editor.terminal).toMatch(/\w +Read src\/\w+\/\w+\.js/);
  release();
  await textOf(editor.status).toContain('Idle · 8 open');
  await textOf(editor.panel.locator('main')).toMatch(/Did not pass[^]*2 critical[^]*4 of 4 files/);
});

it("lets no reviewer write, and runs none of the repository's hooks", () => {
  const { server, shop } = desk;
  expect(server.requests.find(({ step, turn }) => step === 'review/find quality' && turn === 1)?.text).toContain(
    'No such tool',
  );
  expect(existsSync(shop.path('written-by-agent'))).toBe(false);
  expect(existsSync(shop.path('hook-ran'))).toBe(false);
});

it('has no serious accessibility fault in the dashboard', async () => {
  const { panel } = desk.editor;
  await panel.getByRole('button', { name: new RegExp(INJECTION) }).click();
  await textOf(panel.locator('.dive')).toContain('Make the pattern a parameter');
  expect(await seriousAccessibilityFaults(panel)).toEqual([]);
});

it('filters the dashboard, and keeps the filter through a reload of the window', async () => {
  const { editor } = desk;
  await editor.panel.getByRole('searchbox').fill('refunds -low');
  await textOf(editor.panel.locator('#findings')).toContain('3 of 8 match');
  await editor.reload();
  await textOf(editor.panel.locator('#findings')).toContain('3 of 8 match');
  await editor.panel.getByRole('button', { name: 'Clear the filter' }).click();
});

it('lands on the quoted line from the dashboard, though the reviewer named another', async () => {
  const { editor } = desk;
  await editor.panel.getByRole('button', { name: 'src/payments/refunds.js:9' }).click();
  await eventually(() => editor.cursor()).toBe('refunds.js:9');
  await textOf(editor.thread).toContain('When the gateway rejects');
});

it('lands on the line from the tree', async () => {
  const { editor } = desk;
  await editor.treeItem(INJECTION).click();
  await eventually(() => editor.cursor()).toBe('repository.js:11');
  await textOf(editor.thread).toMatch(/Also reported as[^]*Deep Dive/);
  expect(await editor.thread.innerText()).not.toContain('Root cause');
  await editor.thread.getByRole('link', { name: 'Deep Dive' }).click();
  await textOf(editor.thread).toContain('Root cause');
  await editor.thread.getByRole('link', { name: 'Less' }).click();
});

it('lands on the line from a CodeLens', async () => {
  const { editor } = desk;
  await editor.thread.getByRole('button', { name: 'Collapse' }).click();
  await editor.lens('One query for each order found').click();
  await eventually(() => editor.cursor()).toBe('repository.js:13');
});

it('steps through the findings with the keyboard, also two on one line', async () => {
  const { editor } = desk;
  for (const [key, cursor, title] of [
    ['F8', 'routes.js:23', 'Any customer can refund'],
    ['F8', 'refunds.js:8', 'fraction of a cent'],
    ['F8', 'refunds.js:8', 'unexplained 0.85'],
    ['Shift+F8', 'refunds.js:8', 'fraction of a cent'],
  ]) {
    await editor.page.keyboard.press('Control+k');
    await editor.page.keyboard.press(key);
    await textOf(editor.page.locator('.review-widget:visible .review-title')).toContain(title);
    expect(await editor.cursor()).toBe(cursor);
  }
});

it('opens an interactive terminal on a finding', async () => {
  const { editor, server } = desk;
  await editor.treeItem(INJECTION).click();
  await textOf(editor.thread).toContain(INJECTION);
  await editor.thread.getByRole('button', { name: 'Continue in Terminal' }).click();
  await textOf(editor.terminal).toContain('This reply is scripted');
  const continued = server.requests.filter(({ text }) => text.includes('The user wants to talk about'));
  expect(continued.some(({ text }) => text.includes(`title: ${INJECTION}`))).toBe(true);
  expect(continued.map(({ step }) => step)).not.toContain('review/find security');
  await editor.command('Terminal: Kill All Terminals');
});
