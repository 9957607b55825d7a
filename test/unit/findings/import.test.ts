import { readFileSync, statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readForeignFindings } from '../../../src/core/findings/exchange/foreign-findings';
import { importFindings } from '../../../src/core/findings/exchange/import';
import { findingsOf, importInto, INJECTION, NO_PROFILE, saved, USERS } from '../../support/findings';
import { Repository } from '../../support/repository';

const project = () => new Repository().commit({ 'src/users.js': USERS });
const reportsOf = (json: unknown) => readForeignFindings('a.json', json).entries.map(({ report }) => report);
const sarif = (results: object[], run = {}) => ({
  version: '2.1.0',
  runs: [{ tool: { driver: { name: 'Scan' } }, results, ...run }],
});
const place = (uri: string, region: object) => [{ physicalLocation: { artifactLocation: { uri }, region } }];

describe('an import', () => {
  it('locates and merges every format, leaves the files alone, and changes nothing the second time', async () => {
    const repository = project();
    const { snippet, ...bare } = INJECTION;
    const files = [
      [{ dimension: 'security', findings: [{ ...INJECTION, line: 40 }] }],
      { dimension: 'quality', summary: { total_findings: 9 }, findings: [NO_PROFILE] },
      { export_id: 'x', findings: [{ ...bare, id: 'fix-1', dimension: 'architecture', code_context: snippet }] },
      sarif([
        {
          guid: 'scan-1',
          message: { text: 'SQL injection through a concatenated statement' },
          properties: { 'security-severity': '9.8' },
          locations: place('src/users.js', { startLine: 4, snippet: { text: snippet } }),
        },
      ]),
    ].map((content) => saved(content));
    const states = () => files.map((file) => [readFileSync(file, 'utf8'), statSync(file).mtimeMs]);
    const before = states();

    const first = await importFindings(repository.root, files);
    expect(first).toMatchObject({
      reports: 4,
      problems: [],
      findings: [{ line: 4, severity: 'critical' }, { line: 14 }],
    });
    expect(first.findings[0]!.sources.sort()).toEqual(['fix-1', 'scan-1', 'sec-001']);

    const store = repository.read('.workflow/plumbline/findings.json');
    expect((await importFindings(repository.root, files)).findings).toHaveLength(2);
    expect(repository.read('.workflow/plumbline/findings.json')).toBe(store);
    expect(states()).toEqual(before);
    expect(repository.git('status', '--porcelain')).toBe('');
  });

  it('keeps two findings that share an id apart, each with that id in its sources', async () => {
    const { findings } = await importInto(project(), [INJECTION], [{ ...NO_PROFILE, id: 'sec-001' }]);
    expect(findings).toMatchObject([
      { id: 'sec-001', sources: ['sec-001'] },
      { id: 'sec-001-2', sources: ['sec-001-2', 'sec-001'] },
    ]);
  });

  it('names what it cannot read, and loads the rest', async () => {
    const repository = project();
    const contents = [
      '{\n  "findings": [\n    {"file": "src\\a.js"}]}',
      { name: 'x' },
      Buffer.from([0, 1, 2]),
      [INJECTION],
    ];
    const files = [...contents.map((content) => saved(content)), repository.path('missing.json')];
    const { findings, problems } = await importFindings(repository.root, files);
    expect(findings).toHaveLength(1);
    expect(problems).toEqual([
      { file: files[0], line: 3, message: expect.stringContaining('line 3: not valid JSON (invalid escape') },
      { file: files[1], message: expect.stringContaining('is not a CCW dimension file') },
      { file: files[2], message: 'is not a text file' },
      { file: 'missing.json', message: 'does not exist' },
    ]);
  });

  it('lists an invented quote as unlocated, and keeps the quote', async () => {
    const { findings } = await importInto(project(), [{ ...INJECTION, snippet: 'eval(request.body.script);' }]);
    expect(findings).toMatchObject([
      { status: 'open', file: 'src/users.js', line: null, quote: 'eval(request.body.script);' },
    ]);
  });

  it("lets a file close its own findings, but not another's", async () => {
    const repository = project();
    await importInto(repository, [INJECTION]);
    await importInto(
      repository,
      [INJECTION, NO_PROFILE].map((finding, i) => ({ ...finding, id: `done-${i}`, status: 'resolved' })),
    );
    expect((await findingsOf(repository)).map(({ status }) => status)).toEqual(['open', 'fixed']);
  });

  it('loses nothing when two run at once', async () => {
    const repository = project();
    await Promise.all([INJECTION, NO_PROFILE].map((finding) => importInto(repository, [finding])));
    expect(await findingsOf(repository)).toHaveLength(2);
  });
});

