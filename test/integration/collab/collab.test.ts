import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { AGENTS } from '../../../src/core/agents/registry';
import { startCollab } from '../../../src/core/collab/collab';
import { component, domainProject, risk } from '../../support/collab';
import { planOf, task } from '../../support/plans';
import { setUp, useRealCli } from '../../support/plumbline';
import { onTerminal } from '../../support/terminal';

const REQUIREMENT = 'Refund a closed order';
const SESSION = '.claude/ecw/session-data/20260101-0900';
const BLIND_SPOT = { title: 'Pays twice', severity: 'fatal', scenario: 'Two clicks.' };

const analyst = (impact_level, more = {}) => ({
  reply: { domain: 'any', impact_level, summary: `It is ${impact_level}.`, ...more },
});
const negotiator = (revised_impact_level, more = {}) => ({
  reply: { domain: 'any', negotiation_result: { revised_impact_level, ...more } },
});
const moves = (to) => ({ state_changes: [{ entity: 'Order', from: 'closed', to }] });

const USUAL = {
  // Keywords and the guess decide here. routing.test.ts has the agent's answers.
  'collab/route': { status: 400 },
  'collab/analyse': analyst('low'),
  'collab/negotiate': negotiator('low'),
  'plan/explore': { reply: { project_structure: 'Four domains.', relevant_files: [] } },
  'plan/direct': { reply: planOf(task('T1', 'src/orders/service.js'), task('T2', 'src/payments/refund.js')) },
  'plan/challenge': { reply: { blind_spots: [BLIND_SPOT] } },
};
const model =
  (special = {}) =>
  ({ step }) =>
    special[step] ?? special[step.split(' ')[0]] ?? USUAL[step.split(' ')[0]];
const sessionState = (...fields: string[]) => ({
  [`${SESSION}/session-state.md`]: `<!-- ECW:STATUS:START -->\n${fields.join('\n')}\n<!-- ECW:STATUS:END -->\n`,
});

