import { existsSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { LIBRARY_CODE, MAPPINGS } from '../support/domains';
import { eventually, photograph, textOf, useEditor } from '../support/editor';
import { Repository } from '../support/repository';

const desk = useEditor();
const library = new Repository().commit({ ...LIBRARY_CODE, 'CLAUDE.md': '# Library\n' });

beforeAll(() => desk.editor.open(library.root));

it('has an agent propose the domains by default, and offers those that have code', async () => {
  const { editor, server } = desk;
  const domain = (id, roots) => ({ id, name: id, responsibilities: `Looks after ${id}.`, keywords: [], roots });
  const domains = [domain('lending', ['src/loans/', 'src/fines/']), domain('ghosts', ['src/ghosts/'])];
  server.script = () => ({ reply: { domains, shared: ['src/common/'] } });
  await editor.command('Plumbline: Initialize Domains');
  await textOf(editor.page.locator('.quick-input-list .focused')).toContain('By an agent');
  await editor.input.press('Enter');
  await textOf(editor.page.locator('.quick-input-list')).toMatch(/^lending\s*2 files in [^]*after lending\.$/);
  await photograph(desk, 'proposed domains');

  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await editor.pick('From the code alone');
  await textOf(editor.page.locator('.multiDiffEditor')).toContain('lending');
  await editor.pick('Cancel');
  await eventually(() => editor.page.locator('.tab', { hasText: 'Proposed Domains' }).count()).toBe(0);
  expect(server.requests.map(({ step }) => step)).toEqual(['init/domains']);
  expect(library.git('status', '--porcelain')).toBe('');
});

it('offers to initialize domains, previews the files, and writes only when told to', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: Analyze Impact of Changes');
  await editor.notification('no domains yet').getByRole('button', { name: 'Initialize Domains' }).click();
  await editor.pick('From names alone');
  await editor.pick('members');
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await editor.pick('From the code alone');
  await textOf(editor.page.locator('.multiDiffEditor')).toContain('Domain Routing');
  expect(library.git('status', '--porcelain')).toBe('');

  await editor.pick(/Write 9 files.*adds a table to CLAUDE.md/);
  await editor.notification('Wrote 9 files for 3 domains').waitFor();
  expect(library.read('CLAUDE.md')).toMatch(/^# Library\n\n## Domain Routing/);
  expect(existsSync(library.path('.claude/knowledge/members'))).toBe(false);
  await eventually(() => editor.page.locator('.tab', { hasText: 'Proposed Domains' }).count()).toBe(0);
});

it('shows a mistake in Problems at its line, until it is mended', async () => {
  const { editor } = desk;
  const good = library.read(MAPPINGS);
  await editor.command('Problems: Focus on Problems View');
  const problems = editor.page.locator('.markers-panel');
  library.write({ [MAPPINGS]: `${good}| src/members/ | members |\n` });
  await textOf(problems).toMatch(new RegExp(`"members" is not a domain[^]*Ln ${good.split('\n').length},`));
  library.write({ [MAPPINGS]: good });
  await textOf(problems).toContain('No problems');
});

it('opens the impact report', async () => {
  const { editor } = desk;
  library.commit().write({ 'src/catalog/shelf.ts': 'export class Shelf {}\n' });
  await editor.command('Plumbline: Analyze Impact of Changes');
  const report = editor.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
  await textOf(report.locator('body')).toContain('Also affected: loans, fines.');
  await report.getByRole('link', { name: 'src/loans/desk.ts:1' }).click();
  await eventually(() => editor.cursor()).toBe('desk.ts:1');
});
