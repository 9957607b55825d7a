import { existsSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { checkpointWork } from '../../src/core/memory/checkpoint-work';
import { activateMode, listModes } from '../../src/core/mode-state/active-modes';
import { saveRecord } from '../../src/core/runs/record';
import { NO_SPEND } from '../../src/core/runs/usage';
import { eventually, textOf, useEditor } from '../support/editor';
import { SHOP_SESSIONS } from '../support/sessions';

// With VS Code's own watcher blind to .workflow, only Plumbline's can tell of a change there.
const desk = useEditor({
  settings: { 'window.dialogStyle': 'custom', 'files.watcherExclude': { '**/.workflow/**': true } },
});
const pane = (name: string) =>
  desk.editor.page.locator('.pane', { has: desk.editor.page.locator('.pane-header', { hasText: name }) });
const dialog = () => desk.editor.page.locator('.monaco-dialog-box');
const confirm = () => dialog().getByRole('button', { name: 'Restore', exact: true }).click();

async function answer(placeholder: string, text: string) {
  const input = desk.editor.page.getByPlaceholder(placeholder);
  await input.fill(text);
  await input.press('Enter');
}

beforeAll(async () => {
  const { editor, shop } = desk;
  await editor.open(shop.write(SHOP_SESSIONS).root);
  await editor.showViews();
  await pane('Findings').locator('.pane-header').click();
});

it('creates a checkpoint, lists what changed since, and compares it', async () => {
  const { editor, shop } = desk;
  await editor.command('Plumbline: Create Checkpoint');
  await answer('A label', 'All is well');
  await textOf(pane('Checkpoints')).toContain('All is well');
  shop.edit('src/money.js', (text) => `${text}// Later.\n`).write({ 'src/extra.js': 'extra\n' });
  await editor.treeItem('All is well').click();
  await textOf(pane('Checkpoints')).toMatch(/extra.js\s*added[^]*money.js\s*modified/);
  await editor.command('Plumbline: Compare Checkpoint with Now');
  await editor.pick('All is well');
  await textOf(editor.page.locator('.multiDiffEditor')).toContain('// Later.');
});

it('restores one file, then all after a preview, and undoes that', async () => {
  const { editor, shop } = desk;
  await editor.treeItem('money.js').hover();
  await editor.treeItem('money.js').getByRole('button', { name: 'Restore One File' }).click();
  await confirm();
  await eventually(() => shop.read('src/money.js')).not.toContain('Later');
  await editor.notification('Restored 1 file').waitFor();
  await editor.command('Notifications: Clear All Notifications');

  await editor.command('Plumbline: Restore Checkpoint');
  await editor.pick('All is well');
  await textOf(dialog()).toContain('Delete src/extra.js');
  await confirm();
  await editor.notification('Restored 1 file').waitFor();
  expect(existsSync(shop.path('src/extra.js'))).toBe(false);
  await editor.notification('Restored 1 file').getByRole('button', { name: 'Undo' }).click();
  await confirm();
  await eventually(() => existsSync(shop.path('src/extra.js'))).toBe(true);
});

it("shows a hook's checkpoint live, and restores its state alone", async () => {
  const { editor, shop } = desk;
  await checkpointWork(shop.root, { trigger: 'compact', conversation: 'abc' });
  await textOf(pane('Checkpoints')).toContain('Before compaction');
  await activateMode(shop.write({ 'src/extra.js': 'newer\n' }).root, 'ralph', 'abc');
  await editor.command('Plumbline: Restore State from Checkpoint');
  await editor.pick('Before compaction');
  await textOf(dialog()).toContain('Stop ralph in session abc');
  await confirm();
  await eventually(() => listModes(shop.root).modes).toEqual([]);
  expect(shop.read('src/extra.js')).toBe('newer\n');
  await pane('Checkpoints').locator('.pane-header').click();
});

it('searches the sessions, and groups them by cluster', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: Search Sessions');
  await answer('For example: refund', '盘点');
  await textOf(pane('Sessions')).toMatch(/1 match for[^]*库存盘点报表导出/);
  await editor.command('Plumbline: Clear the Sessions Search');
  await editor.command('Plumbline: Group Sessions by Cluster');
  await textOf(pane('Sessions')).toMatch(/Login\s*2[^]*Password reset[^]*Refunds\s*2/);
  await editor.command('Plumbline: Ungroup Sessions');
});

it('lists the runs that belong to no session, with the unfinished on top', async () => {
  const { editor, shop } = desk;
  const common = {
    snapshot: '',
    reasons: [],
    warnings: [],
    phase: '',
    options: {},
    durationMs: 0,
    steps: [],
    spend: NO_SPEND,
  };
  const runs = [
    { workflow: 'fix', state: 'incomplete' },
    { workflow: 'verify', state: 'passed', parent: 'fix-0' },
    { workflow: 'collab', state: 'passed' },
  ] as const;
  for (const [n, run] of runs.entries()) {
    const startedAt = new Date(Date.now() + n).toISOString();
    const owner = { pid: 1, host: 'elsewhere' };
    await saveRecord(shop.root, {
      ...common,
      ...run,
      id: `${run.workflow}-${n}`,
      title: `Job ${n}`,
      owner,
      startedAt,
      updatedAt: '',
    });
  }
  await editor.command('Plumbline: Refresh');
  await textOf(pane('Sessions')).toMatch(/Fix incomplete[^]*Archived[^]*Runs\s*1/);
  await editor.treeItem('Job 0').hover();
  await editor.treeItem('Job 0').getByRole('button', { name: 'Resume' }).waitFor();
});
