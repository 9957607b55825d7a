import { sayIn } from '../knowledge/language';
import type { Risk, RiskRating } from '../knowledge/risk';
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
    again: second,
    factors: (['scope', 'change', 'sensitivity'] as const).map((key) => ({ name: FACTOR_NAMES[key], ...factors[key] })),
  };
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