it('negotiates, brings in a domain that a risk names, skips an untouched one, and writes the session', async () => {
  useRealCli();
  const conflict = {
    with_domain: 'Orders',
    description: 'Both set it.',
    file: 'refund.js',
    snippet: "order.state = 'refunded';",
  };
  const script = model({
    'collab/analyse orders': analyst('high', {
      ...moves('reopened'),
      affected_components: [component('OrderService')],
      cross_domain_risks: [risk('Stock Keeping', 'mq', 'order.closed')],
    }),
    'collab/analyse payments': analyst('low', moves('refunded')),
    'collab/analyse mail': analyst('none'),
    'collab/negotiate payments': negotiator('medium', { conflicts: [conflict] }),
  });
  const { repository, server, json } = await setUp(script, domainProject());
  const asked = (step) => server.requests.find((request) => request.step === `collab/${step}`);

  const { code, json: result } = await json('collab', REQUIREMENT, '--domains', 'orders,payments,mail', '--risk', 'p1');

  expect([code, result.outcome, result.domains]).toEqual([0, 'passed', ['orders', 'payments', 'mail', 'stock']]);
  expect(result.results.map(({ before, level }) => [before, level])).toEqual([
    ['high', 'high'],
    ['low', 'medium'],
    ['none', 'none'],
    [undefined, 'low'],
  ]);
  expect([asked('negotiate mail'), asked('analyse stock')]).toEqual([undefined, undefined]);
  expect([asked('analyse orders').body.model, asked('analyse mail').body.model].join()).toMatch(/opus.*haiku/);
  expect(asked('analyse payments').text).toMatch(/Its code: src\/payments[^]*pays back at most once/);
  expect(asked('analyse orders').text).not.toContain('pays back at most once');
  expect(asked('negotiate stock').text).toContain('RISK AIMED AT YOU, in order.closed');
  expect(asked('negotiate payments').text).toMatch(/Changes OrderService[^]*to reopened[^]*Risk for stock/);

  const read = (name) => repository.read(`${path.dirname(result.report)}/${name}`);
  expect(read('requirements-summary.md')).toBe(`${REQUIREMENT}\n`);
  expect(read('domain-collab-r1.md')).toContain('### payments (支付域): low');
  expect(read('domain-collab-r2.md')).toMatch(/### mail\n\nSkipped[^]*### stock: low\n\nBrought in/);
  expect(read('domain-collab-report.md')).toContain('verified `src/orders/service.js:2`');
  expect(read('knowledge-summary.md')).toMatch(/`stock`[^]*order\.closed[^]*pays back at most once/);
  expect(read('phase2-assessment.md')).toMatch(/`risk_level`: P0\n.*`phase1_level`: P1\n.*upgraded/);
  expect(read('session-state.md')).toMatch(
    /Risk Level\*\*: P0[^]*cross-domain[^]*writing-plans[^]*: analysis[^]*negotiate stock/,
  );
  expect((await json('findings')).json.findings).toMatchObject([
    { title: 'Conflict over Order between orders and payments', file: 'src/payments/refund.js', line: 3 },
  ]);
});

it('carries the report into a plan, which a fresh agent challenges', async () => {
  const { repository, server, run, json, takeSteps } = await setUp(model(), domainProject());
  const { stdout } = await run('collab', REQUIREMENT);
  expect(stdout).toMatch(/Risk P0[^]*plumbline plan --collab/);
  const report = /Report: (.+)/.exec(stdout)[1];
  repository.edit(report, (text) => `${text}\nThe team settled it.\n`);
  takeSteps();

  const { json: result } = await json('plan', '--collab');

  expect(server.requests.map(({ step, text }) => [step, text.includes('The team settled it.')])).toEqual([
    ['plan/explore', true],
    ['plan/direct', true],
    ['plan/challenge', true],
  ]);
  expect(result).toMatchObject({ approval: 'waiting', risk: 'P0', challenge: { blindSpots: [BLIND_SPOT] } });
  expect(repository.json(`${result.folder}/task.json`).meta.plumbline.ecw_session).toBe(
    path.basename(path.dirname(report)),
  );
  expect(repository.read(`${path.dirname(report)}/spec-challenge-report.md`)).toContain('Pays twice');
});

it('goes straight on to an unchallenged plan at P2 with Auto-Continue, and writes Chinese', async () => {
  const files = {
    ...sessionState('- **Risk Level**: P2', '- **Auto-Continue**: yes'),
    '.claude/ecw/ecw.yml': 'project: { output_language: zh-CN }\n',
  };
  const { repository, json, takeSteps } = await setUp(model(), domainProject(files));

  const { json: result } = await json('collab', '取消订单并释放库存');

  expect(result).toMatchObject({
    domains: ['orders', 'stock'],
    risk: { level: 'P2' },
    planning: { approval: 'waiting' },
  });
  expect(takeSteps().slice(5)).toEqual(['plan/explore', 'plan/direct']);
  expect(repository.read(`${SESSION}/domain-collab-report.md`)).toContain('## 需求概要\n\n取消订单并释放库存\n\n## ');
  expect(existsSync(repository.path(`${SESSION}/phase2-assessment.md`))).toBe(false);
  expect(repository.read(`${SESSION}/session-state.md`)).toContain(': planning');
});

it('rates a direct plan that crosses domains, and is incomplete until its challenge has run', async () => {
  const { server, run, takeSteps } = await setUp(model({ 'plan/challenge': { status: 400 } }), domainProject());
  const first = await run('plan', REQUIREMENT, '--yes');
  expect([first.code, first.stdout]).toEqual([
    3,
    expect.stringMatching(/P0: It operates on money[^]*was not challenged/),
  ]);
  takeSteps();
  server.script = model();

  const second = await run('resume');

  expect([second.code, takeSteps()]).toEqual([0, ['plan/challenge']]);
  expect(second.stdout).toContain('Blind spot: Pays twice (fatal)');
});

it('marks an analyst unavailable after one retry, does not go on by itself, and resumes', async () => {
  const invalid = analyst('low', { summary: ' ' });
  const project = domainProject(sessionState('- **Auto-Continue**: yes'));
  const { repository, server, json, takeSteps } = await setUp(model({ 'collab/analyse payments': invalid }), project);

  const { code, json: result } = await json('collab', REQUIREMENT);

  expect([code, result.outcome, result.planning]).toEqual([3, 'incomplete', undefined]);
  expect(takeSteps().filter((step) => step.endsWith('payments'))).toEqual(Array(2).fill('collab/analyse payments'));
  expect(repository.read(result.report)).toContain('| payments | unavailable | unavailable |');

  server.script = model({ 'plan/challenge': { reply: { blind_spots: [] } } });
  expect((await json('resume')).json).toMatchObject({ outcome: 'passed', planning: { approval: 'waiting' } });
  expect(takeSteps()).not.toContain('collab/analyse orders');
  expect(readdirSync(path.join(repository.root, SESSION)).join()).not.toContain('edited');
});

it('keeps a report that the user edited before resuming', async () => {
  const script = model({ 'collab/analyse payments': analyst('low', { summary: ' ' }) });
  const { repository, server, json } = await setUp(script, domainProject());
  const { report } = (await json('collab', REQUIREMENT)).json;
  const edited = repository.edit(report, (text) => `${text}\nOrders gives way.\n`).read(report);

  server.script = model();
  const { warnings } = (await json('resume')).json;

  const aside = report.replace('.md', '-edited.md');
  expect([repository.read(aside), warnings.join()]).toEqual([edited, expect.stringContaining(aside)]);
  expect(repository.read(report)).toContain('| payments | low | low |');
});

it('stops when every analyst fails or is silent', async () => {
  const script = model({ 'collab/analyse orders': { hang: true }, 'collab/analyse payments': { hang: true } });
  const { repository, env } = await setUp(script, domainProject());

  const { outcome, record, analysis } = await collabWithin({ analyst: 1500, negotiator: 60_000 }, repository, env);

  expect([outcome, analysis.isChecked, record.steps.length]).toEqual(['incomplete', false, 2]);
  expect(record.reasons).toEqual([expect.stringContaining('silent for 1.5 s')]);
  expect(readdirSync(repository.path(analysis.session.folder)).sort()).toEqual([
    '.gitignore',
    'requirements-summary.md',
    'session-state.md',
  ]);
});

it('keeps round 1 for a negotiator that fails or is silent', async () => {
  const script = model({ 'collab/negotiate orders': { hang: true }, 'collab/negotiate payments': { status: 400 } });
  const { repository, env } = await setUp(script, domainProject());

  const { outcome, analysis } = await collabWithin({ analyst: 60_000, negotiator: 1500 }, repository, env);

  expect([outcome, analysis.isChecked]).toEqual(['incomplete', true]);
  expect(analysis.domains).toMatchObject([
    { level: 'low', failures: [{ round: 2, reason: expect.stringContaining('silent') }] },
    { level: 'low', failures: [{ round: 2 }] },
  ]);
});

function collabWithin(silenceMs, { root }, env) {
  const host = { env, agents: AGENTS, signal: new AbortController().signal, onEvent: () => undefined };
  return startCollab(root, { requirement: REQUIREMENT, domains: ['orders', 'payments'], silenceMs }, host, {});
}

it('shows a report whole when it cannot be written, and calls no impact technical', async () => {
  const files = { ...sessionState('- **Risk Level**: P3'), [`${SESSION}/domain-collab-report.md/in-the-way`]: '' };
  const { run, takeSteps } = await setUp(model({ 'collab/analyse': analyst('none') }), domainProject(files));

  const { code, stdout } = await run('collab', 'Upgrade the linter', '--domains', 'orders,payments');

  expect([code, takeSteps().length]).toEqual([0, 3]);
  expect(stdout).toMatch(/domain-collab-report\.md could not be written[^]*purely technical[^]*## Risk Point Summary/);
  expect(stdout).not.toContain('Report: ');
});

it('calls no agent for a dry run, too few named domains, an unknown one, or no registry', async () => {
  const { repository, json, run, server } = await setUp(model(), domainProject());
  const refusal = async (...args: string[]) => {
    const { code, stderr } = await run(...args);
    return `${code} ${stderr}`;
  };

  expect(await json('collab', 'A Credit Note', '--dry-run')).toMatchObject({
    code: 0,
    json: { domains: ['payments'] },
  });
  expect(await json('collab', 'Tidy up', '--dry-run')).toMatchObject({ code: 0, json: { domains: [] } });
  expect(await refusal('collab', 'A refund', '--domains', 'payments')).toMatch(/^2 Only payments.*"plumbline plan"/);
  expect(await refusal('collab', 'A refund', '--domains', 'orders,tax')).toMatch(/^2 "tax" is not a domain/);
  expect(await refusal('plan', '--collab')).toMatch(/^2 There is no finished analysis/);
  expect(repository.git('status', '--porcelain')).toBe('');
  repository.write({ '.claude/ecw/domain-registry.md': null });
  expect(await refusal('collab', REQUIREMENT)).toMatch(/^2 .*"plumbline init"/);
  expect(server.requests).toEqual([]);
});

it('analyses nothing when routing finds fewer than two domains', async () => {
  const { run, takeSteps } = await setUp(model(), domainProject());
  expect(await run('collab', 'Tidy up')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('matches no domain'),
  });
  expect(await run('collab', 'A refund')).toMatchObject({ code: 2, stderr: expect.stringContaining('Only payments') });
  expect(takeSteps()).toEqual(['collab/route', 'collab/route']);
});

it.skipIf(process.platform !== 'linux')('asks on a terminal for more words, the domains, and what next', async () => {
  const { repository, env, server, takeSteps, json } = await setUp(model(), domainProject());
  const MENU = 'or Enter for none';

  const output = await onTerminal(['collab', 'Tidy', 'up'], repository.root, { ...env, NO_COLOR: '1' }, [
    ['Your answer', 'It is about the newsletter'],
    [MENU, '2'],
    ['Your answer', 'mail, Stock Keeping'],
    [MENU, '2'],
    [MENU, '2'],
    [MENU, ''],
  ]);

  expect(output).toMatch(/matches no domain[^]*Only mail is concerned[^]*Which risk[^]*Change the risk from P1/);
  expect(takeSteps().sort().join()).toMatch(/^collab\/analyse mail,collab\/analyse stock,collab\/negotiate/);
  await json('plan', '--collab');
  expect(server.requests.find(({ step }) => step === 'plan/direct').text).toMatch(/Tidy up\s+It is about the news/);
});
