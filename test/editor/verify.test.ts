import { expect, it } from 'vitest';
import { eventually, seriousAccessibilityFaults, textOf, useEditor } from '../support/editor';

const desk = useEditor({ settings: { 'window.dialogStyle': 'custom' } });

const REFUNDS = 'src/payments/refunds.js';
const button = (name: string) => desk.editor.panel.getByRole('button', { name, exact: true });
const row = (id: string) => desk.editor.panel.locator(`#row-${id}`);
const headline = () => textOf(desk.editor.panel.getByRole('status'));
const verdict = () => textOf(desk.editor.panel.locator('p.verdict'));

it('gives each requirement a verdict whose evidence leads to its line', async () => {
  const { editor, shop } = desk;
  await editor.open(shop.root);
  await editor.command('Plumbline: Verify Implementation');
  await editor.pick('docs/refunds.md');
  await editor.pick('P0');

  await headline().toBe('Did not pass');
  await verdict().toMatch(/^3 of 7 requirements met, 4 must-fix, 1 to rule on.* Round 3 was skipped/);
  await textOf(row('R1')).toMatch(/Deviates[^]*Expected[^]*Actual[^]*requireCustomer\(request\);/);
  await textOf(row('R6')).toContain('Missing');
  expect(await seriousAccessibilityFaults(editor.panel)).toEqual([]);

  await row('R2').getByRole('button', { name: 'refunds.js:8' }).click();
  await eventually(() => editor.cursor()).toBe('refunds.js:8');
  await editor.lens('must-fix: R2 deviates').waitFor();
});

it('fixes a finding from its CodeLens, shows the edit, and takes it back', async () => {
  const { editor, shop } = desk;
  const before = shop.read(REFUNDS);
  await editor.lens(/^Fix$/).click();

  const news = editor.notification('Fixed 1 finding. The tests pass.');
  await news.waitFor();
  expect(shop.read(REFUNDS)).toContain('has been refunded already');
  await editor.page.locator('.tab.active', { hasText: 'refunds.js (Fix)' }).waitFor();
  await textOf(editor.status).toContain('4 open');

  await editor.page.locator('.editor-actions').getByRole('button', { name: 'Undo the Last Fix' }).click();
  await eventually(() => shop.read(REFUNDS)).toBe(before);
  await textOf(editor.status).toContain('5 open');
});

it('waives a must-fix only with a reason', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: Open Verification');
  await row('R6').getByRole('button', { name: 'The customer is sent a receipt.' }).press('Enter');
  await row('R6').getByRole('button', { name: 'Waive…' }).click();
  // A key press does not wait for its box to show.
  await editor.page.getByText('The verification report shows it.').first().waitFor();
  await editor.input.press('Enter');
  await editor.page.getByText('A must-fix is waived only with a reason.').first().waitFor();
  await editor.input.fill('Receipts come next month.');
  await editor.input.press('Enter');

  await textOf(row('R6')).toMatch(/Waived[^]*Receipts come next month\./);
  await verdict().toContain('1 waived, 3 must-fix');
});

it('converges, and passes once the user has ruled', async () => {
  const { editor, shop } = desk;
  await editor.command('Notifications: Clear All Notifications');
  await button('Fix and Verify').click();
  await expect
    .poll(() => editor.panel.getByRole('status').innerText(), { timeout: 180_000 })
    .toBe('Waiting for your ruling');
  expect(shop.read(REFUNDS)).toContain('percentOf(totalOf(lines), 85)');
  await textOf(editor.panel.locator('section', { hasText: 'Must-fix by pass' })).toMatch(/4\s+Pass 1\s+0\s+Pass 2/);
  await button('Keep').click();
  await button('Keep').waitFor({ state: 'detached' });

  await row('U1').getByRole('button', { name: 'Accept' }).click();
  await textOf(row('U1')).toContain('Accepted');
  await button('It Is Met…').click();
  await editor.input.fill('The gateway promises three days.');
  await editor.input.press('Enter');
  await headline().toBe('Passed');
  await button('Analyze Impact').waitFor();

  await editor.reload();
  await headline().toBe('Passed');
  await textOf(row('R7')).toContain('Ruled met');
});

it('hands a finding to interactive Claude, and checks it when that ends', async () => {
  const { editor, server } = desk;
  await editor.command('Plumbline: Fix in Terminal');
  await editor.pick('runs one query');
  await textOf(editor.terminal).toContain('Type /exit');
  expect(server.requests.findLast(({ step }) => step === 'fix/interactive')!.text).toContain('order_id = ANY($1)');

  await editor.typeInTerminal('/exit');
  await editor.notification('Fixed 1 finding').waitFor();
});
