import { describe, expect, it } from 'vitest';
import type { Knowledge } from '../../../src/core/knowledge/knowledge';
import { rateAgain, rateRisk, type Facts } from '../../../src/core/knowledge/risk';

const consumers = (amount: number) => Array.from({ length: amount }, (_, i) => `d${i}`);
const knowledge = {
  config: {},
  sharedResources: [
    { name: 'src/rates.ts', methods: 'dailyRate', consumers: consumers(4) },
    { name: 'Clock', consumers: consumers(6) },
    { name: 'Shelf', consumers: consumers(2) },
  ],
  topics: [{ name: 'copy.taken' }],
  calls: [{ callee: 'Desk.lend()' }],
} as unknown as Knowledge;

describe('the first rating', () => {
  it.each([
    ['Fix a typo in the log message', 1, 'P3', 'change'],
    ['修改错别字', 1, 'P3', 'change'],
    ['Make it nicer', 1, 'P2', 'change'],
    ['Add a status filter', 1, 'P2', 'change'],
    ['Fix a typo', 3, 'P2', 'scope'],
    ['Fix a typo', 4, 'P1', 'scope'],
    ['Let Clock know about holidays', 1, 'P0', 'scope'],
    ['Let Shelf know about holidays', 1, 'P1', 'scope'],
    ['Put the branch into copy.taken', 1, 'P1', 'scope'],
    ['Add a suspended state to loans', 1, 'P0', 'change'],
    ['借阅新增挂起状态', 1, 'P0', 'change'],
    ['Rename the lend endpoint', 1, 'P0', 'change'],
    ['Reword the PASSWORD label', 1, 'P1', 'sensitivity'],
    ['Refund a fine that was paid twice', 1, 'P0', 'sensitivity'],
    ['支持罚金退款', 1, 'P0', 'sensitivity'],
  ] as const)('"%s" in %i domains is %s by its %s', (requirement, domains, risk, factor) => {
    const rating = rateRisk(knowledge, requirement, consumers(domains));
    expect([rating.risk, rating.factors[factor].level]).toEqual([risk, risk]);
  });

  it('gives the word that decided, in the output language', () => {
    const reasonIn = (outputLanguage: string) =>
      rateRisk({ ...knowledge, config: { ...knowledge.config, outputLanguage } }, 'Refund it', ['a']).factors
        .sensitivity.reason;
    expect([reasonIn('en'), reasonIn('zh-CN')]).toEqual([
      'It operates on money or stock ("Refund").',
      '操作资金或库存（“Refund”）。',
    ]);
  });
});

describe('the second rating', () => {
  const calm: Facts = {
    domains: ['a', 'b'],
    stateChanges: [],
    components: [{ name: 'Page', change: 'Reword a label' }],
    risks: [],
  };

  it.each<[Partial<Facts>, string]>([
    [{ stateChanges: [{ entity: 'Loan' }] }, 'P0'],
    [{ risks: [{ type: 'shared_resource', resource: 'Clock' }] }, 'P0'],
    [{ components: [{ name: 'dailyRate', change: 'Round it' }] }, 'P1'],
    [{ risks: [{ type: 'mq', resource: 'loan.ended' }] }, 'P1'],
    [{ components: [{ name: 'Desk', change: 'Count differently' }] }, 'P1'],
  ])('binds an upgrade for %j', (facts, risk) => {
    expect(rateAgain(knowledge, 'P2', { ...calm, ...facts })).toMatchObject({ risk, change: 'upgraded' });
  });

  it('only offers a downgrade', () => {
    expect(rateAgain(knowledge, 'P0', calm)).toMatchObject({ risk: 'P0', found: 'P2', change: 'downgraded' });
  });
});
