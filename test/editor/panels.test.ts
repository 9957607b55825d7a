import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { filesUnder, latestFixture, unarchive } from '../../tools/fixture/archive';
import { eventually, photograph, seriousAccessibilityFaults, textOf, useEditor } from '../support/editor';
import { Repository } from '../support/repository';

const desk = useEditor();

const MARKUP = '<img src=x onerror=alert(1)> [run](command:workbench.action.closeWindow)';
const LONG = `${'It goes on and on. '.repeat(12)}${'unbroken'.repeat(20)}`;
const WORDS = new Set(['title', 'description', 'reason', 'summary', 'expected', 'actual', 'suggestion', 'change']);

const THEMES = {
  'Light Modern': 'vscode-light',
  'Dark High Contrast': 'vscode-high-contrast',
  'Dark Modern': 'vscode-dark',
};
const PANELS = {
  review: ['Plumbline: Open Review Dashboard'],
  plan: ['Plumbline: Open a Plan', 'Make refunds safe'],
  verification: ['Plumbline: Open Verification'],
  domains: ['Plumbline: Show Domain Map'],
};

/** One of everything, in which all that an agent wrote is very long and looks like markup. */
function usedProject() {
  const { root } = new Repository();
  unarchive(latestFixture(), root, desk.env);
  const lengthen = (key, value) => (WORDS.has(key) && typeof value === 'string' ? `${value} ${MARKUP} ${LONG}` : value);
  for (const file of filesUnder(path.join(root, '.workflow')).filter((name) => name.endsWith('.json')))
    writeFileSync(file, JSON.stringify(JSON.parse(readFileSync(file, 'utf8'), lengthen)));
  return root;
}

async function show([command, choice]: string[]) {
  const { editor } = desk;
  await editor.command('View: Close All Editors');
  await editor.page.locator('.editor-group-container .tab').first().waitFor({ state: 'detached' });
  await editor.command(command);
  if (choice) await editor.pick(choice);
  await editor.panel.locator('h1').waitFor();
}

let currentTheme = 'Dark Modern';

async function useTheme(name: string) {
  const { editor } = desk;
  if (name === currentTheme) return;
  currentTheme = name;
  await editor.command('Preferences: Color Theme');
  await editor.page.getByPlaceholder(/Select Color Theme/).fill(name);
  await editor.pick(name);
  await editor.panel.locator(`body.${THEMES[name]}`).waitFor({ state: 'attached' });
}

const overflow = () => desk.editor.panel.locator('html').evaluate((html) => html.scrollWidth - html.clientWidth);

it('says what to do where there is nothing to show yet', async () => {
  const { editor, shop } = desk;
  await editor.open(shop.root);
  for (const name of ['review', 'verification', 'domains']) {
    await show(PANELS[name]);
    await textOf(editor.panel.locator('h1')).toMatch(/^No.* yet$/);
    expect(await editor.panel.getByRole('button').count()).toBe(1);
    await photograph(desk, `${name} empty`);
  }
  await editor.open(usedProject());
});

it.each(Object.keys(PANELS))('shows the %s with very long text: as text, in every theme, and narrow', async (name) => {
  const { page, panel } = desk.editor;
  await show(PANELS[name]);
  await textOf(panel.locator('main')).toContain('<img src=x');
  expect(await panel.locator('main :is(img, script, a)').count()).toBe(0);

  for (const theme of new Set([currentTheme, ...Object.keys(THEMES)])) {
    await useTheme(theme);
    await eventually(() => seriousAccessibilityFaults(panel)).toEqual([]);
    await photograph(desk, `${name} ${theme}`);
  }
  expect(await overflow()).toBe(0);
  await page.setViewportSize({ width: 760, height: 900 });
  try {
    await eventually(() => panel.locator('html').evaluate((html) => html.clientWidth)).toBeLessThan(480);
    await photograph(desk, `${name} narrow`);
    await eventually(overflow).toBe(0);
  } finally {
    await page.setViewportSize({ width: 1400, height: 900 });
  }
});
