import { beforeAll, expect, it } from 'vitest';
import { exampleScript } from '../../tools/tour/script';
import { reply, steps } from '../integration/modes/rig';
import { eventually, textOf, useEditor } from '../support/editor';
import { startCli, until } from '../support/plumbline';

const desk = useEditor();
const cli = (...args: string[]) => startCli(args, desk.shop.root, desk.env).done;
const view = () => desk.editor.page.locator('.pane', { has: desk.editor.page.getByRole('tree', { name: 'Modes' }) });
const row = (name: RegExp) => view().getByRole('treeitem', { name }).first();

async function startFromStatusBar(mode: string, task: string) {
  const { editor } = desk;
  await editor.status.click();
  await editor.pick('Start a Mode');
  await editor.pick(mode);
  await editor.page.locator('.quick-input-title', { hasText: `Start ${mode}` }).waitFor();
  await editor.input.fill(task);
  await editor.pick(`Run ${mode.toLowerCase()}`);
}

beforeAll(async () => {
  await desk.editor.open(desk.shop.root);
  await desk.editor.command('Focus on Modes View');
  for (const name of ['Findings', 'Sessions'])
    await desk.editor.page.getByRole('button', { name: `${name} Section` }).click();
});

it('shows a mode that another process switched on, and stops it from the status bar', async () => {
  const { editor } = desk;
  await textOf(view()).toMatch(/Autopilot[^]*Ralph[^]*Claude Code hooks\s*not installed/);
  await cli('mode', 'start', 'ultrawork', '--session', 'abc');
  await textOf(editor.status).toContain('Plumbline: Ultrawork');
  await textOf(row(/^Ultrawork/)).toContain('active · session abc');

  await editor.status.click();
  await editor.pick('Stop Ultrawork');
  await textOf(editor.status).toContain('Idle');
  expect((await cli('mode', 'list', '--json')).json.modes).toEqual([]);
});

it('shows a mode as expired when its hour is over', async () => {
  const activatedAt = new Date(Date.now() - 3_600_000 + 4000).toISOString();
  desk.shop.write({ '.workflow/modes/sessions/old/swarm-state.json': JSON.stringify({ active: true, activatedAt }) });
  await textOf(row(/^Swarm/)).toContain('expired · session old');
  await textOf(desk.editor.status).toContain('Idle');
});

it('follows a workflow, which "mode stop" ends and Resume finishes, and opens its report', async () => {
  const { editor, server } = desk;
  const evidence = [{ shows: 'It is only planned.', file: 'src/payments/refunds.js', snippet: 'TODO: email' }];
  let answer: object[] = [{ hang: true }];
  server.script = steps({
    'ralph/questions': reply({ questions: ['Is an email sent?'] }),
    'ralph/answer': () => answer,
  });
  await startFromStatusBar('Ralph', 'Are customers told of refunds?');
  await textOf(editor.status).toContain('Ralph, researching');
  await until(() => server.requests.some(({ step }) => step.startsWith('ralph/answer')));

  await cli('mode', 'stop');
  await textOf(editor.status).toContain('Ralph, incomplete');
  answer = reply({ status: 'answered', answer: 'No.', evidence });
  await editor.notification('The mode was stopped').getByRole('button', { name: 'Resume' }).click();
  await editor.notification('1 of 1 question answered').getByRole('button', { name: 'Open Report' }).click();
  const preview = editor.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
  await textOf(preview.locator('body')).toMatch(/Is an email sent\?[^]*refunds\.js:\d+/);
});

it('lets a pipeline wait, and edits only once its plan has been shown and approved', async () => {
  const { editor, server, shop } = desk;
  const original = shop.read('src/payments/refunds.js');
  server.script = exampleScript();
  await startFromStatusBar('Pipeline', 'Make it safe');
  await textOf(editor.status).toContain('Pipeline, waiting for approval');
  const news = editor.notification('carry out the plan');
  await textOf(news.locator('.monaco-button')).toBe('Open Plan');
  await editor.command('Plumbline: Approve Next Stage');
  await textOf(editor.panel.getByRole('status')).toBe('Waiting for your approval');
  expect(shop.read('src/payments/refunds.js')).toBe(original);
  const sessions = editor.page.getByRole('button', { name: 'Sessions Section' });
  await sessions.click();
  await textOf(editor.page.getByRole('tree', { name: 'Sessions' })).toContain('Pipeline waiting for approval');
  await sessions.click();

  await editor.command('Notifications: Clear All Notifications');
  await editor.panel.getByRole('button', { name: 'Approve', exact: true }).click();
  await editor.notification('verify the change').waitFor();
  await eventually(() => shop.read('src/payments/refunds.js')).not.toBe(original);
  await textOf(row(/^Execute/)).toMatch(/(\d) of \1 tasks done/);
  await editor.command('View: Close All Editors');
  await row(/^Plan:/).click();
  await textOf(editor.panel.getByRole('status')).toMatch(/(\d) of \1 tasks done/);
});
