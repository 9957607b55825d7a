import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { exampleScript, findingsIn } from '../../tools/tour/script';
import { eventually, photograph, textOf, useEditor } from '../support/editor';
import { model } from '../support/plumbline';
import { temporaryFolder } from '../support/repository';

const CLAUDE = path.join(temporaryFolder(), 'claude');
const desk = useEditor({
  settings: {
    'plumbline.claudePath': CLAUDE,
    'plumbline.review.depth': undefined,
    'plumbline.review.dimensions': ['architecture', 'quality', 'maintainability'],
    'plumbline.review.maxIterations': 0,
    'plumbline.showDuringRun': ['dashboard'],
    'window.dialogStyle': 'custom',
    'workbench.editor.useModal': 'off',
  },
});

const REFUNDS = 'src/payments/refunds.js';
const [AWAIT, FRACTION, LAYERING] = ['is not awaited', 'fraction of a cent', 'writes to the orders table'];
const tour = exampleScript();
let original;

const sidebar = () => desk.editor.page.locator('.part.sidebar');
const row = (name: string) => eventually(() => desk.editor.treeItem(name).getAttribute('aria-label'));
const link = (name: string) => desk.editor.thread.getByRole('link', { name, exact: true }).last();
const line = (text: string) => desk.editor.page.locator('.part.editor .view-line', { hasText: text }).first();
const takeSteps = () => desk.server.requests.splice(0).flatMap(({ step, turn }) => (turn ? [] : step));
const press = (key: string) => desk.editor.page.keyboard.press(key);

/** The pinned Claude Code, at the path in the setting. */
function installClaude({ withKey }) {
  const script = `#!/bin/sh\n${withKey ? '' : `unset ANTHROPIC_API_KEY\nexport HTTPS_PROXY=${desk.server.url} NO_PROXY=127.0.0.1`}
exec "${desk.env.PLUMBLINE_CLAUDE}" "$@"\n`;
  writeFileSync(CLAUDE, script, { mode: 0o755 });
}

async function answer(news: string, button: string) {
  await desk.editor.notification(news).getByRole('button', { name: button, exact: true }).click();
}

async function goTo(title: string) {
  await desk.editor.treeItem(title).click();
  await textOf(desk.editor.thread.locator('.review-title')).toContain(title);
}

async function typeAtEndOf(code: string, text: string) {
  await line(code).click({ position: { x: 30, y: 5 } });
  await press('End');
  await desk.editor.page.keyboard.insertText(text);
}

async function save() {
  await press('Control+s');
  await desk.editor.page.locator('.tab.dirty').waitFor({ state: 'detached' });
}

async function reply(text: string) {
  const { thread, page } = desk.editor;
  const folded = thread.locator('.review-thread-reply-button');
  await ((await folded.isVisible()) ? folded : thread.locator('.comment-form .monaco-editor')).click();
  await page.keyboard.insertText(text);
  await thread.locator('.monaco-button', { hasText: 'Reply' }).click();
}

beforeAll(async () => {
  original = desk.shop.read(REFUNDS).replaceAll('\n', '\r\n').replaceAll('  ', '\t').replace(/^/, '\ufeff');
  await desk.editor.open(desk.shop.write({ [REFUNDS]: original }).root);
});

