import type { Risk } from './risk-words';

const WORDS: Record<Risk, string> = { P0: 'critical', P1: 'high', P2: 'medium', P3: 'low' };

/** Such as `P0 (critical)`. The code alone does not say which end of the scale is the worst. */
export function riskLabel(risk: Risk): string {
  return `${risk} (${WORDS[risk]})`;
}
