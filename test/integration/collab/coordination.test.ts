import { expect, it } from 'vitest';
import { coordinate } from '../../../src/core/collab/coordination';
import { readDomainKnowledge } from '../../../src/core/collab/domain-knowledge';
import { analystSchema, negotiatorSchema } from '../../../src/core/collab/replies';
import { readKnowledge } from '../../../src/core/knowledge/knowledge';
import { component, domainProject, risk, SHARED } from '../../support/collab';

const NONE = { impact_level: 'none' };

/** Round 3 on what these domains said. Each repeats its level in round 2. */
async function check(said: Record<string, object>, files = {}, requirement = 'Close an order') {
  const repository = domainProject(files);
  const { root } = repository;
  const voices = Object.entries(said).map(([id, { conflicts, ...reply }]: [string, { conflicts?: object[] }]) => {
    const first = analystSchema.parse({ domain: id, impact_level: 'low', summary: 'So.', ...reply });
    const second = negotiatorSchema.parse({
      domain: id,
      negotiation_result: { revised_impact_level: first.impact_level, conflicts },
    });
    return { id, first, second: second.negotiation_result, failures: [], isBroughtIn: false };
  });
  const subject = { root, snapshot: repository.git('rev-parse', 'HEAD^{tree}'), requirement };
  return coordinate(subject, await readDomainKnowledge(root, await readKnowledge(root)), voices);
}

const standings = ({ domains }) =>
  domains.flatMap(({ components }) =>
    components.map(({ name, status, place }) => [name, status, place?.file, place?.line].filter(Boolean).join(' ')),
  );

it('tells verified, unregistered, stale and new components apart', async () => {
  const affected_components = [
    ...['OrderService', 'OrderService.close()', 'OrderService.reopen', 'Archive', 'Order', 'Ledger'].map((name) =>
      component(name),
    ),
    component('Canceller', 'Cancels.', { is_new: true }),
    component('Shelf', 'A namesake of another domain.', { is_new: true }),
    component('com.shop.Numbering', 'Add a prefix.'),
    component('orders/service.js', 'Grows.', { type: 'File' }),
    component('../../etc/passwd', 'Grows.', { type: 'File' }),
  ];
  const result = await check(
    { orders: { affected_components } },
    {
      'src/orders/订单 "x".js':
        '// class Archive was here\r\nclass OrderLine extends Order {}\r\nclass Numbering {}\r\n',
      'src/mail/ledger.js': 'class Ledger {}\n',
      'src/orders/ledger.js': '\nclass Ledger {}\n',
      'src/orders/notes.md': 'class Archive\n',
    },
  );
  expect(standings(result)).toEqual([
    'OrderService verified src/orders/service.js 2',
    'OrderService.close() verified src/orders/service.js 3',
    'OrderService.reopen stale',
    'Archive stale',
    'Order stale',
    'Ledger unregistered src/orders/ledger.js 2',
    'Canceller new',
    'Shelf new',
    'com.shop.Numbering unregistered src/orders/订单 "x".js 3',
    'orders/service.js unregistered src/orders/service.js',
    '../../etc/passwd stale',
  ]);
});

it('finds a component in a source file that is saved as UTF-16', async () => {
  const affected_components = ['Archive', 'Archive.seal', 'Arch', 'Vault'].map((name) => component(name));
  const source = '\ufeff// class Vault\r\nclass Archive {\r\n  seal() {\r\n  }\r\n}\r\n';
  const result = await check(
    { orders: { affected_components } },
    { 'src/orders/archive.cs': Buffer.from(source, 'utf16le'), 'src/orders/a.bin': Buffer.from('\0\0class Vault') },
  );
  expect(standings(result)).toEqual([
    'Archive verified src/orders/archive.cs 2',
    'Archive.seal unregistered src/orders/archive.cs 3',
    'Arch stale',
    'Vault stale',
  ]);
});