it('says that Claude Code is missing or signed out before it asks or records anything', async () => {
  const { editor, shop } = desk;
  await editor.command('Plumbline: Plan a Task');
  const missing = editor.notification('not installed');
  await textOf(missing.locator('.notification-list-item-message')).toBe('Claude Code is not installed.');
  expect(await missing.locator('.monaco-button').allInnerTexts()).toEqual(['Install', 'Set the Path']);
  expect(await editor.input.isVisible()).toBe(false);
  await answer('not installed', 'Set the Path');
  await textOf(editor.page.locator('.settings-editor .setting-item-label')).toBe('Claude Path');
  await editor.command('View: Close All Editors');

  installClaude({ withKey: false });
  await editor.command('Plumbline: Review Changes');
  await textOf(editor.notification('Claude Code is not signed in.').locator('.monaco-button')).toBe('Sign In');
  expect(existsSync(shop.path('.workflow'))).toBe(false);
  await photograph(desk, 'no CLI');
  await answer('not signed in', 'Sign In');
  const browser = editor.page.locator('.monaco-dialog-box', { hasText: 'oauth/authorize' });
  await browser.getByRole('button', { name: 'Cancel' }).click();
  await textOf(editor.terminal).toContain('to sign in');
  await editor.command('Terminal: Kill All Terminals');
});

it('reviews from the Source Control title, and shows findings as not yet checked while a reviewer works', async () => {
  const { editor, server } = desk;
  installClaude({ withKey: true });
  let release;
  const released = new Promise((resolve) => (release = resolve));
  server.script = async (request) => {
    if (request.step === 'review/find architecture') await released;
    const turn = await tour(request);
    const minor = findingsIn(request).find(({ title }) => title.includes('0.85'));
    Object.assign(turn.reply?.verdicts?.find(({ id }) => id === minor?.id) ?? {}, { tier: 'minor' });
    return turn;
  };
  await press('Control+Shift+G');
  await sidebar().locator('.pane-header', { hasText: 'Changes' }).hover();
  await sidebar().getByRole('button', { name: 'Review Changes' }).click();
  await editor.pick('Thorough');
  await editor.showViews();
  await textOf(editor.status).toContain('Reviewing 2/3');
  await textOf(sidebar()).toMatch(/Reviewing\s*2\/3/);
  await textOf(editor.treeItem(AWAIT)).toContain('not yet checked');
  await photograph(desk, 'reviewing');

  release();
  await textOf(editor.panel.locator('header')).toContain('Open: 2 high, 1 medium, and 1 minor. Passed');
  await textOf(editor.treeItem(AWAIT)).not.toContain('not yet checked');
  await textOf(sidebar()).toMatch(/^(?![^]*0\.85)[^]*Minor\s*1/);
  await photograph(desk, 'reviewed');

  await editor.command('Plumbline: Filter Findings');
  await editor.input.fill('0.85');
  await editor.treeItem(/0\.85.*open/).waitFor();
  await editor.input.press('Escape');
  await textOf(sidebar()).toMatch(/^(?![^]*0\.85)[^]*Minor\s*1/);
});

it('shows a short thread whose edit Apply makes with no agent, and Ctrl+Z takes back', async () => {
  const { editor, shop } = desk;
  takeSteps();
  await goTo(AWAIT);
  await textOf(editor.thread).toMatch(/rejects[^]*- sendRefund[^]*\+ await sendRefund[^]*Apply[^]*Dismiss/);
  const [thread, whole] = [await editor.thread.boundingBox(), await editor.page.locator('.part.editor').boundingBox()];
  expect(thread.height / whole.height).toBeLessThan(0.35);
  await photograph(desk, 'thread');

  await link('Apply').click();
  await textOf(editor.status).toContain('2 open');
  await photograph(desk, 'applied');
  await save();
  expect(shop.read(REFUNDS)).toBe(original.replace('\tsendRefund(', '\tawait sendRefund('));
  await press('Control+z');
  await row(AWAIT).toContain('open, src/payments/refunds.js:9');
  expect(takeSteps()).toEqual([]);
});

it('applies the edit from the CodeLens and from the light bulb', async () => {
  const { editor } = desk;
  await editor.lens(/^Apply$/).click();
  await textOf(editor.status).toContain('2 open');
  await press('Control+z');
  await textOf(editor.status).toContain('3 open');

  await line('sendRefund(gateway').click({ position: { x: 60, y: 5 } });
  // VS Code drops the request when the line's problems change under it.
  await eventually(async () => {
    const [first] = await editor.page.locator('.action-widget .focused').allInnerTexts();
    return first ?? press('Control+.').then(() => '');
  }).toContain('Apply the Edit for');
  await press('Enter');
  await line('await sendRefund').waitFor();
  await press('Control+z');
  await textOf(editor.status).toContain('3 open');
});

