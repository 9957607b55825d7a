import type { Say } from '../knowledge/language';
import { formatPlace } from '../text/format';
import { code, inline, list, paragraphs, table } from '../text/markdown';
import { RULE_KINDS, type Draft } from './draft';
import { cell, draftMark, markdownPage } from './pages';

const HEADINGS: Record<(typeof RULE_KINDS)[number], [string, string]> = {
  concurrency: ['Concurrency', '并发控制'],
  idempotency: ['Idempotency', '幂等性规则'],
  messaging: ['Messages', 'MQ'],
  validation: ['Validation', '验证规则'],
  state: ['State Machines', '状态机'],
  configuration: ['Configuration', '配置'],
  'cross-domain': ['Cross-Domain Rules', '跨域规则'],
  'edge-case': ['Edge Cases', '边界情况'],
};

export function rulesPage(name: string, { rules, responsibilities }: Draft, say: Say): string {
  const sections = RULE_KINDS.map((kind, i) => {
    const items = rules
      .filter((rule) => rule.kind === kind)
      .map(({ rule, file, line }) => `${inline(rule)} (${code(formatPlace(file, line))})`);
    return paragraphs(`## ${i + 1}. ${say(...HEADINGS[kind])}`, list(items) || say('None found.', '未发现。'));
  });
  return markdownPage(
    `${inline(name)}: ${say('Business Rules', '业务规则')}`,
    draftMark(say, 'agent'),
    inline(responsibilities),
    ...sections,
  );
}

export function dataModelPage(name: string, { entities }: Draft, say: Say): string {
  const sections = entities.map(({ name: entity, description, fields, file, line }) =>
    paragraphs(
      `## ${inline(entity)}`,
      `${inline(description)} (${code(formatPlace(file, line))})`,
      fields.length > 0 &&
        table(
          [say('Field', '字段'), say('Meaning', '含义')],
          fields.map((field) => [cell(field.name), inline(field.meaning)]),
        ),
    ),
  );
  return markdownPage(
    `${inline(name)}: ${say('Data Model', '数据模型')}`,
    draftMark(say, 'agent'),
    ...(sections.length ? sections : [say('No entity was found.', '未发现实体。')]),
  );
}
