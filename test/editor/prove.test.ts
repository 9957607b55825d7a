import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { eventually, seriousAccessibilityFaults, textOf, useEditor } from '../support/editor';
import { outerEnvironment } from '../support/isolate';
import { startCli } from '../support/plumbline';

const desk = useEditor();
const [TITLE, TEST] = ["Any customer can refund anyone's order", 'test/refund-owner.test.js'];

const cli = (...args: string[]) => startCli(args, desk.shop.root, desk.env).done;
const link = (name: string) => desk.editor.thread.getByRole('link', { name, exact: true });

/** Set SCREENSHOTS to a folder in order to look at them. */
async function photograph(name: string) {
  const { editor } = desk;
  const folder = outerEnvironment.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  for (const theme of ['Light', 'Dark']) {
    await editor.command('Preferences: Color Theme');
    await editor.page.getByPlaceholder(/Select Color Theme/).fill(`${theme} Modern`);
    await editor.pick(`${theme} Modern`);
    await editor.page.waitForTimeout(1500);
    await editor.page.screenshot({ path: path.join(folder, `prove ${name} ${theme}.png`) });
  }
}

it('goes from a finding to its proof, to the fix, to a green test', async () => {
  const { editor, shop, server } = desk;
  const reviewed = cli('review', '--quick', '--max-iterations', '0');
  await editor.open(shop.root);
  await editor.showViews();
  await reviewed;

  await editor.treeItem(TITLE).click();
  await link('Prove').click();
  const question = editor.notification('An agent wrote it, and it runs with your rights');
  await question.waitFor();
  await textOf(editor.page.locator('.editor-instance .view-lines')).toContain('async function refundsTo');
  await question.getByRole('button', { name: 'Run the Test' }).click();

  await textOf(editor.thread).toMatch(/Proved\.[^]*\$ node --test[^]*customer 8 had the order of customer 7 refunded/);
  await editor.lens('Critical, proved').waitFor();
  await textOf(editor.treeItem(TITLE)).toContain('proved');
  expect(existsSync(shop.path(TEST))).toBe(false);
  await photograph('thread');

  await editor.command('Plumbline: Open Review Dashboard');
  const first = editor.panel.locator('li button.title').first();
  await textOf(first).toMatch(/refund anyone's order\s+proved/);
  await first.click();
  await textOf(editor.panel.locator('details[open]')).toContain('customer 8 had the order');
  expect(await seriousAccessibilityFaults(editor.panel)).toEqual([]);
  await editor.panel.getByRole('button', { name: 'Run Test' }).click();
  await textOf(editor.terminal).toContain('its control passes');
  await photograph('dashboard');

  server.requests.length = 0;
  await editor.panel.getByRole('button', { name: 'Fix', exact: true }).click();
  const news = editor.notification('The test that proved it now passes. The tests pass.');
  await news.waitFor();
  expect(new Set(server.requests.map(({ step }) => step))).toEqual(new Set(['fix/edit src/orders/routes.js']));
  await news.getByRole('button', { name: 'Keep with Its Test' }).click();
  await eventually(() => existsSync(shop.path(TEST))).toBe(true);
  const report = execFileSync(process.execPath, ['--test', TEST], { cwd: shop.root, env: desk.env, encoding: 'utf8' });
  expect(report).toMatch(/pass 2\n. fail 0/);
});

it('puts a requirement to a test from the verification', async () => {
  const { editor } = desk;
  await cli('verify', '--requirements', 'docs/refunds.md', '--risk', 'P2');
  await editor.command('Plumbline: Open Verification');
  const row = editor.panel.locator('#row-R7');
  await row.getByRole('button', { name: 'Put to a Test' }).click();
  await textOf(row).toContain('Not put to a test. No test can show it.');
  await row.scrollIntoViewIfNeeded();
  await photograph('requirement');
});