it('finds declarations in Java, Go and Python, and a name that its pattern extends', async () => {
  const names = [
    component('Billing', '', { type: 'Impl' }),
    ...['Cart.total', 'Close', 'tally'].map((name) => component(name, '', { type: '' })),
  ];
  const result = await check(
    { orders: { affected_components: names } },
    {
      '.claude/ecw/ecw.yml':
        'component_types:\n  - { name: Impl, grep_pattern: "class {name}Impl", search_path: "**/orders" }\n',
      'src/orders/Cart.java':
        'class Cart {\n  int twice() { return total() * 2; }\n  public List<Integer> total() {}\n}\nclass BillingImpl {}',
      'src/orders/a.go': 'defer Close()\nfunc (c *Cart) Close() error {\n',
      'src/orders/a.py': 'x = tally()\ndef tally():\n',
    },
  );
  expect(standings(result).map((line) => line.replace(/ \w+ src\/orders\//, ' '))).toEqual([
    'Billing Cart.java 5',
    'Cart.total Cart.java 3',
    'Close a.go 2',
    'tally a.py 2',
  ]);
});

it('stops a pathological pattern once, says so, and still finds the components', async () => {
  const result = await check(
    { orders: { affected_components: [component('OrderService'), component('Shelf')] } },
    {
      '.claude/ecw/ecw.yml': 'component_types:\n  - { name: Service, grep_pattern: "(a+)+b {name}" }\n',
      'src/orders/long.js': `use(${'a'.repeat(60)}, OrderService, Shelf);\n`,
    },
  );
  expect(result.gaps).toEqual([expect.stringMatching(/\(a\+\)\+b.*was stopped\. Simplify it in ecw\.yml/)]);
  expect(standings(result)).toEqual([
    'OrderService verified src/orders/service.js 2',
    'Shelf verified src/stock/shelf.js 1',
  ]);
});

it('holds each risk to its table and to the code, tags its sources, and orders providers first', async () => {
  const cross_domain_risks = [
    risk('payments', 'direct_call', 'RefundService.pay'),
    risk('stock', 'mq', 'order.closed'),
    risk('payments', 'shared_resource', 'GhostCache'),
  ];
  const result = await check({ stock: {}, orders: { cross_domain_risks }, payments: {} });
  expect(result.links).toMatchObject([
    { isRegistered: true, place: { file: 'src/payments/refund.js', line: 2 }, sources: ['knowledge', 'code scan'] },
    { isRegistered: true, place: { file: 'src/orders/service.js', line: 4 } },
    { isRegistered: false, place: undefined, sources: [] },
  ]);
  expect(result).toMatchObject({ order: [['payments'], ['orders'], ['stock']], cycles: [], gaps: [] });
});

it('reports a cycle, and skips the check of a missing table with a warning', async () => {
  const calls = (target, resource) => ({ cross_domain_risks: [risk(target, 'direct_call', resource)] });
  const result = await check(
    { orders: calls('payments', 'RefundService'), payments: calls('orders', 'OrderService') },
    { [`${SHARED}/cross-domain-calls.md`]: null },
  );
  expect(result.cycles).toEqual([['orders', 'payments']]);
  expect(result.links[0]).toMatchObject({ isRegistered: undefined, sources: ['rules', 'code scan'] });
  expect(result.gaps).toEqual([`Calls were not checked: there is no ${SHARED}/cross-domain-calls.md.`]);
});

it('takes two changes to one component for a conflict only when a domain says so', async () => {
  const changes = (change) => ({ affected_components: [component('LockManager', change), component('Shelf', change)] });
  const reported = [{ with_domain: 'orders', resource: 'LockManager', description: 'It cannot do both.' }];
  const { conflicts } = await check({
    orders: changes('Waits.'),
    payments: { ...changes('Fails at once.'), conflicts: reported },
  });
  expect(conflicts).toMatchObject([{ resource: 'LockManager', place: { file: 'src/common/lock.js', line: 1 } }]);
});

it('suspects a domain that said none twice, and a registered user that nobody asked', async () => {
  const orders = {
    affected_components: [component('LockManager')],
    cross_domain_risks: [risk('payments', 'direct_call', 'pay')],
  };
  expect((await check({ orders, payments: NONE })).omissions).toEqual([
    { kind: 'denied', domain: 'payments', by: 'orders', resource: 'pay' },
    { kind: 'unasked', domain: 'stock', by: 'orders', resource: 'LockManager' },
  ]);
});

it.each([
  ['Speed up the lock manager', [{ name: 'LockManager', consumers: ['orders', 'stock', 'mail'] }]],
  ['整理公共模块', [{ name: 'common', consumers: ['mail', 'orders'] }]],
  ['Upgrade the linter', []],
])('when every domain says none, finds the shared code of %j', async (requirement, sharedCode) => {
  expect((await check({ orders: NONE, payments: NONE }, {}, requirement)).sharedCode).toEqual(sharedCode);
});
