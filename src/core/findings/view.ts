import { unique } from '../collections';
import type { Revision } from '../git/revision';
import { count } from '../text/format';
import type { LineRange } from '../text/lines';
import type { Anchor, Finding, Report } from './finding';
import {
  compareSeverity,
  countSeverities,
  describeCounts,
  SEVERITY_OF_LEVEL,
  type DeviationLevel,
  type Severity,
  type Tier,
} from './severity';

export type FindingStatus = 'open' | 'outdated' | 'fixed' | 'dismissed' | 'refuted';

/** Where a finding's code is at some moment. A changed range covers what stands there in its place. */
export type FindingPlace =
  | { kind: 'exact' | 'fuzzy' | 'tool-line' | 'changed'; file: string; range: LineRange; lacksAppliedEdit?: boolean }
  | { kind: 'gone'; file: string }
  | { kind: Extract<Anchor, { kind: 'unlocated' }>['reason']; file: string | null };

/** A stored finding as it stands against one state of the files. Every view and export shows this. */
export interface FindingView extends Pick<
  Report,
  'title' | 'category' | 'description' | 'recommendation' | 'impact' | 'quote'
> {
  id: string;
  severity: Severity;
  /** The highest that a reviewer gave. It differs from `severity` after a challenge or a deep dive changed that. */
  originalSeverity: Severity;
  /** For a finding of verification. */
  level?: DeviationLevel;
  tier: Tier;
  status: FindingStatus;
  file: string | null;
  line: number | null;
  endLine: number | null;
  location: FindingPlace['kind'];
  dimensions: string[];
  sources: string[];
  stored: Finding;
  /** For a finding in a commit or pull request: its lines are those of this version, not of the working tree. */
  revision?: Revision;
}

export const LOCATION_NOTES: Partial<Record<FindingPlace['kind'], string>> = {
  fuzzy: 'The quote differs a little from the code at this line.',
  'tool-line': 'The tool gave this line and quoted no code. It is right if the file had not changed before the import.',
  changed: 'The flagged code has changed since. Check Again, or "plumbline recheck", says whether that fixed it.',
  gone: 'Its file is no longer there.',
  'no-quote': 'No code was quoted, so no line could be checked.',
  'not-found': 'The quoted code was found nowhere in the repository.',
  ambiguous: 'The quoted code stands in several places, and nothing says which is meant.',
  outside: 'It names a path outside the repository, which Plumbline does not open.',
};

export function viewOf(stored: Finding, place: FindingPlace): FindingView {
  const { id, reports, deepDive, challenge } = stored;
  const { title, category, description, recommendation, impact, quote } = reports[0]!;
  const originalSeverity = reports.map((report) => report.severity).sort(compareSeverity)[0]!;
  const range = 'range' in place ? place.range : undefined;
  const level = deviationOf(stored)?.level;
  const reassessed = deepDive?.reassessed_severity ?? challenge?.lowered?.severity ?? originalSeverity;
  const floor = level === 'must-fix' ? SEVERITY_OF_LEVEL[level] : reassessed;
  const isGrave = (severity: Severity, dimension: string): boolean =>
    severity === 'critical' || (severity === 'high' && dimension === 'security');
  const mayFold =
    level !== 'must-fix' &&
    !isProved({ stored }) &&
    !reports.some(({ severity, dimension }) =>
      [severity, reassessed, originalSeverity].some((each) => isGrave(each, dimension)),
    );
  return {
    id,
    title,
    tier: mayFold && challenge?.tier === 'minor' ? 'minor' : 'now',
    severity: compareSeverity(reassessed, floor) > 0 ? floor : reassessed,
    originalSeverity,
    ...(level && { level }),
    // No agent's word refutes what a test has shown.
    status: statusOf(isProved({ stored }) ? { ...stored, challenge: undefined } : stored, place, level === 'must-fix'),
    file: place.file,
    line: range?.start ?? null,
    endLine: range?.end ?? null,
    location: place.kind,
    category,
    dimensions: unique(reports.map((report) => report.dimension)),
    sources: unique([id, ...reports.map((report) => report.id)]),
    description,
    recommendation,
    impact,
    quote,
    stored,
  };
}

