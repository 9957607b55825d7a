import type { Knowledge } from '../knowledge/knowledge';
import type { Say } from '../knowledge/language';
import { code, inline, paragraphs } from '../text/markdown';
import type { Analysis } from './analysis';
import { describeTables, type DomainKnowledge } from './domain-knowledge';
import { positionsOf } from './domain-positions';
import type { DomainReplies } from './replies';
import { bullets, domainSection, grid, section } from './report';
import { describeRisk, effectiveRisk } from './risk';

/** `domain-collab-r1.md`. */
export function firstRoundRecord(voices: DomainReplies[], knowledge: Knowledge, say: Say): string {
  const { domains, links } = positionsOf(voices, knowledge.domains);
  return paragraphs(
    `# ${say('Round 1: each domain by itself', '第一轮：各域独立分析')}`,
    ...domains.map((domain) => domainSection(domain, links, say)),
  );
}

/** `domain-collab-r2.md`. */
export function secondRoundRecord(voices: DomainReplies[], say: Say): string {
  const sectionOf = ({ id, first, second, failures, isBroughtIn }: DomainReplies): string => {
    const heading = `### ${inline(id)}`;
    const failure = failures.find(({ round }) => round === 2);
    const kept = first
      ? say('No answer, so its round 1 result stands.', '无结果，沿用第一轮结论。')
      : say('No answer.', '无结果。');
    if (failure) return paragraphs(heading, `${kept} ${inline(failure.reason)}`);
    const why = first ? say('Skipped: no impact', '已跳过：无影响') : say('Skipped: unavailable', '已跳过：不可用');
    if (!second) return paragraphs(heading, why + say(', and no risk points at it.', '，且没有风险指向该域。'));
    return paragraphs(
      `${heading}: ${second.revised_impact_level}`,
      isBroughtIn && say('Brought in, because a risk points at it.', '因有风险指向该域而加入。'),
      inline(`${second.summary} ${second.notes}`),
      bullets([
        ...second.impact_from_others.map(
          ({ source_domain, impact, required_action }) =>
            `${say('From', '来自')} ${source_domain}: ${impact} ${required_action}`,
        ),
        ...second.conflicts.map(
          ({ with_domain, description, suggestion }) =>
            `${say('Conflict with', '冲突方')} ${with_domain}: ${description} ${suggestion}`,
        ),
      ]),
      grid(
        say('Type|Name|Change Content|Reason', '类型|名称|变更内容|原因'),
        second.revised_components.map(({ type, name, change, reason }) => [type, code(name), change, reason]),
      ),
    );
  };
  return paragraphs(`# ${say('Round 2: negotiation', '第二轮：域间协商')}`, ...voices.map(sectionOf));
}

/** `knowledge-summary.md`, which later steps read instead of the domains' own files. */
export function knowledgeSummary({ domains }: Analysis, { knowledge, documents }: DomainKnowledge, say: Say): string {
  const ids = domains.map(({ id }) => id);
  const { calls, topics, sharedResources } = describeTables(knowledge, ids);
  const part = (english: string, chinese: string, body: string): string =>
    section(`## ${say(english, chinese)}`, body, say);
  const rulesOf = (id: string): string => {
    const rules = documents.get(id)?.documents.find(({ kind }) => kind === 'business-rules');
    // Below this file's own headings.
    const text = rules?.text.trim().replace(/^#{1,3}(?= )/gm, '####');
    return section(`### ${inline(id)}`, !!rules && `${say('From', '来源：')} ${code(rules.file)}\n\n${text}`, say);
  };
  return paragraphs(
    `# ${say('Knowledge summary', '知识摘要')}`,
    part(
      'Involved Domains',
      '涉及域',
      bullets(domains.map(({ id, name, level }) => `${code(id)} (${name}): ${level ?? say('unavailable', '不可用')}`)),
    ),
    part('Related Shared Resources', '相关共享资源', bullets(sharedResources)),
    part('Related Cross-Domain Calls', '相关跨域调用', bullets(calls)),
    part('Related MQ Topics', '相关 MQ Topic', bullets(topics)),
    part('Related Business Rules Summary', '相关业务规则摘要', paragraphs(...ids.map(rulesOf))),
  );
}

/** `phase2-assessment.md`, with ECW's keys. Only P0 and P1 have one. */
export function assessment(analysis: Analysis, knowledge: Knowledge, say: Say): string | undefined {
  const { level, earlier, again } = effectiveRisk(analysis);
  if (!again) return undefined;
  const ids = affectedIds(analysis);
  const { calls, topics, sharedResources } = describeTables(knowledge, ids);
  const touches = ({ domains }: { domains: string[] }): boolean => domains.some((id) => ids.includes(id));
  const part = (key: string, lines: string[] = []): string => section(`## ${code(key)}`, bullets(lines), say);
  const { scope, change, sensitivity } = again.factors;
  return paragraphs(
    `# ${say('Risk, rated again from the analysis', '风险复评')}`,
    inline(describeRisk(analysis, say)),
    bullets([
      `\`risk_level\`: ${level}`,
      `\`phase1_level\`: ${earlier}`,
      `\`level_change\`: ${level === earlier ? 'unchanged' : 'upgraded'}`,
      `\`affected_domains\`: ${ids.join(', ')}`,
    ]),
    part(
      'classification_factors',
      Object.entries({ impact_scope: scope, change_type: change, business_sensitivity: sensitivity }).map(
        ([key, factor]) => `${code(key)}: ${factor.level}. ${factor.reason}`,
      ),
    ),
    part('cross_domain_calls', calls),
    part('mq_impacts', topics),
    part('shared_resources', sharedResources),
    part(
      'external_impacts',
      knowledge.externalSystems
        ?.filter(touches)
        .map(({ system, direction, endpoint }) => `${system} (${direction}): ${endpoint}`),
    ),
    part(
      'e2e_paths',
      knowledge.paths?.filter(touches).map(({ name, domains }) => `${name}: ${domains.join(' → ')}`),
    ),
  );
}

/** One that gave no answer may well be affected. */
export function affectedIds({ domains }: Pick<Analysis, 'domains'>): string[] {
  return domains.flatMap(({ id, level }) => (level === 'none' ? [] : id));
}
