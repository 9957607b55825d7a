import type { Risk } from './risk-words';

/** What each level says of a change, and what verification then does. In English and in Chinese. */
export const RISK_MEANINGS: Record<Risk, [string, string]> = {
  P0: ['critical, verified in all four rounds', '极高，执行全部四轮验证'],
  P1: ['high, verified in three rounds', '高，执行三轮验证'],
  P2: ['moderate, verified against its requirements only', '中，仅对照需求验证'],
  P3: ['low, not verified', '低，不做验证'],
};

export const GUESS_NOTE: [string, string] = [
  'This is a guess from its words, so verification stays complete unless you set a level.',
  '这是按关键词作出的猜测；除非手动设定等级，否则仍执行完整验证。',
];

/** Such as `P1 (high, verified in three rounds)`. */
export function explainRisk(level: Risk): string {
  return `${level} (${RISK_MEANINGS[level][0]})`;
}

/** Such as `P0 (critical)`, where there is little room. */
export function riskLabel(level: Risk): string {
  return `${level} (${RISK_MEANINGS[level][0].split(',')[0]})`;
}
