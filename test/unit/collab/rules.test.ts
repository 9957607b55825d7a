import fc from 'fast-check';
import { createColors } from 'picocolors';
import { describe, expect, it } from 'vitest';
import { conflictsOf } from '../../../src/core/collab/conflicts';
import { positionsOf } from '../../../src/core/collab/domain-positions';
import { withPlacesFollowed } from '../../../src/core/collab/follow-places';
import { expectsNoImpact, identifyDomains } from '../../../src/core/collab/identify-domains';
import { dependenciesOf, orderOf } from '../../../src/core/collab/order';
import { analystSchema, negotiatorSchema } from '../../../src/core/collab/replies';
import { collabReport } from '../../../src/core/collab/report';
import { effectiveRisk } from '../../../src/core/collab/risk';
import { listAnalysis } from '../../../src/core/collab/terminal-output';
import { component, risk } from '../../support/collab';

const voice = (id, first, second = undefined) => ({
  id,
  first: analystSchema.parse({ domain: id, impact_level: 'low', summary: 'Changes.', ...first }),
  second:
    second &&
    negotiatorSchema.parse({ domain: id, negotiation_result: { revised_impact_level: 'low', ...second } })
      .negotiation_result,
  failures: [],
  isBroughtIn: false,
});
const rating = (level) => ({
  risk: level,
  factors: Object.fromEntries(['scope', 'change', 'sensitivity'].map((key) => [key, { level, reason: 'So.' }])),
});
const analysisOf = (voices, more = {}) => ({
  ...{ title: 'Title', requirement: 'Do it', isChecked: true, risk: { first: rating('P2') } },
  ...{ conflicts: [], omissions: [], order: [], cycles: [], gaps: [] },
  ...positionsOf(voices, []),
  ...more,
});

describe('identifying domains', () => {
  const domains = [
    { id: 'orders', name: 'Orders', keywords: ['order', '订单'] },
    { id: 'pay-out', name: '支付域', keywords: ['credit note', 'C++'] },
  ];

  it.each([
    ['Cancel an ORDER.', ['orders']],
    ['Reorder the border', []],
    ['取消订单后支付失败', ['orders', 'pay-out']],
    ['取消order后', ['orders']],
    ['Issue a credit\n  note', ['pay-out']],
    ['The pay out is in c++', ['pay-out']],
  ])('reads %j', (text, ids) => {
    expect(identifyDomains({ domains }, text).map(({ domain }) => domain.id)).toEqual(ids);
  });

  it('expects no impact only where the requirement and the tables both point elsewhere', () => {
    const calls = [{ from: 'orders', to: 'pay-out' }];
    expect(expectsNoImpact({ domains }, 'An order', domains[1])).toBe(true);
    expect(expectsNoImpact({ domains, calls }, 'An order', domains[1])).toBe(false);
    expect(expectsNoImpact({ domains }, 'Nothing known', domains[1])).toBe(false);
  });
});

it('keeps the higher level, and adds what negotiation revised', () => {
  const first = { impact_level: 'high', affected_components: [component('A', 'Locks.')] };
  const revised_components = [component('`A`', 'Logs.', { reason: 'Asked.' }), component('B', 'New class.')];
  const [domain] = positionsOf([voice('a', first, { revised_components })], []).domains;
  expect(domain).toMatchObject({
    level: 'high',
    components: [
      { name: 'A', change: 'Locks; Logs.', revision: 'Asked.', isNew: false },
      { name: 'B', isNew: true },
    ],
  });
});

describe('conflicts', () => {
  const moves = (entity, ...to) => ({ state_changes: to.map((state) => ({ entity, from: 'PAID', to: state })) });
  const between = (...voices) => conflictsOf(positionsOf(voices, []).domains, voices);

  it('sees two domains move one state apart, however they name it, and joins their accounts to that', () => {
    const account = (with_domain) => ({ conflicts: [{ with_domain, resource: 'OrderStatus', description: 'No.' }] });
    expect(
      between(voice('a', moves('Order', 'x'), account('b')), voice('b', moves('orders.status', 'y'), account('a'))),
    ).toMatchObject([
      { clash: { kind: 'state', sides: ['PAID → x', 'PAID → y'] }, accounts: [{ by: 'a' }, { by: 'b' }] },
    ]);
  });

  it('sees none in two spellings of a state, or in two names that a domain calls the same', () => {
    expect(between(voice('a', moves('Order', 'Status.ON_HOLD')), voice('b', moves('Order', 'on hold')))).toEqual([]);
    const same = { same_states: [{ with_domain: 'b', entity: 'orders.status' }] };
    expect(between(voice('a', moves('Order', 'void'), same), voice('b', moves('Order', 'cancelled')))).toEqual([]);
  });

  it('sees none in one transition, a fork that one of them describes whole, or two entities', () => {
    expect(between(voice('a', moves('Order', 'x')), voice('b', moves('Order', 'X')))).toEqual([]);
    expect(between(voice('a', moves('Order', 'x', 'y')), voice('b', moves('Order', 'y')))).toEqual([]);
    expect(between(voice('a', moves('Order', 'x')), voice('b', moves('Invoice', 'y')))).toEqual([]);
  });
});

