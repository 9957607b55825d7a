import { beforeAll, expect, it } from 'vitest';
import { eventually, textOf, useEditor } from '../support/editor';
import { startCli } from '../support/plumbline';

const desk = useEditor();
const INJECTION = 'Search text is spliced into SQL';
const HOSTILE =
  '<img src=x onerror="document.title=1"> [run](command:workbench.action.closeWindow) ![x](http://127.0.0.1:1/x.png) $(zap)';

const cli = (...args: string[]) => startCli([...args, '--json'], desk.shop.root, desk.env).done;
const row = (name: string) => eventually(() => desk.editor.treeItem(name).getAttribute('aria-label'));

beforeAll(async () => {
  await desk.editor.open(desk.shop.root);
  await desk.editor.showViews();
});

it('shows a review that runs in a terminal', async () => {
  expect((await cli('review', '--quick', '--max-iterations', '0')).code).toBe(1);
  await textOf(desk.editor.status).toContain('Idle · 8 open');
  await row(INJECTION).toContain('src/orders/repository.js:11');
  await textOf(desk.editor.page.locator('.part.sidebar')).toMatch(
    /Findings\s+repository.js[^]*Refuted\s*1[^]*Review main[^]*Review did not pass/,
  );
});

it('follows typing, marks an edited line outdated, and opens it again on undo', async () => {
  const { editor } = desk;
  const { keyboard } = editor.page;
  // The end of the review may still be moving the rows.
  await eventually(async () => {
    await editor.treeItem(INJECTION).dblclick();
    return editor.page.locator('.tab', { hasText: 'repository.js' }).count();
  }).toBe(1);
  await eventually(() => editor.cursor()).toBe('repository.js:11');
  await editor.command('View: Focus Active Editor Group');
  await keyboard.press('Control+Shift+Enter');
  await row(INJECTION).toContain('open, src/orders/repository.js:12');
  await keyboard.press('ArrowDown');
  await keyboard.press('End');
  await keyboard.type('1');
  await row(INJECTION).toContain('outdated, src/orders/repository.js:12');
  await textOf(editor.lens(INJECTION)).toContain('Critical, outdated');
  await editor.command('File: Revert File');
  await row(INJECTION).toContain('open, src/orders/repository.js:11');
});

it('follows a rename and an edit made outside the editor', async () => {
  const { shop } = desk;
  const text = shop.read('src/payments/refunds.js');
  shop.write({ 'src/payments/refunds.js': null, 'src/payments/returns.js': `// Returns\n\n${text}` });
  await row('is not awaited').toContain('open, src/payments/returns.js:11');
  shop.write({ 'src/payments/returns.js': null, 'src/payments/refunds.js': text });
  await row('is not awaited').toContain('open, src/payments/refunds.js:9');
});

it('dismisses with a reason, and undoes it', async () => {
  const { editor } = desk;
  await editor.treeItem('left as a TODO').hover();
  await editor
    .treeItem('left as a TODO')
    .getByRole('button', { name: /Dismiss/ })
    .click();
  await editor.input.fill('Tracked elsewhere');
  await editor.input.press('Enter');
  await textOf(editor.status).toContain('7 open');
  const { findings } = (await cli('findings', '--all')).json;
  expect(findings.find(({ status }) => status === 'dismissed').dismissal.reason).toBe('Tracked elsewhere');
  await textOf(editor.page.locator('.part.sidebar')).toContain('Dismissed');
  await editor.notification('Dismissed').getByRole('button', { name: 'Undo' }).click();
  await textOf(editor.status).toContain('8 open');
  await textOf(editor.page.locator('.part.sidebar')).toMatch(/left as a TODO[^]*Refuted(?![^]*Dismissed)/);
});

it('keeps a refuted finding one click away, with its evidence', async () => {
  const { editor } = desk;
  await editor.treeItem('Refuted').click();
  await editor.treeItem('A search without').click();
  await textOf(editor.thread).toMatch(/Refuted by a second agent[^]*src\/orders\/routes.js:17/);
});

