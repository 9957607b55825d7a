import { expect, it } from 'vitest';
import { exportFindings } from '../../../src/core/findings/exchange/export';
import { tagsOf } from '../../../src/core/findings/view';
import { findingsOf, importInto, INJECTION, NO_PROFILE, USERS } from '../../support/findings';
import { numberedLines, Repository } from '../../support/repository';

const project = () =>
  new Repository().commit({ 'src/users.js': USERS, 'index.js': numberedLines(30), '.env': 'KEY=secret\n' });
const result = (uri: string, region: object) => ({
  ruleId: 'rule',
  message: { text: 'A call was left in.' },
  locations: [{ physicalLocation: { artifactLocation: { uri }, region } }],
});
const sarif = (...results: object[]) => ({ version: '2.1.0', runs: [{ tool: { driver: { name: 'Lint' } }, results }] });

it("takes an analyser's line, marks it, and follows it through edits", async () => {
  const repository = project();
  const { findings } = await importInto(repository, sarif(result('src/users.js', { startLine: 9 })));
  expect(findings).toMatchObject([{ line: 9, location: 'tool-line' }]);
  expect(tagsOf(findings[0]!)).toEqual(["tool's line"]);

  repository.edit('src/users.js', (text) => `// One\n// Two\n${text}`);
  expect(await findingsOf(repository)).toMatchObject([{ line: 11, location: 'tool-line', status: 'open' }]);

  repository.edit('src/users.js', (text) => text.replace("audit.record('lookup', name);", 'count();'));
  expect(await findingsOf(repository)).toMatchObject([{ status: 'outdated' }]);
});

it.each([
  ['a range, of which 10 lines count', 'index.js', { startLine: 2, endLine: 30 }, { line: 2, endLine: 11 }],
  ['a range that ends in column 1', 'index.js', { startLine: 2, endLine: 4, endColumn: 1 }, { line: 2, endLine: 3 }],
  ['a path from a subfolder', 'users.js', { startLine: 2 }, { file: 'src/users.js', line: 2 }],
  ['a Windows checkout', 'file:///D:/a/shop/src/users.js', { startLine: 2 }, { file: 'src/users.js', line: 2 }],
  ['a line past the end', 'index.js', { startLine: 99 }, { line: null, location: 'no-quote' }],
  ['a file that only shares its name', 'lib/index.js', { startLine: 2 }, { line: null }],
  ["another project's file", 'file:///usr/lib/tool/index.js', { startLine: 2 }, { line: null, location: 'outside' }],
  ['a secret', '.env', { startLine: 1 }, { line: null }],
  ['a snippet that is gone', 'index.js', { startLine: 2, snippet: { text: 'vanished(entirely);' } }, { line: null }],
])('places %s', async (_, uri, region, expected) => {
  expect((await importInto(project(), sarif(result(uri, region)))).findings).toMatchObject([expected]);
});

it("learns another machine's checkout from all the paths of a run", async () => {
  const paths = ['src/users.js', 'index.js', 'dist/index.js'];
  const log = sarif(...paths.map((file, i) => result(`file:///build/shop/${file}`, { startLine: i + 3 })));
  const { findings } = await importInto(project(), log);
  expect(findings.flatMap(({ file, line }) => (line ? `${file}:${line}` : []))).toEqual([
    'index.js:4',
    'src/users.js:3',
  ]);
});

it("does not take an agent's line without a quote", async () => {
  const { findings } = await importInto(project(), [{ ...INJECTION, snippet: undefined }]);
  expect(findings).toMatchObject([{ line: null, location: 'no-quote' }]);
});

it('exports rules as GitHub asks for them, and does not read their help back as advice', async () => {
  const { findings } = await importInto(project(), [
    { ...INJECTION, dimension: 'security' },
    { ...NO_PROFILE, dimension: 'quality', recommendation: '' },
  ]);
  const text = exportFindings(findings, 'sarif');
  const described = {
    fullDescription: { text: expect.stringMatching(/\w/) },
    help: { text: expect.stringMatching(/\w/) },
  };
  const { rules } = JSON.parse(text).runs[0].tool.driver;

  expect(rules).toMatchObject([described, described]);
  expect(rules.map(({ properties }) => properties)).toEqual([
    { tags: ['security'], 'security-severity': '8.0' },
    { tags: ['quality'] },
  ]);
  expect((await importInto(project(), text)).findings[1]).toMatchObject({ recommendation: '' });
});
