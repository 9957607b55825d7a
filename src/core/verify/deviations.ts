import type { Report } from '../findings/finding';
import { SEVERITY_OF_LEVEL, type DeviationLevel } from '../findings/severity';
import type { FindingView } from '../findings/view';
import { digest } from '../text/digest';
import { oneLine } from '../text/plain';
import { ROUND_TRAITS, type Round } from './rounds';

/** Where the code and what it is held to part, as an agent or Plumbline itself says it. */
export interface Deviation extends Pick<Report, 'title' | 'description' | 'recommendation'> {
  level: DeviationLevel;
  kind: string;
  expected: string;
  actual: string;
  impact?: string;
  file?: string | null;
  line?: number | null;
  snippet?: string | null;
  /** The requirement, planned file or rejected change that it stands for. */
  basis?: string;
}

export interface ReportSource extends Pick<Report, 'agent' | 'model'> {
  /** The reports of one witness are different problems, and are never merged with each other. */
  key: string;
  round: Round;
  snapshot: string;
}

export function deviationReport(
  deviation: Deviation,
  { key: reviewer, round, snapshot, agent, model }: ReportSource,
): Report {
  const {
    level,
    kind,
    title,
    description,
    recommendation,
    expected,
    actual,
    impact = '',
    file,
    line,
    snippet,
    basis,
  } = deviation;
  const key = digest(reviewer, basis ?? JSON.stringify(deviation));
  return {
    id: `ver-${key.slice(0, 6)}`,
    ...{ key, reviewer, description, recommendation, impact, agent, model },
    origin: 'verify',
    dimension: ROUND_TRAITS[round].dimension,
    title: oneLine(title, 160),
    severity: SEVERITY_OF_LEVEL[level],
    category: kind === 'other' ? '' : kind,
    quote: snippet ?? '',
    claimedFile: file ?? undefined,
    claimedLine: line && line >= 1 ? Math.round(line) : undefined,
    deviation: { round, level, expected, actual, basis, snapshot },
  };
}

/** The reports that stand for a requirement, a planned file or a rejected change all have this witness. */
export function ownReportSource(verification: string): string {
  return `verify ${verification}`;
}

export function findingFor(findings: FindingView[], verification: string, basis: string): FindingView | undefined {
  const key = digest(ownReportSource(verification), basis);
  return findings.find(({ stored }) => stored.reports.some((report) => report.key === key));
}

export function mustFixReports({ stored }: FindingView): Report[] {
  return stored.reports.filter(({ deviation }) => deviation?.level === 'must-fix');
}

export function roundsOf({ stored }: FindingView, level?: DeviationLevel): number[] {
  return stored.reports.flatMap(({ deviation }) =>
    deviation && deviation.level === (level ?? deviation.level) ? deviation.round : [],
  );
}
