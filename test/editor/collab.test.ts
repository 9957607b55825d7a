import { existsSync, readdirSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { copyExample } from '../../tools/tour/example';
import { eventually, seriousAccessibilityFaults, textOf, useEditor } from '../support/editor';
import { Repository } from '../support/repository';

const desk = useEditor();
const REQUIREMENT = 'Let a customer cancel an order before it ships: refund the payment and put the stock back.';
const SESSIONS = '.claude/ecw/session-data';

const button = (name: string) => desk.editor.panel.getByRole('button', { name, exact: true }).first();
const headline = () => textOf(desk.editor.panel.getByRole('status'));
const picker = () => desk.editor.page.locator('.quick-input-widget');
const promptOf = (step: string) => desk.server.requests.findLast((request) => request.step.startsWith(step))?.text;
const sessionFile = (name: string) => {
  const file = `${SESSIONS}/${readdirSync(desk.shop.path(SESSIONS)).at(-1)}/${name}`;
  return existsSync(desk.shop.path(file)) ? desk.shop.read(file) : '';
};

async function analyze(requirement: string) {
  await desk.editor.command('Plumbline: Analyze Across Domains');
  await picker().getByPlaceholder('What is the requirement?').fill(requirement);
  await desk.editor.pick('Analyze');
}

beforeAll(async () => {
  await desk.editor.open(desk.shop.root);
  await desk.editor.showViews();
});

it('offers a plan for one domain, and more words for none', async () => {
  await analyze('Count the stock');
  await textOf(picker()).toMatch(/Plan it[^]*Choose the domains/);
  await analyze('Tidy up');
  await textOf(picker()).toMatch(/Say more[^]*Choose the domains/);
  expect(desk.server.requests.map(({ step }) => step)).toEqual(['collab/route', 'collab/route']);
});

it('confirms three domains, and maps their conflicts and order', async () => {
  const { editor } = desk;
  await analyze(REQUIREMENT);
  await textOf(picker()).toMatch(/risk P0[^]*3 Selected/);
  await picker().getByRole('button', { name: 'OK' }).click();
  await headline().toBe('3 domains change, with 2 conflicts');
  await textOf(editor.panel.locator('main')).toContain('inventory, then payments, then orders');
  await textOf(editor.panel.locator('#conflict-0')).toMatch(/refunds.js:10[^]*paid → cancelled[^]*paid → refunded/);
  await textOf(editor.panel.locator('#domain-payments')).toMatch(/medium\s*→\s*high[^]*recordRefund\s*stale/);
  await editor.treeItem('Conflict over orders.status').waitFor();
  expect(await seriousAccessibilityFaults(editor.panel)).toEqual([]);

  await button('orders and payments conflict over orders.status').waitFor();
  await button('Before negotiation').click();
  await button('orders shares orders.status with payments').waitFor();
});

it('takes another risk, and jumps to a component where it is today', async () => {
  const { editor, shop } = desk;
  await editor.panel.getByLabel('Set the risk').selectOption('P2');
  await eventually(() => sessionFile('session-state.md')).toContain('**Risk Level**: P2');
  await editor.panel.getByLabel('Set the risk').selectOption('P1');
  await textOf(editor.panel.locator('main')).toContain('The results raise it to P0, which binds.');

  shop.edit('src/payments/refunds.js', (text) => `// Refunds\n${text}`);
  await editor.reload();
  await button('src/payments/refunds.js:7').click();
  await eventually(() => editor.cursor()).toBe('refunds.js:7');
});

it('plans from the report, and shows the challenge before approval', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: Show Domain Map');
  await button('Plan This').click();
  await headline().toBe('Waiting for your approval');
  await textOf(editor.panel.locator('main')).toContain('A failed refund leaves the order cancelled');
  expect(promptOf('plan/draft')).toContain('No order would ever stay cancelled');
  expect(sessionFile('spec-challenge-report.md')).toContain('A failed refund');
  expect(await seriousAccessibilityFaults(editor.panel)).toEqual([]);
});

it('carries the plan out, verifies it, and traces its impact, all in one session', async () => {
  const { editor, shop } = desk;
  await editor.panel.getByLabel('How').selectOption('parallel');
  await button('Approve').click();
  await button('Verify').waitFor();
  await headline().toBe('3 of 3 tasks done');
  expect(shop.read('src/orders/cancellation.js')).toContain('refundInFull');

  await button('Verify').click();
  await button('Analyze Impact').click();
  await eventually(() => sessionFile('biz-impact-report.md')).toMatch(/orders[^]*payments/);
  expect(promptOf('verify/round 2')).toContain('Only the orders domain writes');
  expect(readdirSync(shop.path(SESSIONS))).toHaveLength(1);
  expect(sessionFile('session-state.md')).toMatch(/collab\/analyse[^]*plan\/challenge[^]*verify\/round/);
});

it('with Auto-Continue, stops only for the approval of the plan on its way to the impact', async () => {
  const { editor, env } = desk;
  const root = `${desk.shop.root} 2`;
  copyExample(root, env);
  desk.shop = new Repository(root).write({ [`${SESSIONS}/20260101-0900/session-state.md`]: '- Auto-Continue: yes\n' });
  await editor.open(root);

  await analyze(REQUIREMENT);
  await picker().getByRole('button', { name: 'OK' }).click();
  await headline().toBe('Waiting for your approval');
  await editor.panel.getByLabel('How').selectOption('parallel');
  await button('Approve').click();

  await eventually(() => sessionFile('biz-impact-report.md')).toMatch(/orders[^]*payments/);
  expect(sessionFile('impl-verify-findings.md')).toContain('cancel');
});
