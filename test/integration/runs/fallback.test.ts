import { beforeEach, describe, expect, it } from 'vitest';
import { withCodex } from '../../../tools/sandbox-agents';
import { model, setUp, useRealCli } from '../../support/plumbline';
import { EMPTY_ORDER, FIND_ONLY, INJECTION, ledgerOf, NO_DIVES, SECURITY, SESSION, shop } from '../review/shop';

const CHAIN = ['--agents', 'claude,codex'];
const AT_ONCE = { 'retry-after': '0' };
const RATE_LIMITED = { status: 429, headers: AT_ONCE };
const isClaude = ({ protocol }) => protocol === 'anthropic';

/** Both CLIs on one scripted model. `claude` scripts what only Claude meets. */
async function twoAgents(claude, findings = { security: [INJECTION] }, repository = shop()) {
  const answer = model({ findings });
  const rig = await setUp((request) => (isClaude(request) && claude(request)) || answer(request), repository);
  Object.assign(rig.env, withCodex(rig.env, rig.server.url));
  const calls = ({ json }) => ledgerOf(repository, json.run).map(({ agent, result }) => `${agent} ${result}`);
  return { ...rig, calls };
}

beforeEach(useRealCli);

describe('the next agent is asked', () => {
  it.each([
    ['a 429', RATE_LIMITED, ['claude rate-limit']],
    ['a 500', { status: 500, headers: AT_ONCE }, ['claude server']],
    ['two invalid replies', { reply: { findings: 'none' } }, ['claude invalid', 'claude invalid']],
  ])('after %s, and the ledger and the report say so', async (_, fault, tried) => {
    const { json, calls, repository } = await twoAgents(() => fault);
    const result = await json(...FIND_ONLY, ...CHAIN);
    expect(calls(result)).toEqual([...tried, 'codex answered']);
    expect(result).toMatchObject({ code: 1, json: { findings: [{ line: 22, reports: [{ agent: 'codex' }] }] } });
    expect(ledgerOf(repository, result.json.run)[0].reason).toBe(result.json.steps[0].passedOver[0].reason);
    expect(repository.read(`${SESSION}/.review/reports/summary.md`)).toMatch(/^\| security \| codex.*\| claude: \w+/m);
  });

  it.each([
    ['low confidence', { confidence_score: 0.3 }, 'confidence was 0.3'],
    ['too few words', { root_cause: { summary: 'Bad.', details: 'Very.' } }, 'fewer than 100'],
  ])('after a deep dive with %s', async (_, weakness, reason) => {
    const { json } = await twoAgents(model({ findings: { security: [INJECTION] }, deepDive: () => weakness }));
    expect((await json(...SECURITY, '--no-challenge', ...CHAIN)).json).toMatchObject({
      outcome: 'failed',
      findings: [{ deepDive: { agent: 'codex' } }],
      steps: [{ agent: 'claude' }, { passedOver: [{ agent: 'claude', reason: expect.stringContaining(reason) }] }],
    });
  });
});

it('takes an empty list for an answer', async () => {
  const { json, calls } = await twoAgents(model({}));
  const result = await json(...SECURITY, ...CHAIN);
  expect([result.code, ...calls(result)]).toEqual([0, 'claude answered']);
});

it("is incomplete when the chain runs out, with each agent's reason", async () => {
  const { json, server } = await twoAgents(() => undefined);
  server.script = (request) => (isClaude(request) ? RATE_LIMITED : { text: 'No JSON here.' });
  const { code, json: result } = await json(...SECURITY, ...CHAIN);
  expect([code, result.coverage.reviewed]).toEqual([3, []]);
  expect(result.reasons).toEqual([expect.stringMatching(/rate-limited.*\n.*not in the requested form/)]);
});

it('skips a signed-out agent for the rest of the run, and shows tokens where there is no cost', async () => {
  const { json, calls } = await twoAgents(() => ({ status: 401 }));
  const result = await json(...SECURITY, ...NO_DIVES, ...CHAIN, '--budget', '5');
  expect(calls(result)).toEqual(['claude signed-out', 'codex answered', 'claude skipped', 'codex answered']);
  expect(result.json).toMatchObject({
    usage: { outputTokens: 40, costUsd: 0, unpricedCalls: 2 },
    warnings: [expect.stringContaining('budget does not count')],
  });
  expect(result.stderr).toMatch(/✓ security .*120 tokens, no cost reported/);
});

it("sends no code to another vendor on the repository's word, only on the user's", async () => {
  const repository = shop({ '.workflow/plumbline.yml': 'agents: [codex]\n' });
  const { json, server } = await twoAgents(() => undefined, undefined, repository);
  expect(await json(...FIND_ONLY)).toMatchObject({
    code: 3,
    json: { reasons: [expect.stringContaining('not agreed to send code to OpenAI')] },
  });
  expect(server.requests).toEqual([]);
  expect(await json('resume', '--agents', 'codex')).toMatchObject({ code: 1, json: { steps: [{ agent: 'codex' }] } });
});

it('does not fall back to an installed agent that the user never agreed to', async () => {
  const { json, server, calls } = await twoAgents(() => RATE_LIMITED);
  const result = await json(...FIND_ONLY);
  expect([result.code, ...calls(result)]).toEqual([3, 'claude rate-limit', 'codex skipped']);
  expect(server.requests.filter((request) => !isClaude(request))).toEqual([]);
});

it('gives each role the model that ecw.yml or plumbline.yml names, unless --model is given', async () => {
  const repository = shop({
    '.claude/ecw/ecw.yml': 'models:\n  defaults:\n    analysis: haiku\n    verification: haiku\n',
    '.workflow/plumbline.yml': 'roles:\n  verification:\n    model: opus\n',
  });
  const { json, server } = await setUp(model({ findings: { security: [EMPTY_ORDER] } }), repository);
  await json(...SECURITY);
  await json('review', '--dimensions', 'quality', '--model', 'sonnet');
  expect(server.requests.map(({ body }) => body.model.split('-')[1])).toEqual(['haiku', 'opus', 'sonnet']);
});

it.each([
  ['claude,codex', 'codex', []],
  ['claude', 'claude', [expect.stringContaining('No other agent gave a second opinion')]],
])('with --second-opinion and the chain %s, has %s challenge', async (chain, agent, warnings) => {
  const { json } = await twoAgents(() => undefined);
  expect((await json(...SECURITY, ...NO_DIVES, '--agents', chain, '--second-opinion')).json).toMatchObject({
    findings: [{ reports: [{ agent: 'claude' }], challenge: { agent } }],
    warnings,
  });
});

it('works one at a time after a rate limit', async () => {
  let requests = 0;
  const { json, repository } = await setUp(model({ except: () => ++requests <= 2 && RATE_LIMITED }), shop());
  const result = await json(
    'review',
    '--dimensions',
    'security,architecture,quality,performance',
    '--concurrency',
    '2',
  );
  expect([result.code, result.stderr]).toEqual([0, expect.stringContaining('at most 1 at once')]);

  const ledger = ledgerOf(repository, result.json.run);
  expect(ledger).toHaveLength(4);
  const [third, fourth] = ledger
    .slice(2)
    .map(({ startedAt, durationMs }) => ({ start: Date.parse(startedAt), durationMs }));
  expect(fourth.start).toBeGreaterThanOrEqual(third.start + third.durationMs);
});
