import { unique } from '../collections';
import { count } from '../text/format';
import { labelOf, listOf } from './columns';
import { stemOf } from './imports/sources';
import { sayIn, type Say } from './language';
import type { Knowledge } from './model';
import { mentions } from './names';
import { CHANGE_SIGNS, MESSAGING, RISKS, SENSITIVITY_SIGNS, type Risk, type Sign } from './risk-words';

export { RISKS, type Risk };

export interface Factor {
  level: Risk;
  /** In the project's output language. */
  reason: string;
}

/** The risk is the most severe of its three factors. */
export interface RiskRating {
  risk: Risk;
  factors: Record<'scope' | 'change' | 'sensitivity', Factor>;
  /** Who rated the requirement. Ratings that version 0.2.0 stored have none, and are guesses too. */
  source?: 'agent' | 'guess';
}

export const HAZARDS = ['money', 'credentials', 'deletion'] as const;

const HAZARD_REASONS: Record<(typeof HAZARDS)[number], [string, string]> = {
  money: ['It moves money.', '涉及资金变动。'],
  credentials: ['It touches credentials.', '涉及凭据。'],
  deletion: ['It deletes data.', '会删除数据。'],
};

/** The factors that are matters of meaning, as an agent rated them. */
export interface RiskJudgement extends Pick<RiskRating['factors'], 'change' | 'sensitivity'> {
  hazards: (typeof HAZARDS)[number][];
}

/** What an analysis found. */
export interface Facts {
  /** The domains with any impact. */
  domains: string[];
  stateChanges: { entity: string; from?: string; to?: string }[];
  components: { name: string; change: string }[];
  risks: { type: string; resource: string; reason?: string }[];
  /** Names. Those that `components` and `risks` mention are found without being listed here. */
  sharedResources?: string[];
  topics?: string[];
}

export interface SecondRating extends RiskRating {
  earlier: Risk;
  /** What the facts alone say. When it is lower, `risk` stays the earlier one and this is only offered. */
  found: Risk;
  change: 'upgraded' | 'downgraded' | 'unchanged';
}

/** The first rating. Code counts the scope. The rest is the agent's judgement, or without one a guess from words. */
export function rateRisk(
  knowledge: Knowledge,
  requirement: string,
  domains: string[],
  judgement?: RiskJudgement,
): RiskRating {
  if (!judgement) return { ...guessRisk(knowledge, requirement, domains), source: 'guess' };
  const say = sayIn(knowledge.config);
  const floors = judgement.hazards.map((hazard): Factor => ({ level: 'P1', reason: say(...HAZARD_REASONS[hazard]) }));
  const rating = ratingOf({
    scope: scopeOf(knowledge, requirement, domains),
    change: judgement.change,
    sensitivity: worst(judgement.sensitivity, ...floors),
  });
  return { ...rating, source: 'agent' };
}

function guessRisk(knowledge: Knowledge, requirement: string, domains: string[]): RiskRating {
  const say = sayIn(knowledge.config);
  const change = factorIn(requirement, CHANGE_SIGNS, say) ?? {
    level: 'P2',
    reason: say('The requirement says too little about the kind of change.', '需求没有说明变更类型。'),
  };
  const rating = ratingOf({
    scope: scopeOf(knowledge, requirement, domains, MESSAGING),
    change,
    sensitivity: sensitivityOf(requirement, say),
  });
  const shared = knowledge.sharedResources?.find(({ name }) => mentions(requirement, name));
  if (rating.risk !== 'P2' || domains.length > 1 || !shared || change.level === 'P3') return rating;
  const reason = say(`One domain changes ${shared.name}, which others share.`, `单个域改动了共享资源 ${shared.name}。`);
  return ratingOf({ ...rating.factors, scope: { level: 'P1', reason } });
}

