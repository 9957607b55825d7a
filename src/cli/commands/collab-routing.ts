import { identifyDomains, type DomainMatch } from '../../core/collab/identify-domains';
import { describeConsequence } from '../../core/collab/risk';
import type { RoutingResult } from '../../core/collab/routing';
import type { Knowledge } from '../../core/knowledge/knowledge';
import { rateRisk, type Risk } from '../../core/knowledge/risk';
import { describeSpend } from '../../core/runs/usage';
import { count } from '../../core/text/format';
import { paragraphs } from '../../core/text/markdown';
import { oneLine } from '../../core/text/plain';
import { describeMatches } from '../domain-choice';
import { EXIT, type Reply } from '../reply';

interface UserChoices {
  named?: DomainMatch[];
  risk?: Risk;
}

export function routingJson(routed: RoutingResult | undefined): object | null {
  if (!routed) return null;
  const { id: run, warnings, spend: usage } = routed.record;
  return { run, domains: routed.routing?.domains ?? null, warnings, usage };
}

/** The domains and the risk, with no analysis. Without `routed`, no agent was asked. */
export function routingReply(
  knowledge: Knowledge,
  requirement: string,
  routed: RoutingResult | undefined,
  { named, risk }: UserChoices,
): Reply {
  const { routing, record } = routed ?? {};
  const matches = named ?? identifyDomains(knowledge, requirement, routing);
  const domains = matches.map(({ domain }) => domain.id);
  const first = rateRisk(knowledge, requirement, domains, routing);
  const level = risk ?? first.risk;
  const { reasons = [], warnings = [] } = record ?? {};
  const outcome = reasons.length ? 'incomplete' : 'passed';
  const tooFew = [
    `No domain matches. Say more, or choose with --domains from: ${knowledge.domains.map(({ id }) => id).join(', ')}.`,
    'Only one domain matches, so "plumbline plan" suits it better.',
  ];
  const next = tooFew[domains.length] ?? `An analysis takes about ${count(2 * domains.length, 'call')}.`;
  return {
    code: EXIT[outcome],
    text: paragraphs(
      describeMatches(matches),
      [
        `Risk ${level}. ${describeConsequence({ risk: { first, chosen: risk } })}`,
        ...Object.values(first.factors).map((factor) => `  ${factor.level}: ${oneLine(factor.reason)}`),
      ].join('\n'),
      [...warnings, ...reasons].map((line) => oneLine(line)).join('\n'),
      oneLine(reasons.length ? 'Incomplete. Run it again, or go on with "plumbline resume".' : next),
      !routed &&
        !named &&
        'These domains are a guess from keywords. Without --dry-run, an agent reads the requirement.',
      record && `Routing: ${describeSpend(record.spend)}.`,
    ),
    json: {
      outcome,
      domains,
      matches: matches.map(({ domain, words, reason }) => ({ domain: domain.id, words, reason })),
      risk: { level, first },
      routing: routingJson(routed),
      reasons,
      problems: knowledge.problems,
    },
    problems: knowledge.problems,
  };
}
