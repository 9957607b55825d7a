import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { commandLineOf } from '../../src/core/hooks/command-text';
import { VERSION } from '../../src/core/version';
import { eventually, textOf, useEditor } from '../support/editor';

const SETTINGS = '.claude/settings.local.json';
const THEIRS = '{\n    "permissions": { "allow": ["Bash(ls *)"] }\n}\n';

const desk = useEditor({ settings: { 'workbench.editor.useModal': 'off' } });
const program = (name: string) => path.join(desk.env.HOME, '.plumbline/hooks', name);
const sent = (part: string) => desk.server.requests.filter(({ text }) => text.includes(part)).length;

beforeAll(async () => {
  desk.shop.write({ [SETTINGS]: THEIRS });
  desk.server.script = () => ({ text: 'Paused for the user.' });
  await desk.editor.open(desk.shop.root);
});

it('installs the hooks, and shows in the status bar a mode that a keyword starts in the real Claude', async () => {
  const { editor, env } = desk;
  await editor.command('Plumbline: Install Claude Code Hooks');
  // Under the resting pointer, the row's tooltip would take a click.
  await editor.page.getByRole('option', { name: 'For me, in this project' }).waitFor();
  await editor.input.press('Enter');
  await editor.notification('Installed the hooks').waitFor();
  await editor.command('Notifications: Clear All Notifications');

  await editor.command('Terminal: Create New Terminal');
  await editor.typeInTerminal(`'${env.PLUMBLINE_CLAUDE}' 'use autopilot to add coupons' --permission-mode default`);
  await textOf(editor.status).toMatch(/autopilot/i);
  await eventually(() => sent('Plumbline: autopilot mode is still on')).toBe(1);
  expect(sent('Plumbline: autopilot mode is on for this conversation')).toBeGreaterThan(1);

  await editor.typeInTerminal('stopomc');
  await textOf(editor.status).toContain('Idle');
  await eventually(() => sent('the user has ended autopilot')).toBeGreaterThan(0);
  await editor.typeInTerminal('/exit');
  await textOf(editor.terminal).toContain('--resume');
});

it('writes a changed setting into the hooks, and shows their status', async () => {
  const { editor, shop } = desk;
  await editor.command('Preferences: Open Remote Settings');
  await editor.page.locator('.settings-editor .settings-header .monaco-editor').click();
  await editor.page.keyboard.type('@id:plumbline.hooks.checkpointEdits');
  await editor.page.getByRole('checkbox', { name: 'plumbline.hooks.checkpointEdits' }).click();
  await eventually(() => shop.read(SETTINGS)).toContain('PostToolUse');
  await editor.command('Plumbline: Show Status of Claude Code Hooks');
  await textOf(editor.terminal).toMatch(/in the local scope[^]*after each edit: on/);
});

it('updates the hooks after an update, and offers to repair them when their node is gone', async () => {
  const { editor, shop } = desk;
  writeFileSync(program('version'), '0.0.1');
  rmSync(program('hook.cjs'));
  const { command } = shop.json(SETTINGS).hooks.Stop[0].hooks[0];
  shop.edit(SETTINGS, (text) => text.replaceAll(commandLineOf(command).command, program('gone')));
  await editor.reload();
  await editor.notification('gone is missing').waitFor();
  expect(readFileSync(program('version'), 'utf8')).toBe(VERSION);
  await editor.notification('gone is missing').getByRole('button', { name: 'Repair' }).click();
  await eventually(() => shop.json(SETTINGS).hooks.Stop[0].hooks[0].command).toBe(command);
});

it('uninstalls them, and leaves the file as it was', async () => {
  await desk.editor.command('Plumbline: Uninstall Claude Code Hooks');
  await desk.editor.notification('Removed the hooks').waitFor();
  expect(desk.shop.read(SETTINGS)).toBe(THEIRS);
});
