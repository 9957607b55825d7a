import type { FailOn } from '../config/review-settings';
import { compareSeverity, countSeverities, SEVERITIES, type Severity } from '../findings/severity';
import { isUnresolved, type FindingView } from '../findings/view';

export const MAX_HIGH_FINDINGS = 5;

type Judged = Pick<FindingView, 'id' | 'severity' | 'originalSeverity' | 'status'>;

export interface Gate {
  passed: boolean;
  rule: string;
  /** Set when it passes only because agents lowered or refuted findings. */
  caveat?: string;
}

export function applyGate(findings: Judged[], failOn: FailOn | undefined): Gate {
  const passed = passes(findings.filter(isUnresolved), failOn);
  const asReported = findings.filter((finding) => isUnresolved(finding) || finding.status === 'refuted');
  const rule = ruleOf(failOn);
  if (
    !passed ||
    passes(
      asReported.map(({ originalSeverity }) => ({ severity: originalSeverity })),
      failOn,
    )
  )
    return { passed, rule };
  const softened = asReported.flatMap(({ id, status, severity, originalSeverity }) => {
    if (status === 'refuted') return [`${id} (${originalSeverity}, refuted)`];
    return compareSeverity(originalSeverity, severity) < 0
      ? [`${id} (${originalSeverity}, lowered to ${severity})`]
      : [];
  });
  return {
    passed,
    rule,
    caveat: `The gate passes only because agents lowered or refuted findings: ${softened.join(', ')}.`,
  };
}

function passes(findings: { severity: Severity }[], failOn: FailOn | undefined): boolean {
  if (failOn) return failOn === 'never' || findings.every(({ severity }) => compareSeverity(severity, failOn) > 0);
  const { critical, high } = countSeverities(findings);
  return critical === 0 && high <= MAX_HIGH_FINDINGS;
}

function ruleOf(failOn: FailOn | undefined): string {
  if (!failOn) return `no critical finding and at most ${MAX_HIGH_FINDINGS} high`;
  if (failOn === 'never') return 'findings never fail it';
  return failOn === SEVERITIES[0] ? 'no critical finding' : `no finding that is ${failOn} or worse`;
}
