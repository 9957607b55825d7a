import { sayIn } from '../knowledge/language';
import { count } from '../text/format';
import type { Analysis, Component, Conflict, DomainLink, DomainResult, Omission } from './analysis';

const inEnglish = sayIn({});

export const LINK_NAMES: Record<DomainLink['type'], [string, string]> = {
  direct_call: ['call', '直接调用'],
  mq: ['message', '消息'],
  shared_resource: ['shared resource', '共享资源'],
};

export const STATUS_MEANINGS: Record<NonNullable<Component['status']>, [string, string]> = {
  verified: ['in the code and in the knowledge files', '代码与知识文档中均存在'],
  unregistered: ['in the code, but in no knowledge file', '代码中存在，知识文档未登记'],
  stale: ['not found in the code', '代码中未找到'],
  new: ['created by this change', '由本次变更新增'],
};

/** Round 1 has no level for a domain that was brought in later, or that gave no answer. */
export function levelBefore({ before, isBroughtIn }: DomainResult, say = inEnglish): string {
  return before ?? (isBroughtIn ? say('not asked', '未参与') : say('unavailable', '不可用'));
}

export function levelAfter({ level }: DomainResult, say = inEnglish): string {
  return level ?? say('unavailable', '不可用');
}

export function describeClash({ domains: [one, other], clash }: Conflict, say = inEnglish): string {
  if (!clash) return '';
  const [ours, theirs] = clash.sides.map((side) => side.replace(/[.。]$/, ''));
  const lead =
    clash.kind === 'state'
      ? say('They move it to different states, in', '两个域将其迁移到不同状态：')
      : say('They change it differently, in', '两个域对它的修改不一致：');
  return `${lead} ${one}: ${ours}; ${other}: ${theirs}.`;
}

export function describeOmission({ kind, domain, by, resource }: Omission, say = inEnglish): string {
  return kind === 'denied'
    ? say(
        `${domain} said twice that nothing changes, though ${by} sees a risk for it in \`${resource}\`.`,
        `${domain} 两轮均判断无影响，但 ${by} 指出其在 \`${resource}\` 上存在风险。`,
      )
    : say(
        `${domain} was not asked, though it uses \`${resource}\`, which ${by} changes.`,
        `${domain} 未参与分析，但它使用了 ${by} 将修改的 \`${resource}\`。`,
      );
}

export function describeCycle(cycle: string[], say = inEnglish): string {
  return say(
    `${cycle.join(', ')} depend on each other. Agree on their interfaces first, or build them together.`,
    `${cycle.join('、')} 存在循环依赖。请先约定接口，或一并实现。`,
  );
}

/** What is left to say when every domain says none. */
export function describeNoImpact({ sharedCode }: Analysis, say = inEnglish): string[] {
  if (!sharedCode) return [];
  if (!sharedCode.length)
    return [
      say(
        'No domain is affected. This looks like a purely technical change.',
        '没有业务域受到影响，这看起来是纯技术改动。',
      ),
    ];
  return [
    say('No domain changes, but the requirement names shared code.', '各域均无需改动，但需求涉及共享代码。'),
    ...sharedCode.map(({ name, consumers }) =>
      consumers.length
        ? say(`\`${name}\` is used by ${consumers.join(', ')}.`, `\`${name}\` 的使用方：${consumers.join('、')}。`)
        : say(`No domain was found to use \`${name}\`.`, `未发现使用 \`${name}\` 的域。`),
    ),
  ];
}

export function describeOrder({ order }: Pick<Analysis, 'order'>): string {
  return order.map((stage) => stage.join(' + ')).join(' → ');
}

/** Such as `4 verified, 1 stale, 3 new`. */
export function describeStatuses(domains: DomainResult[]): string {
  const statuses = domains.flatMap(({ components }) => components.map(({ status }) => status));
  return Object.keys(STATUS_MEANINGS)
    .flatMap((status) => {
      const { length } = statuses.filter((own) => own === status);
      return length ? `${length} ${status}` : [];
    })
    .join(', ');
}

/** Such as `3 domains change, with 2 conflicts`. */
export function describeResult({ domains, conflicts }: Analysis): string {
  const { length } = domains.filter(({ level }) => level && level !== 'none');
  const changing = length ? count(length, 'domain changes', 'domains change') : 'No domain changes';
  return conflicts.length ? `${changing}, with ${count(conflicts.length, 'conflict')}` : changing;
}
