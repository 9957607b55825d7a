import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { reported, useRealCli } from '../../support/plumbline';
import { temporaryFolder } from '../../support/repository';
import { FINE, fineWith, GREEN, lender, RED, RIGHT, setUpProofs, TEST, TOO_DEAR, written, WRONG } from './rig';

const GIVE_UP = { cannot: 'I give up.' };

it('proves a finding through the real CLI, whose agent cannot write, and leaves no file', async () => {
  useRealCli();
  const writing = { tools: [{ name: 'Write', input: { file_path: 'stray.js', content: 'x' } }] };
  const { run, json, changes, repository, takeSteps } = await setUpProofs({ except: ({ turn }) => !turn && writing });

  const { code, stdout } = await run('prove', '--yes');

  expect([code, takeSteps()]).toEqual([0, ['prove/write rate']]);
  expect(stdout).toMatch(/Proved\. “a day costs 25” fails[^]*fineFor\(2\), 50[^]*\$ node --test[^]*60 !== 50/);
  expect((await json('findings')).json.findings[0].proof).toMatchObject({
    status: 'proved',
    file: TEST,
    command: `node --test ${TEST}`,
    output: expect.stringContaining('60 !== 50'),
  });
  expect([changes(), existsSync(repository.path('test'))]).toEqual([[], false]);
});

it('counts an error from the code under test as a failure', async () => {
  const { prove } = await setUpProofs({ replies: [written({ failing: 'fineFor(2n);' })] });
  expect(await prove()).toMatchObject({ status: 'proved', output: expect.stringContaining('TypeError') });
});

it('leaves a finding open, and says so, when its test passes', async () => {
  const { run, prove, takeSteps } = await setUpProofs({ replies: [written({ failing: 'assert.ok(fineFor(2));' })] });
  expect((await prove()).status).toBe('not-reproduced');
  expect(takeSteps()).toHaveLength(1);
  expect((await run('findings')).stdout).toMatch(/A day costs too much[^]*Not reproduced\./);
});

const seen = () => JSON.stringify(`${temporaryFolder()}/seen`);
const failingOnce = (mark: string) => `if (!fs.existsSync(${mark})) { fs.writeFileSync(${mark}, ''); ${RED} }`;

it.each([
  ['does not load', () => ({ head: "import { fineFor } from '../src/gone.js';" }), 'did not load or compile'],
  ['has a control that fails', () => ({ control: RED }), 'The control did not pass'],
  ['is flaky', () => ({ failing: failingOnce(seen()) }), 'is flaky'],
  ['fails by its own mistake', () => ({ failing: 'fineOf(2);' }), 'an error of its own'],
  ['tests a copy of the code', () => ({ head: 'const fineFor = (days) => days * 30;' }), `never reaches ${FINE}`],
  [
    'searches the source',
    () => ({ failing: `assert.match(fs.readFileSync('${FINE}', 'utf8'), /25/);` }),
    'reads the text of fine.js',
  ],
])('proves nothing with a test that %s, and tells the agent why', async (_, parts, reason) => {
  const { prove, server, changes } = await setUpProofs({ replies: [written(parts()), GIVE_UP] });
  expect(await prove()).toMatchObject({ status: 'not-run', reason: 'No test can show it. I give up.' });
  expect(server.requests[1].text).toContain(reason);
  expect(changes()).toEqual([]);
});

it('ends a test that does not end', async () => {
  const hanging = written({ failing: 'await new Promise(() => setInterval(() => {}, 1000));' });
  const repository = lender({ '.workflow/plumbline.yml': 'fix:\n  testSeconds: 1\n' });
  const { prove, server, changes } = await setUpProofs({ replies: [hanging, GIVE_UP] }, repository);
  expect((await prove()).status).toBe('not-run');
  expect(server.requests[1].text).toContain('The test timed out.');
  expect(changes()).toEqual([]);
});

it('gives the agent the output, for three attempts in all', async () => {
  const broken = written({ control: `throw new Error('No ' + 'tariff');` });
  const replies = [broken, broken, broken, broken, broken, written()];
  const { prove, server, takeSteps } = await setUpProofs({ replies });

  expect(await prove()).toMatchObject({ status: 'not-run', reason: 'The control did not pass.' });
  expect(server.requests.map(({ text }) => text.includes('No tariff'))).toEqual([false, true, true]);
  expect(takeSteps()).toEqual(['prove/write rate', 'prove/write rate attempt 2', 'prove/write rate attempt 3']);
  expect((await prove()).status).toBe('proved');
});

