import { expect, it } from 'vitest';
import { CHINESE_LIBRARY, COMMON, LIBRARY, LIBRARY_CODE, SETTINGS } from '../../support/domains';
import { setUp } from '../../support/plumbline';
import { Repository, type Files } from '../../support/repository';

const library = (files: Files = LIBRARY) => setUp(undefined, new Repository().commit(files));
const SHELF = 'src/catalog/shelf.ts';
const changeShelf = (repository: Repository) =>
  repository.edit(SHELF, (text) => text.replace('return id', 'return process.env.BRANCH || id'));

it('follows a change two hops and through every table, with no agent', async () => {
  const { repository, json, takeSteps } = await library();
  changeShelf(repository).write({ 'notes.txt': 'x', 'yarn.lock': 'x' });
  const { code, json: impact } = await json('impact');
  expect([code, takeSteps()]).toEqual([0, []]);
  expect(impact).toMatchObject({
    domains: [{ id: 'catalog', files: [SHELF] }],
    direct: [{ domain: 'loans', level: 'high', evidence: { file: 'src/loans/desk.ts', line: 1 } }],
    transitive: [
      {
        domain: 'fines',
        level: 'medium',
        via: 'loans',
        evidence: { file: `${COMMON}/cross-domain-calls.md`, line: 4 },
      },
    ],
    sharedResources: [{ name: 'Shelf', level: 'high', consumers: ['loans', 'fines'] }],
    topics: [{ name: 'copy.taken', level: 'high', consumers: ['members'] }],
    externalSystems: [{ system: 'Union Catalogue', level: 'low' }],
    paths: [{ name: 'Borrowing', level: 'high', step: 2, onward: ['catalog', 'loans'] }],
    hits: [{ pattern: 'config_driven', file: SHELF, line: 3 }],
    coverage: { unmapped: ['notes.txt'], skipped: [{ file: 'yarn.lock' }], notChecked: [] },
  });
  const report = repository.read(impact.report);
  expect(report).toContain('Also affected: loans, fines, members. 2 files could not be traced.');
  expect(report).toContain(
    '`+ return process.env.BRANCH \\|\\| id;` | [src/catalog/shelf.ts:3](<../../../../src/catalog/shelf.ts#L3>)',
  );
});

it('rates low what only shares a domain with the change, and takes a test to affect nobody', async () => {
  const { repository, json } = await library();
  repository.write({ 'src/catalog/shelf.test.ts': 'new Shelf();\n' });
  expect((await json('impact')).json).toMatchObject({ domains: [{ id: 'catalog' }], direct: [], sharedResources: [] });
  repository.write({ 'src/catalog/covers.ts': 'export const cover = 2;\n' });
  expect((await json('impact')).json).toMatchObject({
    direct: [{ level: 'low' }],
    transitive: [{ level: 'low' }],
    sharedResources: [],
  });
});

it('finds in the code what the tables lack, and what they should no longer say', async () => {
  const { repository, json } = await library();
  repository.write({
    'src/common/clock.ts': null,
    'src/members/card.ts': "import { cover } from '../catalog/covers';\nexport class Pass {}\n",
  });
  expect((await json('impact')).json).toMatchObject({
    layers: [{ layer: 'shared' }],
    direct: [
      { domain: 'fines', via: 'shared' },
      { domain: 'loans', via: 'shared' },
    ],
    unregistered: [{ from: 'members', to: 'catalog', evidence: { line: 1 } }],
    stale: [{ name: 'Card', evidence: { line: 5 } }],
  });
});

it('finds an importer that is saved as UTF-16', async () => {
  const importer = Buffer.from("\uFEFF// Desk\r\nimport { Shelf } from '../catalog/shelf';\r\n", 'utf16le');
  const { repository, json } = await library({ ...LIBRARY, 'src/members/desk.ts': importer });
  changeShelf(repository);
  expect((await json('impact')).json.unregistered).toMatchObject([
    { from: 'members', to: 'catalog', evidence: { file: 'src/members/desk.ts', line: 2 } },
  ]);
});

it('takes --staged and --base, and writes nothing for no change', async () => {
  const { repository, run, json } = await library();
  expect((await run('impact')).stdout).toMatch(/^Nothing to analyse/);
  expect(repository.git('status', '--porcelain')).toBe('');
  repository.git('switch', '--create', 'work');
  changeShelf(repository)
    .commit()
    .write({ 'src/fines/new.ts': 'x', 'src/members/new.ts': 'x' })
    .git('add', 'src/fines');
  const domainsWith = async (...flags: string[]) => (await json('impact', ...flags)).json.domains.map(({ id }) => id);
  expect(await domainsWith('--staged')).toEqual(['fines']);
  expect(await domainsWith('--base', 'main')).toEqual(['catalog', 'fines', 'members']);
  expect((await run('impact', '--base', 'nowhere')).code).toBe(2);
});

it('takes the branch when only knowledge files are uncommitted', async () => {
  const { repository, json } = await library(LIBRARY_CODE);
  repository.git('switch', '--create', 'work');
  changeShelf(repository).commit();
  await json('init', '--yes');
  expect((await json('impact')).json).toMatchObject({
    label: 'work against main',
    direct: [{ domain: 'loans' }],
    transitive: [{ domain: 'fines' }],
  });
});

it("writes into the project's session in its language, and says what it could not check", async () => {
  const folder = '.claude/ecw/session-data/20240102-ab12';
  const state = { risk_level: 'P1', current_phase: 'verified', routing: [], next: 'ecw:biz-impact-analysis' };
  const { repository, run } = await library({
    ...CHINESE_LIBRARY,
    [`${folder}/session-state.json`]: JSON.stringify(state),
  });
  changeShelf(repository);
  expect((await run('impact')).stdout).toContain('直接影响');
  expect(repository.read(`${folder}/biz-impact-report.md`)).toContain('未检查。端到端链路：缺少 e2e-paths.md。');
  expect(repository.json(`${folder}/session-state.json`)).toEqual({
    ...state,
    current_phase: 'biz-impact-complete',
    next: 'none',
  });
});

it('leaves the state of a session alone in the middle of its work', async () => {
  const file = '.claude/ecw/session-data/20240102-ab12/session-state.json';
  const state = { risk_level: 'P1', current_phase: 'plan-complete', routing: [], next: 'implementation' };
  const { repository, json } = await library({ ...LIBRARY, [file]: JSON.stringify(state) });
  changeShelf(repository);
  expect((await json('impact')).json.report).toContain('20240102-ab12/');
  expect(repository.json(file)).toEqual(state);
});

it('stops a pattern that would never end, and reports the rest as incomplete', async () => {
  const { repository, json } = await library({
    ...LIBRARY,
    [SETTINGS]: 'scan_patterns:\n  slow: (a+)+b\n  quick: aaa\n',
  });
  repository.write({ [SHELF]: 'a'.repeat(80) });
  expect(await json('impact')).toMatchObject({
    code: 3,
    json: {
      reasons: [expect.stringMatching(/slow: .* was stopped/)],
      hits: [{ pattern: 'quick' }],
      direct: [{ domain: 'loans' }],
    },
  });
});

it('still shows the result when the report cannot be saved', async () => {
  const { repository, run } = await library({ ...LIBRARY, '.claude/ecw/session-data': 'a file in the way' });
  changeShelf(repository);
  expect(await run('impact')).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/Direct Impact[^]*could not be saved/),
  });
});

it('names init when there is no registry', async () => {
  const { run } = await library(LIBRARY_CODE);
  expect(await run('impact')).toMatchObject({ code: 2, stderr: expect.stringContaining('plumbline init') });
});
