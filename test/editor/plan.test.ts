import { existsSync, readdirSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { eventually, seriousAccessibilityFaults, textOf, useEditor } from '../support/editor';

const desk = useEditor({ settings: { 'window.dialogStyle': 'custom' } });
const REFUNDS = 'src/payments/refunds.js';

const button = (name: string | RegExp) => desk.editor.panel.getByRole('button', { name, exact: true }).first();
const headline = () => textOf(desk.editor.panel.getByRole('status'));
const promptOf = (step: string) => desk.server.requests.findLast((request) => request.step.startsWith(step))?.text;
const savedPlan = () =>
  desk.shop.json(`.workflow/.lite-plan/${readdirSync(desk.shop.path('.workflow/.lite-plan'))[0]}/plan.json`);
const dialog = (name: string) =>
  desk.editor.page.locator('.monaco-dialog-box').getByRole('button', { name, exact: true });
let original;

beforeAll(async () => {
  original = desk.shop.read(REFUNDS);
  await desk.editor.open(desk.shop.root);
  await desk.editor.showViews();
});

it('plans a task with the selection, and passes on the answer to a question', async () => {
  const { editor } = desk;
  await editor.openFile('refunds.js');
  await editor.command('Select All');
  await editor.command('Plumbline: Plan a Task');
  await editor.input.fill('Make refunds safe');
  await editor.pick('with the selection');
  await textOf(editor.panel.getByRole('form')).toMatch(/How much of the total[^]*85%, as now[^]*Skip/);
  await editor.panel.getByLabel('Your own answer').fill('Keep the fee');
  await button('Answer').click();
  await headline().toBe('Waiting for your approval');
  await textOf(editor.status).toContain('Plan waiting for approval');
  expect(promptOf('plan/explore')).toMatch(/selected src\/payments\/refunds.js:1-14[^]*TODO: email/);
  expect(promptOf('plan/draft')).toContain('Answer: Keep the fee');
  expect(await seriousAccessibilityFaults(editor.panel)).toEqual([]);
});

it('plans again from feedback', async () => {
  await button('Modify…').click();
  await desk.editor.panel.getByLabel('What should be different?').fill('Document it too');
  await button('Plan Again').click();
  await textOf(desk.editor.panel.locator('main')).toContain('Say how refunds work');
  expect(promptOf('plan/draft')).toContain('Document it too');
});

it('edits, reorders and drops tasks in place, and refuses a cycle', async () => {
  const { editor } = desk;
  await button('Edit T2').click();
  await editor.panel.getByLabel('After these tasks').fill('T3');
  await button('Save').click();
  await textOf(editor.notification('cycle')).toContain('T2 → T3 → T2');
  await editor.command('Notifications: Clear All Notifications');
  await editor.panel.getByLabel('After these tasks').fill('');
  await editor.panel.getByLabel('Title').fill('Round and await');
  await button('Save').click();
  await button('Move T2 up').click();
  await eventually(() => savedPlan().tasks[0].title).toBe('Round and await');
  await button('Drop T4').click();
  await eventually(() => savedPlan().tasks.map(({ id }) => id)).toEqual(['T2', 'T1', 'T3']);
});

it('is still waiting after a reload, in its panel and in Sessions', async () => {
  const { editor } = desk;
  await editor.panel.getByLabel('Notes for the agent').fill('Keep the TODO');
  await editor.reload();
  await headline().toBe('Waiting for your approval');
  await textOf(editor.page.locator('.part.sidebar')).toMatch(/Make refunds safe\s*Waiting/);
  expect(await editor.panel.getByLabel('Notes for the agent').inputValue()).toBe('Keep the TODO');
});

it('saves unsaved editors, then really writes the files unattended', async () => {
  const { editor, shop } = desk;
  await editor.openFile('money.js');
  await editor.page.keyboard.type('/* mine */');
  await editor.treeItem('Make refunds safe').click();
  await editor.panel.getByLabel('How').selectOption('parallel');
  await button('Approve').click();
  await dialog('Save and Continue').click();
  await button('Review').waitFor();
  await headline().toBe('3 of 3 tasks done');
  expect(shop.read('src/money.js')).toContain('/* mine */');
  expect(shop.read(REFUNDS)).toContain('await sendRefund');
  expect(shop.read('test/refunds.test.js')).toContain('refunds whole cents');
  expect(promptOf('execute/task T3')).toContain('Keep the TODO');
});

it("opens a task's diff, and undoes the plan", async () => {
  const { editor, shop } = desk;
  await editor.panel.locator('#task-T2').getByRole('button', { name: 'Show 1 changed file' }).click();
  await textOf(editor.page.locator('.monaco-diff-editor')).toMatch(/\* 0\.85[^]*await sendRefund/);
  await editor.command('View: Close Editor');
  await button('Undo All').click();
  await dialog('Undo').click();
  await headline().toBe('0 of 3 tasks done');
  expect(shop.read(REFUNDS)).toBe(original);
  await editor.command('Notifications: Clear All Notifications');
  expect(existsSync(shop.path('test/refunds.test.js'))).toBe(false);
  expect(shop.read('src/money.js')).toContain('/* mine */');
});

it('hands the plan to interactive Claude, follows its edits, and offers the check when it ends', async () => {
  const { editor, shop } = desk;
  await editor.panel.getByLabel('How').selectOption('terminal');
  await editor.panel.getByLabel('Check afterwards').selectOption('verify');
  await button('Approve').click();
  await headline().toBe('In the terminal: 3 of 3 tasks done');
  expect(promptOf('execute/interactive')).toMatch(/Keep the fee[^]*### T2: Round and await/);
  expect(shop.read(REFUNDS)).toContain('await sendRefund');

  await textOf(editor.terminal).toContain('Type /exit');
  await editor.typeInTerminal('/exit');
  await editor.notification('3 of 3 tasks done').getByRole('button', { name: 'Verify' }).click();
  await eventually(() => promptOf('verify/round 1')).toContain('T2.1: A total of 599 refunds 509.');
  await headline().toBe('Passed');
});

it('ends a terminal session that its window took with it, and keeps what it did', async () => {
  const { editor, server, shop } = desk;
  await editor.command('Plumbline: Open a Plan');
  await editor.pick('Make refunds safe');
  await editor.panel.locator('#task-T3').getByRole('button', { name: 'Undo' }).click();
  await dialog('Undo').click();
  await headline().toBe('2 of 3 tasks done');
  await editor.command('Notifications: Clear All Notifications');
  server.script = () => ({ hang: true });
  await button('Do the Remaining Tasks').click();
  await textOf(editor.status).toContain('Executing in a terminal');
  await editor.reload();
  await headline().toBe('2 of 3 tasks done');
  await textOf(editor.panel.locator('#task-T3')).toContain('changed none of its planned files');
  expect(shop.read(REFUNDS)).toContain('await sendRefund');
});