/** The second rating, from what the analysis of a requirement found. An upgrade binds; a downgrade does not. */
export function rateAgain(knowledge: Knowledge, earlier: Risk, facts: Facts): SecondRating {
  const say = sayIn(knowledge.config);
  const { components, risks, stateChanges, sharedResources = [], topics = [] } = facts;
  const work = components.map(({ name, change }) => `${name}: ${change}`).join('\n');
  const named = [
    ...components.map(({ name }) => name),
    ...risks.map(({ resource }) => resource),
    ...sharedResources,
    ...topics,
  ];
  // A resource that is listed by its path is also known by its file's name, and by what is imported from it.
  const listed = (knowledge.sharedResources ?? []).filter(
    ({ name, methods }) =>
      name.includes('/') &&
      named.some((one) => labelOf(one) === labelOf(stemOf(name)) || listOf(methods).includes(one)),
  );
  const messages = [...topics, ...risks.filter(({ type }) => type === 'mq').map(({ resource }) => resource)];
  const called = components.find(
    ({ name }) =>
      knowledge.calls?.some(({ callee }) => mentions(callee, name)) ||
      risks.some(({ type, resource }) => type === 'direct_call' && mentions(resource, name)),
  );
  const entities = unique(stateChanges.map(({ entity }) => entity)).join(', ');
  const { risk: found, factors } = ratingOf({
    scope: worst(
      scopeOf(knowledge, [...named, ...listed.map(({ name }) => name)].join('\n'), facts.domains, MESSAGING),
      messages.length > 0 && {
        level: 'P1',
        reason: say(`It affects the topic ${messages[0]}.`, `影响消息主题 ${messages[0]}。`),
      },
    ),
    change: worst(
      stateChanges.length > 0 && {
        level: 'P0',
        reason: say(`It changes the states of ${entities}.`, `改变 ${entities} 的状态流转。`),
      },
      factorIn(work, CHANGE_SIGNS, say) ?? {
        level: components.length ? 'P2' : 'P3',
        reason: say(`It changes ${count(components.length, 'component')}.`, `改动 ${components.length} 个组件。`),
      },
      called && {
        level: 'P1',
        reason: say(`It changes ${called.name}, which another domain calls.`, `改动了其他域调用的 ${called.name}。`),
      },
    ),
    sensitivity: sensitivityOf(work, say),
  });
  const change = found === earlier ? 'unchanged' : found < earlier ? 'upgraded' : 'downgraded';
  return { risk: change === 'upgraded' ? found : earlier, factors, earlier, found, change };
}

function ratingOf(factors: RiskRating['factors']): RiskRating {
  return { risk: worst(...Object.values(factors)).level, factors };
}

function worst(...factors: (Factor | false | undefined)[]): Factor {
  return factors
    .flatMap((factor) => factor || [])
    .reduce((most, factor) => (factor.level < most.level ? factor : most));
}

function levelForReach(domains: number): Risk {
  if (domains >= 6) return 'P0';
  if (domains >= 4) return 'P1';
  return domains >= 2 ? 'P2' : 'P3';
}

function scopeOf(
  { config, sharedResources = [], topics = [] }: Knowledge,
  text: string,
  domains: string[],
  messagingWords?: RegExp,
): Factor {
  const say = sayIn(config);
  const messaging = topics.find(({ name }) => mentions(text, name))?.name ?? messagingWords?.exec(text)?.[0];
  const listed = domains.join(', ');
  return worst(
    domains.length
      ? {
          level: levelForReach(domains.length),
          reason: say(
            `It touches ${count(domains.length, 'domain')}: ${listed}.`,
            `涉及 ${domains.length} 个域：${listed}。`,
          ),
        }
      : { level: 'P2', reason: say('No domain is known for it.', '无法确定涉及的域。') },
    ...sharedResources
      .filter(({ name }) => mentions(text, name))
      .map(({ name, consumers: { length } }) => ({
        level: levelForReach(length),
        reason: say(`${name} is shared by ${count(length, 'domain')}.`, `${name} 被 ${length} 个域共用。`),
      })),
    messaging !== undefined && {
      level: 'P1',
      reason: say(`It involves messaging ("${messaging}").`, `涉及消息（“${messaging}”）。`),
    },
  );
}

function sensitivityOf(text: string, say: Say): Factor {
  return (
    factorIn(text, SENSITIVITY_SIGNS, say) ?? {
      level: 'P3',
      reason: say('Nothing sensitive is named.', '未提及敏感业务。'),
    }
  );
}

function factorIn(text: string, signs: Sign[], say: Say): Factor | undefined {
  for (const { level, of, words } of signs) {
    const found = words.exec(text.replace(/[^\S\n]+/g, ' '))?.[0];
    if (found) return { level, reason: say(`It ${of[0]} ("${found}").`, `${of[1]}（“${found}”）。`) };
  }
  return undefined;
}
