/** The most severe first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;
export type Severity = (typeof SEVERITIES)[number];
export type SeverityCounts = Record<Severity, number>;

/** Verification has two levels of its own. They stand on the common scale as high and low. */
export const DEVIATION_LEVELS = ['must-fix', 'suggestion'] as const;
export type DeviationLevel = (typeof DEVIATION_LEVELS)[number];
export const SEVERITY_OF_LEVEL: Record<DeviationLevel, Severity> = { 'must-fix': 'high', suggestion: 'low' };

/** Negative when `a` is the more severe. */
export function compareSeverity(a: Severity, b: Severity): number {
  return SEVERITIES.indexOf(a) - SEVERITIES.indexOf(b);
}

export function countSeverities(findings: Iterable<{ severity: Severity }>): SeverityCounts {
  const counts = { critical: 0, high: 0, medium: 0, low: 0 };
  for (const { severity } of findings) counts[severity]++;
  return counts;
}

export function describeCounts(counts: SeverityCounts): string {
  const present = SEVERITIES.filter((severity) => counts[severity]);
  return present.map((severity) => `${counts[severity]} ${severity}`).join(', ') || 'no findings';
}

/** `now` is worth the author's time before the merge. `minor` is folded away until asked for. */
export const TIERS = ['now', 'minor'] as const;
export type Tier = (typeof TIERS)[number];