it('groups by file, by severity and by dimension, and filters', async () => {
  const { editor } = desk;
  const sidebar = editor.page.locator('.part.sidebar');
  await textOf(sidebar).toMatch(/refunds.js\s*src\/payments · 5\s*8: The refund can/);
  await editor.command('Plumbline: Group Findings By');
  await editor.pick('Severity');
  await textOf(sidebar).toMatch(/Critical\s*2/);
  await editor.command('Plumbline: Group Findings By');
  await editor.pick('Dimension');
  await textOf(sidebar).toMatch(/Security\s*2/);
  await editor.command('Plumbline: Filter Findings');
  await editor.input.fill('performance');
  await editor.input.press('Enter');
  await textOf(sidebar).toMatch(/1 of 9 findings match[^]*One query/);
  await textOf(sidebar).not.toContain(INJECTION);
  await editor.command('Plumbline: Clear the Findings Filter');
});

it("shows another tool's results with no import, keeps their text inert, and names a broken file", async () => {
  const { editor, shop } = desk;
  const findings = [
    {
      id: 'ext-1',
      title: `Hostile ${HOSTILE}`,
      severity: 'critical',
      description: HOSTILE,
      file: 'src/money.js',
      line: 1,
      snippet: 'return Math.round((cents * percent) / 100);',
    },
    {
      id: 'ext-2',
      title: 'Invented code',
      severity: 'critical',
      description: 'Nowhere.',
      file: 'src/money.js',
      line: 2,
      snippet: 'eval(request.body.formula)',
    },
  ];
  const folder = '.workflow/active/WFS-older/.review/dimensions';
  shop.write({
    [`${folder}/audit.json`]: JSON.stringify({ findings }),
    [`${folder}/broken.json`]: '{\n"findings": [\n1,,]}',
  });
  await textOf(editor.page.locator('.part.sidebar')).toMatch(/Cannot read broken.json\s*line 3/);
  await editor.treeItem('Hostile').click();
  await eventually(() => editor.cursor()).toBe('money.js:6');
  await textOf(editor.thread).toContain('<img src=x');
  const live = editor.thread.locator('.comment-body :is(a, img, .codicon)');
  expect(await live.allInnerTexts()).toEqual(['Fix', 'Prove', 'Dismiss', 'More']);
  await textOf(editor.page.locator('.codelens-decoration')).toMatch(/^(?![^]*Invented)[^]*Hostile <img/);

  await editor.treeItem('Invented code').click();
  await textOf(editor.panel.locator('#findings')).toContain('The quoted code was found nowhere');
  await editor.panel.getByRole('searchbox').fill('hostile');
  await editor.panel.getByRole('button', { name: /Hostile/ }).click();
  await textOf(editor.panel.locator('.detail')).toContain('<img src=x');
  expect(await editor.panel.locator('main :is(a, img)').count()).toBe(0);
});

it('copies the open findings as Markdown', async () => {
  const { editor } = desk;
  await editor.command('Plumbline: Export Findings');
  await editor.pick('Copy as Markdown');
  await eventually(() => editor.page.evaluate(() => navigator.clipboard.readText())).toContain(`#### ${INJECTION}`);
});

it('imports SARIF from a file that the user picks', async () => {
  const { editor, shop } = desk;
  const location = {
    artifactLocation: { uri: 'src/auth.js' },
    region: { startLine: 1, snippet: { text: 'this.status = status;' } },
  };
  const results = [
    { message: { text: 'Unchecked status code' }, level: 'error', locations: [{ physicalLocation: location }] },
  ];
  shop.write({
    'scan.sarif': JSON.stringify({ version: '2.1.0', runs: [{ tool: { driver: { name: 'scanner' } }, results }] }),
  });
  await editor.command('Plumbline: Import Findings');
  await editor.pick('scan.sarif');
  await textOf(editor.notification('Imported')).toContain('1 report as 1 finding');
  await editor.command('Plumbline: Go to Finding');
  await editor.pick('Unchecked status code');
  await eventually(() => editor.cursor()).toBe('auth.js:4');
});
