import { expect, it } from 'vitest';
import { domainProject } from '../../support/collab';
import { planOf, task } from '../../support/plans';
import { setUp } from '../../support/plumbline';

const routed = (ids: string[], level = 'P2', hazards: string[] = []) => ({
  reply: {
    domains: ids.map((id) => ({ id, reason: `Because of ${id}.` })),
    hazards,
    change: { level, reason: 'So it changes.' },
    sensitivity: { level, reason: 'So it harms.' },
  },
});
const REPLIES = {
  'collab/analyse': { reply: { domain: 'any', impact_level: 'none', summary: 'Nothing.' } },
  'plan/explore': { reply: { project_structure: 'Four domains.', relevant_files: [] } },
  'plan/direct': { reply: planOf(task('T1', 'src/orders/service.js'), task('T2', 'src/payments/refund.js')) },
};
const project = (route: object) =>
  setUp(
    ({ step }) => (step === 'collab/route' ? route : (REPLIES[step.split(' ')[0]] ?? { status: 400 })),
    domainProject(),
  );

it("adds the agent's domains to the keyword matches, and leaves out one that does not exist", async () => {
  const { json, takeSteps } = await project(routed(['Stock Keeping', 'tax']));
  const { json: result } = await json('collab', 'Put the goods of an order back', '--route-only');
  expect(result.matches).toEqual([
    { domain: 'orders', words: ['order'] },
    { domain: 'stock', words: [], reason: 'Because of Stock Keeping.' },
  ]);
  expect(result.routing.warnings).toEqual([expect.stringContaining('"tax"')]);
  expect(takeSteps()).toEqual(['collab/route']);
});

it("takes the agent's risk over the words, but never below P1 with a hazard", async () => {
  const harmless = await project(routed(['payments'], 'P3'));
  const { stdout } = await harmless.run('collab', 'Add a loading state to the refund button', '--route-only');
  expect(stdout).toContain('P3 is low, not verified');
  const leak = await project(routed(['payments'], 'P3', ['credentials']));
  expect((await leak.json('collab', 'Log the CVV', '--route-only')).json.risk).toMatchObject({
    level: 'P1',
    first: { source: 'agent', factors: { sensitivity: { reason: 'It touches credentials.' } } },
  });
});

it("keeps the user's domains and risk, and asks nothing when both are given", async () => {
  const { json, takeSteps } = await project(routed(['stock'], 'P1'));
  const named = ['collab', 'Tidy up', '--domains', 'orders,mail'];
  expect((await json(...named)).json).toMatchObject({ domains: ['orders', 'mail'], risk: { level: 'P1' } });
  takeSteps();
  expect((await json(...named, '--risk', 'P3')).json.risk.level).toBe('P3');
  expect(takeSteps()).not.toContain('collab/route');
});

it.each([
  ['an agent', routed([]), [], 'P2'],
  ['a guess', { status: 400 }, [], 'P0'],
  ['a guess that the user confirmed', { status: 400 }, ['--risk', 'P2'], 'P2'],
])('sets the depth of verification for a plan that %s rated P2', async (_, route, confirmation, depth) => {
  const { repository, json } = await project(route);
  expect((await json('collab', 'Reword the order newsletter')).json).toMatchObject({
    outcome: 'passed',
    risk: { level: 'P2' },
  });
  const { folder } = (await json('plan', '--collab', ...confirmation)).json;
  repository.write({ 'src/mail/sender.js': 'export class Sender { send() {} }\n' });
  expect((await json('verify', '--plan', folder)).json.risk).toBe(depth);
});

it('keeps a guess out of the session, where verify would take it for a choice', async () => {
  const { repository, json } = await project({ status: 400 });
  const { json: result } = await json('collab', 'Reword the order newsletter');
  expect(result.routing.warnings.join()).toContain('are a guess');
  repository.write({ 'src/mail/sender.js': 'export class Sender { send() {} }\n' });
  expect((await json('verify')).json.risk).toBe('P0');
});
