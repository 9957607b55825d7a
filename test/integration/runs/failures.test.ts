import { existsSync } from 'node:fs';
import { beforeEach, expect, it } from 'vitest';
import { model, setUp, until, useRealCli } from '../../support/plumbline';
import { numberedLines } from '../../support/repository';
import { EMPTY_ORDER, FIND_ONLY, INJECTION, kindsOf, ledgerOf, SECURITY, SESSION, shop } from '../review/shop';

const TWO = ['review', '--dimensions', 'security,quality'];
const REFUSED = { status: 400, message: 'prompt is too long' };
const findings = { security: [INJECTION], quality: [EMPTY_ORDER] };

beforeEach(useRealCli);

it.each([
  ['find quality', ['challenge', 'challenge repeats', 'find quality']],
  ['challenge', ['challenge']],
  ['deep-dive', ['deep-dive']],
])('is incomplete when %s fails, does the rest, and resumes with what is missing', async (failing, missing) => {
  const except = ({ step }) => step.includes(failing) && REFUSED;
  const { json, server, repository, takeSteps } = await setUp(model({ findings, except }), shop());
  const { code, json: result } = await json(...TWO);

  expect([code, result.outcome, result.gate.passed]).toEqual([3, 'incomplete', false]);
  expect(result.steps.map(({ name, state }) => state === (name.includes(failing) ? 'failed' : 'done'))).toEqual(
    Array(4).fill(true),
  );
  expect(result.findings[0]).toMatchObject({ severity: 'critical', status: 'open' });
  expect(existsSync(repository.path(`${SESSION}/.review/dimensions/quality.json`))).toBe(failing !== 'find quality');

  takeSteps();
  server.script = model({ findings });
  expect(await json('resume')).toMatchObject({ code: 1, json: { run: result.run, findings: [{}, {}], reasons: [] } });
  expect(kindsOf(takeSteps())).toEqual(missing);
});

it('asks once more after an invalid reply, and says what was wrong with it', async () => {
  const except = ({ text }) => !text.includes('could not be used') && { text: 'Looks fine to me!' };
  const { json, repository } = await setUp(model({ findings, except }), shop());
  const { code, json: result } = await json(...FIND_ONLY);
  expect([code, ...ledgerOf(repository, result.run).map((entry) => entry.result)]).toEqual([1, 'invalid', 'answered']);
});

it.each([
  ['a refused key', { status: 401, headers: { 'retry-after': '0' } }, 'Run "claude" in a terminal and sign in'],
  ['an empty account', { status: 400, message: 'Your credit balance is too low' }, 'Add credit'],
])('ends at %s with the remedy, and the waiting reviewers never call', async (_, error, remedy) => {
  const { run, server } = await setUp(() => error, shop().write({ 'long.js': numberedLines(300) }));
  const { code, stdout } = await run('review');
  expect([code, stdout.split(remedy).length - 1]).toEqual([3, 1]);
  expect(new Set(server.requests.map(({ step }) => step))).toEqual(new Set(['review/find security']));
});

it.each([
  ['signed out', 'ANTHROPIC_API_KEY', '', 'is not signed in'],
  ['missing', 'PLUMBLINE_CLAUDE', '/no/such/claude', '/no/such/claude'],
])('is incomplete before any call when the CLI is %s', async (_, variable, value, message) => {
  const { json, env, server } = await setUp(model({}), shop());
  env[variable] = value;
  expect(await json('review')).toMatchObject({ code: 3, json: { reasons: [expect.stringContaining(message)] } });
  expect(server.requests).toEqual([]);
});

it('starts no step once the budget is spent, and allows it afresh on each resume', async () => {
  const { json, takeSteps } = await setUp(model({}), shop());
  const first = await json(
    'review',
    '--dimensions',
    'security,architecture,quality',
    '--budget',
    '0.0001',
    '--concurrency',
    '1',
  );
  expect(first).toMatchObject({ code: 3, json: { reasons: [expect.stringContaining('budget of $0.0001 is spent')] } });
  expect(takeSteps()).toHaveLength(1);
  expect(await json('resume')).toMatchObject({ code: 3, json: { usage: { calls: 2 } } });
  expect(await json('resume', '--budget', '5')).toMatchObject({ code: 0, json: { usage: { calls: 3 } } });
});

it('keeps what was found at Ctrl+C, and resumes on the same code without repeating it', async () => {
  const late = { security: [{ ...EMPTY_ORDER, severity: 'critical' }], quality: [INJECTION] };
  const except = ({ step }) => step === 'review/find quality' && { hang: true };
  const { start, json, server, repository, takeSteps } = await setUp(model({ findings: late, except }), shop());
  const { child, done } = start(...TWO, '--max-iterations', '1', '--no-challenge', '--concurrency', '2', '--json');
  let told = '';
  child.stderr.on('data', (text) => (told += text));
  await until(() => told.includes('✓ security') && server.requests.length === 2);
  child.kill('SIGINT');
  expect(await done).toMatchObject({
    code: 3,
    json: { outcome: 'incomplete', reasons: ['Cancelled.'], findings: [{ line: 23 }] },
  });

  takeSteps();
  repository.edit('orders.js', (text) => `// edited meanwhile\n${text}`);
  server.script = model({ findings: late });
  expect(await json('resume')).toMatchObject({ code: 1, json: { findings: [{ line: 23 }, { line: 24 }] } });
  expect(server.requests.map(({ text }) => text).join()).not.toContain('edited meanwhile');
  expect(kindsOf(takeSteps())).toEqual(['deep-dive', 'deep-dive', 'find quality']);
});

it('resumes neither a run that a later one has overtaken, nor one that came with the repository', async () => {
  const { json, server, repository } = await setUp(() => REFUSED, shop());
  const { run } = (await json(...SECURITY)).json;
  server.script = model({});
  await json(...SECURITY);
  expect(await json('resume')).toMatchObject({ code: 2, stderr: expect.stringContaining('no incomplete run') });
  repository.git('add', '--force', '.workflow');
  expect(await json('resume', run)).toMatchObject({ code: 2, stderr: expect.stringContaining('is tracked by git') });
});