/** What verification said of a finding. Once it was a must-fix, no later report makes it less. */
export function deviationOf({ reports }: Finding): Report['deviation'] {
  const said = reports.flatMap(({ deviation }) => deviation ?? []);
  return said.find(({ level }) => level === 'must-fix') ?? said[0];
}

function statusOf(
  { dismissal, resolution, challenge }: Finding,
  place: FindingPlace,
  isMustFix: boolean,
): FindingStatus {
  const changed = place.kind === 'changed' || place.kind === 'gone';
  if (dismissal && (dismissal.reason.trim() || !isMustFix)) return 'dismissed';
  // An applied edit was undone or rewritten, and no agent has seen what is there now.
  const isUnchecked = !isMustFix && !resolution?.run && place.kind === 'changed' && place.lacksAppliedEdit;
  if (resolution && !isUnchecked && (changed || !resolution.codeGone)) return 'fixed';
  if (challenge?.verdict === 'refuted' && !isMustFix) return 'refuted';
  return changed ? 'outdated' : 'open';
}

export function isUnresolved({ status }: { status: FindingStatus }): boolean {
  return status === 'open' || status === 'outdated';
}

/** Open, and not folded away. */
export function isPressing(finding: Pick<FindingView, 'status' | 'tier'>): boolean {
  return isUnresolved(finding) && finding.tier === 'now';
}

export function isFolded(finding: Pick<FindingView, 'status' | 'tier'>): boolean {
  return isUnresolved(finding) && finding.tier === 'minor';
}

/** Such as `1 critical, 2 high, and 5 minor`. */
export function describeOpen(findings: Pick<FindingView, 'status' | 'tier' | 'severity'>[]): string {
  const [pressing, minor] = [findings.filter(isPressing), findings.filter(isFolded).length];
  if (minor && !pressing.length) return count(minor, 'minor finding');
  return describeCounts(countSeverities(pressing)) + (minor ? `, and ${minor} minor` : '');
}

/** The reports that were joined to the first, without those that only repeat its words. */
export function joinedReports({ reports: [first, ...rest] }: Finding): Report[] {
  return rest.filter(
    ({ title, description, place }) => place || title !== first!.title || description !== first!.description,
  );
}

export function rangeOf({ line, endLine }: FindingView): LineRange | undefined {
  return line === null ? undefined : { start: line, end: endLine ?? line };
}

type Placed = Pick<FindingView, 'id' | 'severity' | 'file' | 'line'> & { stored?: Finding };

export function isProved({ stored }: { stored?: Finding }): boolean {
  return stored?.proof?.status === 'proved';
}

export function byPlace(a: Placed, b: Placed): number {
  if (a.file !== b.file) return a.file === null || (b.file !== null && a.file > b.file) ? 1 : -1;
  return (a.line ?? 0) - (b.line ?? 0) || compareSeverity(a.severity, b.severity) || (a.id < b.id ? -1 : 1);
}

export function bySeverity(a: Placed, b: Placed): number {
  return Number(isProved(b)) - Number(isProved(a)) || compareSeverity(a.severity, b.severity) || byPlace(a, b);
}

/** The few words that set a finding apart from a plain open one. */
export function tagsOf(finding: FindingView): string[] {
  const { status, level, line, location, severity, originalSeverity } = finding;
  const proof = finding.stored.proof?.status;
  return [
    ...(proof && proof !== 'not-run' ? [proof.replace('-', ' ')] : []),
    ...(level ? [level] : []),
    ...(status === 'open' ? [] : [status === 'dismissed' && level === 'must-fix' ? 'waived' : status]),
    ...(line === null && location !== 'gone' ? ['unlocated'] : []),
    ...(location === 'tool-line' ? ["tool's line"] : []),
    ...(severity === originalSeverity ? [] : [`was ${originalSeverity}`]),
    ...(finding.revision ? [`in ${finding.revision.label.split(': ')[0]}`] : []),
    ...(finding.stored.challenge?.isOlder ? ['older than this change'] : []),
    ...(finding.stored.isAwaitingCheck && status === 'open' ? ['not yet checked'] : []),
  ];
}
