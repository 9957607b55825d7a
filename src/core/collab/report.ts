import type { Say } from '../knowledge/language';
import { formatPlace } from '../text/format';
import { code, inline, list, paragraphs, table } from '../text/markdown';
import { plain } from '../text/plain';
import type { Analysis, CheckedPlace, Component, Conflict, DomainLink, DomainResult } from './analysis';
import {
  describeClash,
  describeCycle,
  describeNoImpact,
  describeOmission,
  levelAfter,
  levelBefore,
  LINK_NAMES,
  STATUS_MEANINGS,
} from './labels';
import { describeConsequence, describeRisk, effectiveRisk } from './risk';

export function section(heading: string, body: string | false, say: Say): string {
  return paragraphs(heading, body || say('None.', '无。'));
}

export const bullets = (lines: string[]): string => list(lines.map(inline));

/** Nothing when there are no rows. */
export function grid(header: string, rows: string[][]): string {
  return rows.length
    ? table(
        header.split('|'),
        rows.map((cells) => cells.map(inline)),
      )
    : '';
}

const placeOf = (place?: CheckedPlace): string => (place ? code(formatPlace(place.file, place.line ?? null)) : '');

/** The requirement's own headings go below this section's, so that a reader of sections gets all of it. */
function nested(requirement: string): string {
  return plain(requirement)
    .split(/(^```[\s\S]*?^```)/m)
    .map((part, i) => (i % 2 ? part : part.replace(/^#{1,2}(?= )/gm, '###')))
    .join('');
}

/** `domain-collab-report.md`, with ECW's sections. */
export function collabReport(analysis: Analysis, say: Say): string {
  const { title, requirement, domains, links, order, cycles } = analysis;
  const part = (english: string, chinese: string, ...body: string[]): string =>
    section(`## ${say(english, chinese)}`, paragraphs(...body), say);
  return paragraphs(
    `# ${say('Cross-domain analysis', '跨域协作分析')}: ${inline(title)}`,
    part('Requirement Summary', '需求概要', nested(requirement)),
    part(
      'Domain Overview',
      '域总览',
      grid(
        say(
          'Domain|Round 1 Level|Post-Negotiation Level|Changed Components|Summary',
          '域|第一轮等级|协商后等级|变更组件数|概要',
        ),
        domains.map((domain) => [
          domain.id,
          levelBefore(domain, say),
          levelAfter(domain, say),
          String(domain.components.length),
          domain.summary,
        ]),
      ),
      ...describeNoImpact(analysis, say).map(inline),
    ),
    part('Per-Domain Detailed Analysis', '各域详细分析', ...domains.map((domain) => domainSection(domain, links, say))),
    part('Inter-Domain Negotiation Findings', '域间协商发现', negotiation(analysis, say)),
    part('Coordinator Cross-Validation Findings', '交叉校验发现', crossChecks(analysis, say)),
    part(
      'Cross-Domain Dependencies & Implementation Order',
      '跨域依赖与实施顺序',
      order.map((stage, i) => `${i + 1}. ${inline(stage.join(', '))}`).join('\n'),
      bullets([...links.flatMap((link) => dependency(link, say)), ...cycles.map((cycle) => describeCycle(cycle, say))]),
    ),
    part(
      'Code Verification Results',
      '代码验证结果',
      verification(
        domains.flatMap(({ components }) => components),
        say,
      ),
    ),
    part(
      'Risk Point Summary',
      '风险点汇总',
      `**${effectiveRisk(analysis).level}.** ${inline(describeRisk(analysis, say))}`,
      // A report of version 0.2.0 must come out as it was written, or it would count as edited.
      analysis.risk.first.source ? describeConsequence(analysis, say) : '',
      bullets(effectiveRisk(analysis).factors.map(({ name, level, reason }) => `${say(...name)} ${level}: ${reason}`)),
      grid(
        say('From|To|Type|Resource|Reason|In the Code|Source', '提出域|目标域|类型|资源|原因|代码位置|来源'),
        links.map(({ from, to, type, resource, reason, place, sources }) => [
          ...[from, to, say(...LINK_NAMES[type]), code(resource), reason],
          placeOf(place) || say('not found', '未找到'),
          sources.join(', ') || say('the analyst alone', '仅分析者判断'),
        ]),
      ),
    ),
  );
}

export function domainSection(domain: DomainResult, links: DomainLink[], say: Say): string {
  const { id, name, summary, notes, failures, components, stateChanges } = domain;
  const isChecked = components.some(({ status }) => status);
  return paragraphs(
    `### ${inline(name === id ? id : `${id} (${name})`)}: ${levelAfter(domain, say)}`,
    inline(summary),
    bullets(
      failures.map(({ round, reason }) => `${say(`No answer in round ${round}.`, `第 ${round} 轮无结果。`)} ${reason}`),
    ),
    grid(
      say('Type|Name|Change Content', '类型|名称|变更内容') + (isChecked ? say('|Verification', '|验证') : ''),
      components.map(({ type, name, change, status, place }) => [
        type,
        code(name),
        change,
        ...(status ? [`${status} ${placeOf(place)}`] : []),
      ]),
    ),
    bullets([
      ...stateChanges.map(
        ({ entity, from, to, trigger }) =>
          `${say('State', '状态')} ${code(entity)}: ${from} → ${to}${trigger && ` (${trigger})`}`,
      ),
      ...links
        .filter(({ from }) => from === id)
        .map(
          ({ to, type, resource, reason }) =>
            `${say('Risk for', '风险指向')} ${to}, ${say(...LINK_NAMES[type])} ${code(resource)}: ${reason}`,
        ),
    ]),
    notes && `${say('Notes:', '备注：')} ${inline(notes)}`,
  );
}

function negotiation({ domains, conflicts }: Analysis, say: Say): string {
  const part = (english: string, chinese: string, body: string): string =>
    body && `### ${say(english, chinese)}\n\n${body}`;
  const moved = domains.filter(({ before, level }) => level && before !== level);
  const companions = domains.flatMap(({ id, companions, components }) => [
    ...companions.map(({ source, impact, action }) => `${id} ← ${source}: ${impact} ${action}`),
    ...components.flatMap(({ name, revision }) => (revision ? `${id}, ${code(name)}: ${revision}` : [])),
  ]);
  return paragraphs(
    part(
      'Level changes',
      '等级变化',
      bullets(moved.map((domain) => `${domain.id}: ${levelBefore(domain, say)} → ${domain.level}`)),
    ),
    part('Companion changes', '配合改动', bullets(companions)),
    part('Conflicts', '冲突', conflicts.map((conflict) => conflictItem(conflict, say)).join('\n')),
  );
}

function conflictItem(conflict: Conflict, say: Say): string {
  const { domains, resource, place, accounts } = conflict;
  const details = [
    describeClash(conflict, say),
    ...accounts.flatMap(({ by, description, suggestion }) => [
      `${by}: ${description}`,
      suggestion && `${say('Suggestion:', '建议：')} ${suggestion}`,
    ]),
  ];
  const heading = [domains.join(' ↔ '), code(resource), placeOf(place)].filter(Boolean).join(', ');
  return [`- ${inline(heading)}`, ...details.filter(Boolean).map((line) => `  - ${inline(line)}`)].join('\n');
}

function crossChecks({ conflicts, omissions, links, gaps }: Analysis, say: Say): string {
  return bullets([
    ...conflicts.flatMap((conflict) =>
      conflict.clash
        ? `${say('Conflict over', '冲突：')} ${code(conflict.resource)}. ${describeClash(conflict, say)}`
        : [],
    ),
    ...omissions.map((omission) => `${say('Suspected omission:', '疑似遗漏：')} ${describeOmission(omission, say)}`),
    ...links
      .filter(({ isRegistered }) => isRegistered === false)
      .map(({ from, to, type, resource }) =>
        say(
          `Unregistered ${LINK_NAMES[type][0]} between ${from} and ${to}: ${code(resource)}.`,
          `${from} 与 ${to} 之间的${LINK_NAMES[type][1]}未登记：${code(resource)}。`,
        ),
      ),
    ...gaps.map((gap) => `${say('Warning:', '警告：')} ${gap}`),
  ]);
}

function dependency({ from, to, provider, resource }: DomainLink, say: Say): string[] {
  if (!provider) return [];
  return [`${provider === from ? to : from} ${say('depends on', '依赖')} ${provider}: ${code(resource)}`];
}

function verification(components: Component[], say: Say): string {
  return bullets(
    Object.entries(STATUS_MEANINGS).flatMap(([status, meaning]) => {
      const names = components.flatMap((component) => (component.status === status ? code(component.name) : []));
      return names.length ? `${status} (${say(...meaning)}): ${names.join(', ')}` : [];
    }),
  );
}