it('offers Check Again in place of the edit once the code has changed, and settles all in one call', async () => {
  const { editor, server } = desk;
  server.script = model({
    recheck: () => ({ file: REFUNDS, snippet: 'sendRefund(gateway, order.payment_id, cents);' }),
  });
  await typeAtEndOf('sendRefund(gateway', 'void 0;');
  await link('Check Again').waitFor();
  await editor.lens('Check Again').waitFor();
  expect([await link('Apply').count(), await editor.lens(/^Apply$/).count()]).toEqual([0, 0]);
  await link('Check Again').click();
  await editor.page.getByRole('button', { name: 'Save and Check' }).click();
  await editor.notification('The problem is still there.').waitFor();
  await row(AWAIT).toContain('open');
  expect(takeSteps()).toHaveLength(1);

  server.script = tour;
  desk.shop.write({ [REFUNDS]: original.replace('0.85', '85 / 100') });
  await row(FRACTION).toContain('outdated');
  await editor.command('Plumbline: Check Outdated Findings Again');
  await editor.notification('3 of 3 findings fixed').waitFor();
  expect(takeSteps()).toEqual([expect.stringContaining('review/recheck')]);
  desk.shop.write({ [REFUNDS]: original });
  await textOf(editor.status).toContain('2 open');
});

it('answers in the thread with a checked link and offers that wait for the user, also after a reload', async () => {
  const { editor, server, shop } = desk;
  const evidence = [
    { file: 'src/money.js', line: 1, snippet: 'return Math.round((cents * percent) / 100);' },
    { file: 'src/money.js', snippet: 'invented(code)' },
  ];
  const replacement = 'const cents = Math.round(totalOf(lines) * 0.85);';
  server.script = () => ({ reply: { answer: 'Round it here.', evidence, replacement, dismissal: 'Totals are even.' } });
  await goTo(FRACTION);
  await reply('Are totals not always even?');
  await textOf(editor.thread).toMatch(/You[^]*always even\?[^]*Round it here\.[^]*\+ const cents = Math\.round/);
  expect(server.requests[0].body.tools.map(({ name }) => name)).not.toContain('Edit');
  await photograph(desk, 'conversation');

  await editor.reload();
  await row(FRACTION).toContain('open');
  expect(shop.read(REFUNDS)).toBe(original);
  await goTo(FRACTION);
  expect(await editor.thread.locator('.comment-body').last().getByRole('link').allInnerTexts()).toEqual([
    'src/money.js:6',
    'Apply This Edit',
    'Dismiss as Agreed',
  ]);
  await link('Dismiss as Agreed').click();
  await textOf(editor.thread).toContain('Dismissed. Totals are even.');
  await link('Reopen').click();
  await link('Apply This Edit').click();
  await line('Math.round(totalOf').waitFor();
  await press('Control+z');
  await row(FRACTION).toContain('open');
  await link('src/money.js:6').click();
  await eventually(() => editor.cursor()).toBe('money.js:6');
});

