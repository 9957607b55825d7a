import { expect, it } from 'vitest';
import { eventually, textOf, useEditor } from '../support/editor';
import { startCli } from '../support/plumbline';

const desk = useEditor({ restricted: true, settings: { 'security.workspace.trust.startupPrompt': 'never' } });

it('shows earlier results in Restricted Mode, and offers nothing that starts a program', async () => {
  const { editor, shop, env } = desk;
  await startCli(['review', '--dimensions', 'security', '--max-iterations', '0'], shop.root, env).done;
  await editor.open(shop.root);
  await textOf(editor.page.locator('.statusbar')).toContain('Restricted Mode');
  await editor.showViews();
  await editor.treeItem('Search text is spliced').click();
  await eventually(() => editor.cursor()).toBe('repository.js:11');

  await textOf(editor.thread).toContain('Search text is spliced');
  await editor.page.locator('.command-center-center').click();
  await editor.input.fill('>Plumbline: ');
  const offered = editor.page.locator('.quick-input-list');
  await textOf(offered).toContain('Go to Finding');
  expect(await offered.innerText()).not.toMatch(/Check Setup|Fix Finding|Review Changes/);
  await editor.pick('More…');
  await textOf(offered).toContain('Dismiss Finding');
  expect(await offered.innerText()).not.toMatch(/Continue in Terminal|Import|Review Staged/);
  expect(await editor.thread.getByRole('link').allInnerTexts()).toEqual(['Dismiss', 'More']);
});