describe('the reader', () => {
  it('takes other spellings and fills in what is missing', () => {
    const findings = [
      { Title: 'One', Severity: ' Major. ', line: 'L12-14', recommendations: ['a', 'b'] },
      { description: 'Two' },
    ];
    expect(reportsOf({ findings })).toMatchObject([
      { title: 'One', severity: 'high', claimedLine: 12, recommendation: 'a\nb', dimension: 'imported' },
      { title: 'Two', severity: 'medium', id: expect.stringMatching(/^imp-/) },
    ]);
  });

  it('names a finding that makes no sense, and reads the others', () => {
    const { entries, problems } = readForeignFindings('a.json', {
      findings: [7, { id: 'x', title: 'T', severity: 'purple' }, {}, INJECTION],
    });
    expect(entries).toHaveLength(1);
    expect(problems.map(({ message }) => message)).toEqual([
      'finding 1 is not an object',
      'finding x has the severity "purple"; expected critical, high, medium or low',
      'finding 3 has neither a title nor a description',
    ]);
  });

  it('tells apart findings that differ only in their quote', () => {
    const [a, b] = reportsOf(['one();', 'two();'].map((snippet) => ({ title: 'Slow', snippet })));
    expect(a!.key).not.toBe(b!.key);
  });

  it('refuses more than 20,000 findings, and SARIF of another version', () => {
    expect(() => reportsOf({ findings: Array(20_001).fill({}) })).toThrow('more than the limit');
    expect(() => reportsOf({ version: '1.0.0', runs: [] })).toThrow('only 2.1.0');
  });

  it("follows SARIF's references to rules, messages, artifacts and context", () => {
    const rule = { id: 'R1', defaultConfiguration: { level: 'error' }, messageStrings: { m: { text: 'Bad {0}' } } };
    const physicalLocation = {
      artifactLocation: { index: 0 },
      region: { startLine: 8 },
      contextRegion: { startLine: 7, snippet: { text: 'a();\nb();\nc();' } },
    };
    const log = sarif(
      [{ ruleIndex: 0, message: { id: 'm', arguments: ['call'] }, locations: [{ physicalLocation }] }],
      {
        tool: { driver: { name: 'Scan', rules: [rule] } },
        artifacts: [{ location: { uri: 'my%20src/a.js' } }],
      },
    );
    expect(reportsOf(log)).toMatchObject([
      {
        title: 'Bad call',
        severity: 'high',
        category: 'r1',
        dimension: 'scan',
        claimedFile: 'my src/a.js',
        quote: 'b();',
      },
    ]);
  });

  it("passes over SARIF's passed and absent results, and dismisses suppressed ones", () => {
    const traits = [
      { kind: 'pass' },
      { baselineState: 'absent' },
      { suppressions: [{ justification: 'Fine.' }] },
      { suppressions: [{ status: 'rejected' }] },
    ];
    const { entries } = readForeignFindings(
      'a.sarif',
      sarif(traits.map((trait) => ({ message: { text: 'T' }, ...trait }))),
    );
    expect(entries.map(({ closed }) => closed)).toEqual([{ as: 'dismissed', reason: 'Fine.' }, undefined]);
  });
});
