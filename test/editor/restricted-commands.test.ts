import { expect, it } from 'vitest';
import manifest from '../../package.json';
import { latestFixture, unarchive } from '../../tools/fixture/archive';
import { writeProbe } from '../../tools/probe';
import { useEditor } from '../support/editor';
import { Repository, temporaryFolder } from '../support/repository';

const probe = writeProbe('test/host/every-command.ts', temporaryFolder());
const desk = useEditor({
  restricted: true,
  extensions: [probe.extension],
  settings: { 'security.workspace.trust.startupPrompt': 'never', 'window.dialogStyle': 'custom' },
});

/** Says yes to all but VS Code's own request for trust, which it makes for any terminal. */
async function agree() {
  const { page, input } = desk.editor;
  const soon = { timeout: 1000 };
  const dialog = page.locator('.monaco-dialog-box');
  if (await dialog.isVisible()) {
    const isAboutTrust = /trust/i.test(await dialog.innerText(soon));
    return isAboutTrust
      ? dialog.getByRole('button', { name: 'Cancel' }).click(soon)
      : dialog.locator('.monaco-button:not(.secondary)', { hasNotText: /trust/i }).first().click(soon);
  }
  if (!(await input.isVisible())) return;
  const isList = await page.locator('.quick-input-list .monaco-list-row').first().isVisible();
  if (!isList) await input.fill('Refunds', soon);
  // A real key would go to the request for trust, if that has just taken the focus.
  await input.dispatchEvent('keydown', { key: 'Enter', code: 'Enter', keyCode: 13 }, soon);
}

it(
  'starts no program in Restricted Mode, whatever is run and whatever the user answers',
  { timeout: 600_000 },
  async () => {
    const { editor, env, server } = desk;
    const { root } = new Repository();
    unarchive(latestFixture(), root, env);
    await editor.open(root);
    const result = await probe.result(() => agree().catch(() => undefined));
    expect(result).toMatchObject({
      isTrusted: false,
      unknown: [],
      started: [],
      control: expect.arrayContaining(['true']),
    });
    expect(result.ran).toBeGreaterThanOrEqual(manifest.contributes.commands.length);
    expect(server.requests).toEqual([]);
  },
);
