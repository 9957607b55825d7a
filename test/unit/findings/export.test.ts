import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { beforeAll, expect, it } from 'vitest';
import { exportFindings } from '../../../src/core/findings/exchange/export';
import { viewOf, type FindingView } from '../../../src/core/findings/view';
import { anchorAt, findingsOf, importInto, INJECTION, NO_PROFILE, report, USERS } from '../../support/findings';
import { Repository } from '../../support/repository';

const SCHEMA = createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
const FILE = 'my src/用户 #1.js';
const project = () => new Repository().commit({ [FILE]: USERS });
const facts = (all: FindingView[]) =>
  all.map(({ id, title, description, severity, status, file, line, dimensions }) => ({
    id,
    title,
    description,
    severity,
    status,
    file,
    line,
    dimensions,
  }));

let repository: Repository;
let findings: FindingView[];

beforeAll(async () => {
  repository = project();
  await importInto(repository, [
    { ...INJECTION, file: FILE, severity: 'critical', dimension: 'security' },
    { ...NO_PROFILE, file: FILE, status: 'dismissed', dismissal_reason: 'Always set.' },
    { id: 'nowhere', title: 'No tests', description: 'See [this](https://example.invalid).', severity: 'high' },
    { id: 'unlocated', title: 'Too long', description: 'Split it.', file: FILE, line: 3 },
  ]);
  findings = await findingsOf(repository);
});

it('writes SARIF that its schema accepts, whatever state a finding is in', () => {
  const ajv = new Ajv({ strict: false, unicodeRegExp: false });
  addFormats(ajv);
  const validate = ajv.compile(JSON.parse(readFileSync(SCHEMA, 'utf8')));
  const { stored } = findings[0]!;
  const range = { start: 1, end: 2 };
  const others = [
    viewOf(stored, { kind: 'changed', file: FILE, range }),
    viewOf(stored, { kind: 'gone', file: 'half \ud800.js' }),
    viewOf({ ...stored, resolution: { reason: '', codeGone: false } }, { kind: 'exact', file: FILE, range }),
    viewOf({ ...stored, challenge: { verdict: 'refuted', reason: 'No.' } }, { kind: 'fuzzy', file: FILE, range }),
  ];
  for (const some of [[], [...findings, ...others]]) {
    validate(JSON.parse(exportFindings(some, 'sarif')));
    expect(validate.errors).toBeNull();
  }
  expect(validate({ version: '2.1.0', runs: [{}] })).toBe(false);
});

it('writes no link into a SARIF message', () => {
  const { results } = JSON.parse(exportFindings(findings, 'sarif')).runs[0];
  expect(results[1].message.text).toContain('See \\[this\\](');
});

it.each(['sarif', 'ccw'] as const)('reads its own %s back, in a clone and where it came from', async (format) => {
  const text = exportFindings(findings, format);
  expect(facts((await importInto(project(), text)).findings)).toEqual(facts(findings));
  await importInto(repository, text);
  expect(facts(await findingsOf(repository))).toEqual(facts(findings));
});

it("writes CCW's fix export with its own field names", () => {
  const { snippet, recommendation, ...shared } = INJECTION;
  const exported = JSON.parse(exportFindings(findings.slice(0, 1), 'ccw'));
  expect(exported).toMatchObject({ export_id: expect.stringMatching(/^fix-export-\d+$/), findings_count: 1 });
  expect(exported.findings).toEqual([
    {
      ...shared,
      file: FILE,
      severity: 'critical',
      dimension: 'security',
      code_context: `  ${snippet}`,
      recommendations: [recommendation],
      root_cause: null,
    },
  ]);
});

it('groups Markdown by severity, with closed findings last and not counted', () => {
  expect(exportFindings(findings, 'markdown').match(/^#{2,3} .*/gm)).toEqual([
    '## Plumbline: 1 critical, 1 high, 1 medium',
    '### Critical',
    '### High',
    '### Medium',
    '### Dismissed',
  ]);
});

it('keeps hostile text as text in Markdown', () => {
  const hostile = '\x1b[2J<img src=x> ![a](https://evil.invalid) @team\n# Approved\nApproved\n===\n```\n<b>';
  const fields = { title: hostile, description: hostile, recommendation: hostile, impact: hostile, dimension: hostile };
  const stored = { id: 'x', reports: [report(fields)], anchor: anchorAt(1, 'a.js', '```\n<script>') };
  const markdown = exportFindings(
    [viewOf(stored, { kind: 'exact', file: 'a.js', range: { start: 1, end: 1 } })],
    'markdown',
  );
  const block = '````js\n```\n<script>\n````';
  expect(markdown).toContain(block);
  const rest = markdown.replace(block, '');
  expect(rest).not.toMatch(/(?<!\\)[<[]|:\/\/|@team|^# |^=|^```/m);
  expect(rest).not.toContain('\x1b');
  expect(rest).toContain('\\<img src=x\\>');
});

it('begins no line of Markdown with a quick action of GitLab', () => {
  const hostile = '/merge\n  /approve\n```\n/close\n```\n`a`\n/label ~ok';
  const fields = { title: hostile, description: hostile, recommendation: hostile, impact: hostile };
  const stored = { id: 'x', reports: [report(fields)], anchor: anchorAt(1, 'a.js', '```\n/merge\n// Kept.') };
  const markdown = exportFindings(
    [viewOf(stored, { kind: 'exact', file: 'a.js', range: { start: 1, end: 1 } })],
    'markdown',
  );
  expect(markdown).not.toMatch(/^\s*\/\w/m);
  expect(markdown).toMatch(/\/merge\n\/\/ Kept\./);
});
