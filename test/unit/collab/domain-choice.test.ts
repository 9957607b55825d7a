import { expect, it } from 'vitest';
import { chooseDomains } from '../../../src/cli/domain-choice';
import { identifyDomains } from '../../../src/core/collab/identify-domains';

const knowledge = { domains: ['orders', 'stock', 'mail'].map((id) => ({ id, name: id, keywords: [] })) };

it.each([
  ['orders and stock', [0], { kind: 'collab', domains: ['orders', 'stock'] }],
  ['orders and stock', [1, 'Mail, stock'], { kind: 'collab', domains: ['mail', 'stock'] }],
  ['orders and stock', [undefined], { kind: 'refusal' }],
  ['orders', [0], { kind: 'plan', requirement: 'orders' }],
  ['Tidy', ['orders,mail'], { kind: 'collab', requirement: 'Tidy', domains: ['orders', 'mail'] }],
  ['Tidy', ['the stock, and its mail', 0], { kind: 'collab', requirement: 'Tidy\n\nthe stock, and its mail' }],
])('takes %j with the answers %j', async (requirement, answers, choice) => {
  const answer = async () => answers.shift();
  const match = async (text) => identifyDomains(knowledge, text);
  const situation = { requirement, matches: await match(requirement), areGiven: false, match };
  expect(await chooseDomains(knowledge, situation, { ask: answer, inquire: answer })).toMatchObject(choice);
  expect(answers).toEqual([]);
});