it('pays no agent where the runner is another, or is not installed', async () => {
  const manifest = (test: string) => JSON.stringify({ scripts: { test } });
  const files = { 'a/package.json': manifest('mocha'), 'b/package.json': manifest('jest') };
  const places = ['a/fine.js', 'b/fine.js', 'src/Fine.java'];
  const repository = lender({ ...files, ...Object.fromEntries(places.map((file) => [file, fineWith(WRONG)])) });
  const findings = places.map((file, i) => ({ ...TOO_DEAR, file, id: `F${i}` }));
  const { json, takeSteps } = await setUpProofs({ findings }, repository);

  expect((await json('prove', '--yes')).json.findings.map(({ proof }) => `${proof.status}: ${proof.reason}`)).toEqual([
    "not-run: This project's tests run on mocha, which Prove does not support.",
    "not-run: jest is not installed. Install the project's packages first.",
    'not-run: Prove runs node:test, Vitest, Jest, pytest and Go tests, and none of them tests Fine.java.',
  ]);
  expect(takeSteps()).toEqual([]);
});

it.each([
  [RIGHT, 'passes'],
  ['return 30 * days;', 'fails'],
])('says whether the change brought the fault, where the base has `%s`', async (before, onBase) => {
  const repository = lender({ [FINE]: fineWith(before) }).write({ [FINE]: fineWith(WRONG) });
  const { json, changes } = await setUpProofs({ reviews: { quality: [TOO_DEAR] } }, repository);

  const { json: result } = await json('review', '--prove', '--yes', '--dimensions', 'quality');

  expect(result.findings[0].proof).toMatchObject({ status: 'proved', onBase });
  expect(changes()).toEqual([`M ${FINE}`]);
  expect(repository.git('worktree', 'list').split('\n')).toHaveLength(1);
});

it("takes a review's findings about behaviour, the gravest first, within its budget", async () => {
  const lines = ['export const a = tariff(1);', 'export const b = waiver(2);', 'export const c = ledger(3);'];
  const repository = lender().write({ 'src/a.js': lines[0], 'src/b.js': lines[1], 'src/c.js': lines[2] });
  const quality = [
    reported('The tariff is stale', 'low', 'src/a.js', lines[0]),
    reported('A waiver is lost', 'medium', 'src/b.js', lines[1]),
    reported('Named badly', 'high', 'src/c.js', lines[2], { category: 'naming' }),
  ];
  const dear = ({ step }) => step.startsWith('prove/') && { reply: GIVE_UP, usage: { input: 200_000 } };
  const { json, takeSteps } = await setUpProofs({ reviews: { quality }, except: dear }, repository);

  const { json: result } = await json('review', '--prove', '--yes', '--dimensions', 'quality', '--budget', '1');

  expect(result.findings.filter(({ proof }) => proof).map(({ title }) => title)).toEqual(['A waiver is lost']);
  expect(takeSteps().filter((step) => step.startsWith('prove/'))).toHaveLength(1);
  expect(result.warnings.join()).toContain('Not every finding was put to a test. The budget');
  expect(result.usage.costUsd).toBeGreaterThan(2);
});

it('lists a proved finding before a graver one', async () => {
  const graver = reported('Days are not checked', 'critical', 'package.json', '"type"', { id: 'days' });
  const { prove, json } = await setUpProofs({ findings: [graver, TOO_DEAR] });
  await prove();
  expect((await json('findings')).json.findings.map(({ id }) => id)).toEqual(['rate', 'days']);
});

it('resumes without paying again for any attempt', async () => {
  const replies = [written({ control: RED }), written({ failing: `${GREEN} fineOf();` }), written()];
  const dear = ({ step }) => step.endsWith('attempt 2') && { reply: replies.shift(), usage: { input: 200_000 } };
  const { json, takeSteps } = await setUpProofs({ replies, except: dear });

  expect((await json('prove', '--yes', '--budget', '1')).json.outcome).toBe('incomplete');
  expect(takeSteps()).toHaveLength(2);

  expect((await json('resume')).json.findings[0].proof.status).toBe('proved');
  expect(takeSteps()).toEqual(['prove/write rate attempt 3']);
});
