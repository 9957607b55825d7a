import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { model, reported, setUp, useRealCli } from '../../support/plumbline';
import { Repository } from '../../support/repository';
import { FIND_ONLY } from '../review/shop';

const FLAGGED = 'return rows.reduce(add);';
const BETTER = 'if (!rows.length) {\n  return 0;\n}\nreturn rows.reduce(add);';
const lines = (indent: string, ...body: string[]) => [
  '// Größe der Bestellung, für die Rechnung',
  'export function total(rows) {',
  `${indent}log(rows);`,
  ...body.map((line) => indent + line),
  '}',
];
const text = (...body: string[]) => `${lines('  ', ...body).join('\n')}\n`;
const suggested = (snippet = FLAGGED, replacement: string | null = BETTER, title = 'An empty list crashes') =>
  reported(title, 'high', 'total.js', snippet, { replacement });

async function reviewed(content: string | Buffer = text(FLAGGED), findings = [suggested()]) {
  const repository = new Repository().commit({ 'a.js': 'a\n' }).write({ 'total.js': content });
  const rig = await setUp(model({ findings: { security: findings } }), repository);
  const found = (await rig.json(...FIND_ONLY)).json.findings;
  rig.takeSteps();
  const statuses = async () => (await rig.json('findings', '--all')).json.findings.map(({ status }) => status);
  return { ...rig, ids: findings.map(({ title }) => found.find((each) => each.title === title).id), statuses };
}

it("applies a reviewer's edit with no agent, from a checkpoint that takes it back", async () => {
  useRealCli();
  const { json, ids, repository, takeSteps, statuses } = await reviewed();

  const applied = await json('apply', ...ids);

  expect([applied.code, takeSteps(), await statuses()]).toEqual([0, [], ['fixed']]);
  expect(repository.read('total.js')).toBe(text(...BETTER.split('\n')));
  expect((await json('apply', ...ids)).code).toBe(2);
  await json('checkpoint', 'restore', applied.json.checkpoint, '--yes');
  expect([repository.read('total.js'), await statuses()]).toEqual([text(FLAGGED), ['open']]);
});

it.each([
  ['CRLF and a BOM', 'utf8', '\ufeff', '\r\n'],
  ['UTF-16', 'utf16le', '\ufeff', '\r\n'],
  ['big-endian UTF-16', 'utf16be', '\ufeff', '\n'],
  ['a legacy code page', 'windows-1252', '', '\n'],
])('keeps %s, tabs, and a last line with no end', async (_, encoding, mark, lineEnd) => {
  const saved = (...body: string[]) => iconv.encode(mark + lines('\t', ...body).join(lineEnd), encoding);
  const { json, ids, repository } = await reviewed(saved(FLAGGED));

  expect((await json('apply', ...ids)).code).toBe(0);

  expect(readFileSync(repository.path('total.js'))).toEqual(saved('if (!rows.length) {', '\treturn 0;', '}', FLAGGED));
});

it.each([
  ['a part of a line', 'reduce(add)', 'reduce(add, 0)', ['return rows.reduce(add, 0);']],
  [
    'code indented as in the file',
    `  ${FLAGGED}`,
    '  check(rows);\n  return sum(rows);',
    ['check(rows);', 'return sum(rows);'],
  ],
  ['only the first line trimmed', FLAGGED, 'check(rows);\n  return sum(rows);', ['check(rows);', 'return sum(rows);']],
  ['a deletion', FLAGGED, '', []],
  ['dollar signs', FLAGGED, "return '$& $1 $$';", ["return '$& $1 $$';"]],
])('takes %s', async (_, snippet, replacement, expected) => {
  const { json, ids, repository } = await reviewed(text(FLAGGED), [suggested(snippet, replacement)]);
  await json('apply', ...ids);
  expect(repository.read('total.js')).toBe(text(...expected));
});

it('follows code that has moved, and applies several edits of a file at once', async () => {
  const findings = [suggested(), suggested('log(rows);', 'log(rows.length);\nflush();', 'Logs personal data')];
  const { json, ids, repository } = await reviewed(text(FLAGGED), findings);
  repository.write({ 'total.js': `// New.\n\n${text(FLAGGED)}` });

  await json('apply', ...ids);

  expect(repository.read('total.js')).toBe(
    `// New.\n\n${text('flush();', ...BETTER.split('\n')).replace('log(rows)', 'log(rows.length)')}`,
  );
});

it('refuses all of the edits when one finding has none, or its code has changed', async () => {
  const findings = [suggested(), suggested('log(rows);', null, 'Logs personal data')];
  const { run, ids, repository } = await reviewed(text(FLAGGED), findings);

  expect(await run('apply', ...ids)).toMatchObject({ code: 2, stderr: expect.stringContaining('no suggested edit') });
  expect(repository.read('total.js')).toBe(text(FLAGGED));

  repository.write({ 'total.js': text('return rows.reduce(plus);') });
  expect(await run('apply', ids[0])).toMatchObject({ code: 2, stderr: expect.stringContaining('has changed') });
  expect(repository.read('total.js')).toBe(text('return rows.reduce(plus);'));
});

it('counts an edit as a fix only while it is in the file', async () => {
  const { json, ids, repository, statuses } = await reviewed();
  await json('apply', ...ids);

  repository.write({ 'total.js': text('return rows.reduce(plus);') });

  expect(await statuses()).toEqual(['outdated']);
});