describe('the order of work', () => {
  it('lets a call overrule shared data and a companion change', () => {
    const follows = (source_domain) => ({
      impact_from_others: [{ source_domain, impact: '', required_action: 'Adapt.' }],
    });
    const uses = {
      cross_domain_risks: [
        risk('b', 'direct_call', 'B', { direction: 'we_use_theirs' }),
        risk('b', 'shared_resource', 'T', { direction: 'they_use_ours' }),
      ],
    };
    const positions = positionsOf([voice('a', uses), voice('b', {}, follows('a')), voice('c', {}, follows('a'))], []);
    expect(orderOf(['a', 'b', 'c'], dependenciesOf(positions))).toEqual({ order: [['b'], ['a'], ['c']], cycles: [] });
  });

  it('places every domain once, after its providers unless they share a cycle', () => {
    const ids = [...'abcdef'];
    const pairs = fc.array(fc.shuffledSubarray(ids, { minLength: 2, maxLength: 2 }));
    const holds = (given) => {
      const { order, cycles } = orderOf(
        ids,
        given.map(([provider, consumer]) => ({ provider, consumer })),
      );
      const stageOf = (id) => order.findIndex((stage) => stage.includes(id));
      expect(order.flat().sort()).toEqual(ids);
      for (const pair of given) {
        const isInCycle = cycles.some((cycle) => pair.every((id) => cycle.includes(id)));
        expect(Math.sign(stageOf(pair[1]) - stageOf(pair[0]))).toBe(isInCycle ? 0 : 1);
      }
    };
    fc.assert(fc.property(pairs, holds), { seed: 7, numRuns: 50 });
  });
});

it.each([
  ['P1', undefined, 'P0', 'P0'],
  ['P1', undefined, 'P3', 'P1'],
  ['P2', undefined, 'P0', 'P2'],
  ['P2', 'P1', 'P0', 'P0'],
  ['P0', 'P3', 'P0', 'P3'],
])('rated %s, set to %s and found %s is %s', (first, chosen, again, level) => {
  expect(effectiveRisk({ risk: { first: rating(first), chosen, again: rating(again) } }).level).toBe(level);
});

it('fits forty domains and their conflicts into the lines that it is given', () => {
  const voices = Array.from({ length: 40 }, (_, i) => voice(`d${i}`, { summary: '\x1b[2JLong. '.repeat(50) }));
  const accounts = [{ by: 'd0', description: 'Words. '.repeat(99) }];
  const conflicts = voices.map(({ id }) => ({ domains: ['d0', id], resource: 'R', accounts }));
  const text = listAnalysis(analysisOf(voices, { conflicts }), { colors: createColors(false), width: 80 }, 24);
  expect(text.split('\n').length).toBeLessThanOrEqual(24);
  expect(text.split('\n').filter((line) => line.length > 80 || line.includes('\x1b'))).toEqual([]);
  expect(text).toMatch(/and \d+ more domains in the report[^]*and \d+ more points in the report[^]*Risk P2/);
});

it("keeps the whole requirement under the report's first heading, and agents' words as text", () => {
  const requirement = '## Goal\n\n```sh\n# a comment\n```';
  const voices = [voice('a', { summary: '![x](http://x.invalid) | \n## Injected' })];
  const report = collabReport(analysisOf(voices, { requirement }), (english) => english);
  expect(report.split(/^## .*/m)[1].trim()).toBe('### Goal\n\n```sh\n# a comment\n```');
  expect(report).not.toMatch(/!\[x\]|^## Injected/m);
});

it('follows a place through edits, and never guesses one that is gone', async () => {
  const links = ['kept', 'edited'].map((text) => ({ place: { file: 'a.js', line: 1, text } }));
  const source = { read: async () => new Map([['a.js', 'new\r\n  kept\r\nother']]) };
  const followed = await withPlacesFollowed(analysisOf([], { links: [...links, { place: { file: 'b.js' } }] }), source);
  expect(followed.links.map(({ place }) => place && [place.file, place.line])).toEqual([
    ['a.js', 2],
    ['a.js', undefined],
    undefined,
  ]);
});