it('queues a second fix, and after Undo has the thread on its line and the notice gone', async () => {
  const { editor, server, shop } = desk;
  let release;
  const released = new Promise((resolve) => (release = resolve));
  server.script = async (request) => (await released, tour(request));
  await goTo(FRACTION);
  await typeAtEndOf('const lines', '\n// One\n// Two');
  await save();
  await link('Fix').click();
  await goTo(LAYERING);
  await link('Fix').click();
  await editor.notification('The fix is queued').waitFor();
  release();
  await editor.page.locator('.tab.active', { hasText: /^Fix \(/ }).waitFor();
  expect(shop.read(REFUNDS)).toMatch(/percentOf\(totalOf[^]*await markRefunded/);

  await editor.page.locator('.editor-actions').getByRole('button', { name: 'Undo the Last Fix' }).click();
  await editor.notification('Undid the edits').waitFor();
  expect(await editor.page.getByRole('button', { name: 'Keep', exact: true }).count()).toBe(0);
  await goTo(LAYERING);
  await eventually(async () => {
    const [code, thread] = [await line('UPDATE').boundingBox(), await editor.thread.boundingBox()];
    return Math.floor((thread.y - code.y) / code.height);
  }).toBe(1);
});

it('reviews a selection, and one changed file from Source Control', async () => {
  const { editor, server } = desk;
  server.script = model({});
  await editor.command('Notifications: Clear All Notifications');
  await line('await restock').click({ clickCount: 3, position: { x: 60, y: 5 } });
  await line('await restock').click({ button: 'right', position: { x: 60, y: 5 } });
  await editor.contextMenu('Review Selection');
  await textOf(editor.panel.locator('header')).toMatch(/Line 13 of src\/payments\/refunds\.js[^]*Passed/);
  await eventually(() => editor.page.locator('.tab', { hasText: 'Review' }).count()).toBe(1);

  await press('Control+Shift+G');
  await editor.treeItem('routes.js').click({ button: 'right' });
  await editor.contextMenu('Review Changes with Plumbline');
  await textOf(editor.panel.locator('main')).toMatch(/routes\.js[^]*Passed[^]*1 of 1 file/);
});

it('offers a next step in a clean repository', async () => {
  const { editor, shop } = desk;
  shop.commit();
  await editor.command('Plumbline: Review Changes');
  await answer('Nothing to review', 'Review a Commit');
  await textOf(editor.page.locator('.quick-input-list')).toContain('Show an order');
  await press('Escape');
});

it('lists about twenty commands in the palette, and leads the status menu with the four workflows', async () => {
  const { editor } = desk;
  const rows = editor.page.locator('.quick-input-list .monaco-list-row');
  await editor.page.locator('.command-center-center').click();
  await editor.input.fill('>Plumbline: ');
  await textOf(rows).toMatch(/^(?![^]*Git:)[^]*More…/);
  expect(Number(await rows.first().getAttribute('aria-setsize'))).toBeLessThanOrEqual(24);
  await photograph(desk, 'palette');
  await press('Escape');
  await editor.status.click();
  await textOf(rows).toMatch(/^\s*Review Changes\s+Plan a Task…\s+Verify Implementation\s+Analyze Across Domains…/);
  await press('Escape');
});

it('offers to resume when a usage limit resets', async () => {
  const { editor, server, shop, env } = desk;
  const claudeAiOauth = { accessToken: 'dummy', expiresAt: 4e12, scopes: ['user:inference'], subscriptionType: 'max' };
  mkdirSync(path.join(env.HOME, '.claude'), { recursive: true });
  writeFileSync(path.join(env.HOME, '.claude/.credentials.json'), JSON.stringify({ claudeAiOauth }));
  installClaude({ withKey: false });
  const headers = {
    'anthropic-ratelimit-unified-status': 'rejected',
    'anthropic-ratelimit-unified-reset': String(Math.floor(Date.now() / 1000) + 7200),
    'anthropic-ratelimit-unified-representative-claim': 'five_hour',
  };
  server.script = () => ({ status: 429, headers });
  shop.write({ 'src/tax.js': 'export const RATE = 0.2;\n' });
  await editor.command('Plumbline: Review Changes');
  await textOf(editor.notification('usage limit')).toMatch(/It resets at \w+ \d+:\d\d/);
  await answer('usage limit', 'Resume Then');
  await textOf(editor.notification('will resume')).toMatch(/will resume at \w+ \d+:\d\d/);
});
