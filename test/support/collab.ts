import { Repository, type Files } from './repository';

const KEYWORDS = {
  orders: 'order / 订单',
  payments: 'refund / credit note',
  stock: 'warehouse / 库存',
  mail: 'newsletter',
};
const NAMES = { orders: 'Orders', payments: '支付域', stock: 'Stock Keeping', mail: 'Mail' };

export const SHARED = '.claude/knowledge/common';

const DOMAIN_FILES = {
  'CLAUDE.md': [
    '## 域级知识路由\n\n| 关键词 | 域 | 入口文档 |\n| --- | --- | --- |',
    ...Object.entries(KEYWORDS).map(([id, words]) => `| ${words} | ${id} | .claude/knowledge/${id}/00-index.md |`),
  ].join('\n'),
  '.claude/ecw/ecw.yml': 'component_types:\n  - { name: Service, grep_pattern: "class {name}", search_path: src }\n',
  '.claude/ecw/domain-registry.md': Object.entries(NAMES)
    .map(
      ([id, name], i) =>
        `### ${i + 1}. ${id} -- ${name}\n\n| Attribute | Value |\n| --- | --- |\n| Knowledge Root | .claude/knowledge/${id}/ |\n| Code Root | src/${id}/ |\n`,
    )
    .join('\n'),
  '.claude/knowledge/orders/00-index.md': '`OrderService` places and can `close` orders. `Archive` keeps old ones.\n',
  '.claude/knowledge/payments/business-rules.md': '# Rules\n\n- `RefundService` pays back at most once.\n',
  [`${SHARED}/cross-domain-calls.md`]:
    '| 调用方域 | 被调用方域 | 调用方类 | 被调用方接口 |\n| --- | --- | --- | --- |\n| orders | payments | OrderService | RefundService.pay |\n',
  [`${SHARED}/mq-topology.md`]:
    '| Topic | 发布方域 | 发布方类 | 消费方域 | 消费监听器 |\n| --- | --- | --- | --- | --- |\n| order.closed | orders | OrderService | stock | Shelf |\n',
  [`${SHARED}/shared-resources.md`]:
    '| 共享资源 | 类型 | 消费方域（数量） |\n| --- | --- | --- |\n| LockManager | service | orders, stock (2) |\n',
  'src/orders/service.js':
    "import { LockManager } from '../common/lock.js';\nexport class OrderService {\n  close(id) {\n    publish('order.closed', id);\n  }\n}\n",
  'src/payments/refund.js': "export class RefundService {\n  pay(order) {\n    order.state = 'refunded';\n  }\n}\n",
  'src/stock/shelf.js': 'export class Shelf {}\n',
  'src/mail/sender.js': "import { LockManager } from '../common/lock.js';\nexport class Sender {}\n",
  'src/common/lock.js': 'export class LockManager {}\n',
};

/** A project with four domains. Null leaves a file out. */
export function domainProject(changes: Files = {}) {
  const files = Object.entries({ ...DOMAIN_FILES, ...changes }).filter(([, content]) => content !== null);
  return new Repository().commit(Object.fromEntries(files));
}

export const component = (name: string, change = 'Works differently.', more = {}) => ({
  type: 'Service',
  name,
  change,
  ...more,
});

export const risk = (target: string, type: string, resource: string, more = {}) => ({
  target,
  type,
  resource,
  reason: `Mind ${resource}.`,
  ...more,
});
