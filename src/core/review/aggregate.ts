import { groupBy, sum, unique } from '../collections';
import { countSeverities, type Severity, type SeverityCounts } from '../findings/severity';
import type { FindingView } from '../findings/view';

const CRITICAL_FILE_DIMENSIONS = 3;
const MAX_HOTSPOTS = 5;
const WEIGHTS: Record<Severity, number> = { critical: 8, high: 4, medium: 2, low: 1 };

type Counted = Pick<FindingView, 'id' | 'severity' | 'file' | 'category' | 'dimensions'>;

export interface Aggregate {
  counts: SeverityCounts;
  /** Flagged in three or more dimensions. */
  criticalFiles: { file: string; dimensions: string[]; findings: number }[];
  /** One category in several findings, across dimensions. */
  systemicIssues: { pattern: string; dimensions: string[]; findings: string[] }[];
  /** The files with several findings, the weightiest first. */
  hotspots: { file: string; findings: number; weight: number }[];
}

export function aggregate(findings: Counted[]): Aggregate {
  const dimensionsOf = (group: Counted[]): string[] => unique(group.flatMap(({ dimensions }) => dimensions));
  const files = [...groupBy(findings, ({ file }) => file)].flatMap(([file, group]) =>
    file === null ? [] : [{ file, group }],
  );
  return {
    counts: countSeverities(findings),
    criticalFiles: files
      .map(({ file, group }) => ({ file, dimensions: dimensionsOf(group), findings: group.length }))
      .filter(({ dimensions }) => dimensions.length >= CRITICAL_FILE_DIMENSIONS),
    systemicIssues: [...groupBy(findings, ({ category }) => category)]
      .map(([pattern, group]) => ({ pattern, dimensions: dimensionsOf(group), findings: group.map(({ id }) => id) }))
      .filter((issue) => issue.pattern && issue.findings.length > 1 && issue.dimensions.length > 1),
    hotspots: files
      .filter(({ group }) => group.length > 1)
      .map(({ file, group }) => ({
        file,
        findings: group.length,
        weight: sum(group, ({ severity }) => WEIGHTS[severity]),
      }))
      .sort((a, b) => b.weight - a.weight)
      .slice(0, MAX_HOTSPOTS),
  };
}
