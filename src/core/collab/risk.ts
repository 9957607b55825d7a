import { sayIn } from '../knowledge/language';
import type { Risk, RiskRating } from '../knowledge/risk';
import { GUESS_NOTE, RISK_MEANINGS } from '../knowledge/risk-labels';
import type { Analysis } from './analysis';

const FACTOR_NAMES: Record<keyof RiskRating['factors'], [string, string]> = {
  scope: ['Scope', '影响范围'],
  change: ['Kind of change', '变更类型'],
  sensitivity: ['Sensitivity', '业务敏感度'],
};

interface EffectiveRisk {
  level: Risk;
  /** The level before the second rating. */
  earlier: Risk;
  /** Neither the user nor an agent gave the first level. */
  isGuess: boolean;
  /** Only P0 and P1 have a second rating. */
  again?: RiskRating;
  /** Those of the rating that decides. */
  factors: { name: [string, string]; level: Risk; reason: string }[];
}

/** The user's choice replaces the first rating. The second binds when it is an upgrade. */
export function effectiveRisk({ risk: { first, chosen, again } }: Pick<Analysis, 'risk'>): EffectiveRisk {
  const earlier = chosen ?? first.risk;
  const second = earlier <= 'P1' ? again : undefined;
  const { factors } = second && second.risk <= earlier ? second : first;
  return {
    level: second && second.risk < earlier ? second.risk : earlier,
    earlier,
    isGuess: !chosen && first.source !== 'agent',
    again: second,
    factors: (['scope', 'change', 'sensitivity'] as const).map((key) => ({ name: FACTOR_NAMES[key], ...factors[key] })),
  };
}

/** A session's level counts as the user's and decides how much is verified, so a guess that would verify less stays out. */
export function sessionRisk(analysis: Pick<Analysis, 'risk'>): Risk | undefined {
  const { level, isGuess } = effectiveRisk(analysis);
  return isGuess && level !== 'P0' ? undefined : level;
}

/** What the level means for the work. */
export function describeConsequence(analysis: Pick<Analysis, 'risk'>, say = sayIn({})): string {
  const { level, isGuess } = effectiveRisk(analysis);
  if (isGuess)
    return say(`P0 is the highest risk and P3 the lowest. ${GUESS_NOTE[0]}`, `P0 最高，P3 最低。${GUESS_NOTE[1]}`);
  const [english, chinese] = RISK_MEANINGS[level];
  return say(`On a scale from P0 to P3, ${level} is ${english}.`, `等级从 P0 到 P3，${level} 为${chinese}。`);
}

/** How the level came about. */
export function describeRisk(analysis: Pick<Analysis, 'risk'>, say = sayIn({})): string {
  const { first, chosen } = analysis.risk;
  const { level, earlier, again } = effectiveRisk(analysis);
  const origin = chosen
    ? say(
        `Set to ${chosen} by hand; the requirement rates ${first.risk}.`,
        `手动设为 ${chosen}（按需求评定为 ${first.risk}）。`,
      )
    : say(`The requirement rates ${first.risk}.`, `按需求评定为 ${first.risk}。`);
  if (!again) return origin;
  if (level !== earlier)
    return `${origin} ${say(`The results raise it to ${level}, which binds.`, `分析结果将其升级为 ${level}，须遵循。`)}`;
  return again.risk === level
    ? `${origin} ${say('The results confirm it.', '分析结果与之一致。')}`
    : `${origin} ${say(`The results rate ${again.risk}, so you may lower it.`, `分析结果为 ${again.risk}，可酌情降级。`)}`;
}
