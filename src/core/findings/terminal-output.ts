import type { Colors } from '../runs/narration';
import { count, formatPlace } from '../text/format';
import { oneLine, plain } from '../text/plain';
import { wrap } from '../text/wrap';
import { describeReport, describeRule } from './explanation';
import { describeProof, PROOF_LABELS } from './proof-labels';
import { countSeverities, describeCounts, type Severity } from './severity';
import { suggestionDiff } from './suggestion';
import { isFolded, isPressing, isUnresolved, joinedReports, tagsOf, type FindingView } from './view';

const INDENT = ' '.repeat(9);
const COLORS = { critical: 'red', high: 'magenta', medium: 'yellow', low: 'blue' } as const satisfies Record<
  Severity,
  keyof Colors
>;

export interface ListingStyle {
  colors: Colors;
  width: number;
  /** How a path from the repository root is shown, so that the terminal can link it. */
  pathOf?: (file: string) => string;
  /** Folds the minor findings into one line, which ends with this: how to see them. */
  minorHint?: string;
}

/** A finding for a terminal. A closed one is a single line. */
function listFinding(
  finding: FindingView,
  { colors, width, pathOf = (file) => file }: ListingStyle,
  extraTags: string[] = [],
): string {
  const { id, severity, level, title, file, line, dimensions, description, recommendation } = finding;
  const status = finding.status === 'dismissed' && level === 'must-fix' ? 'waived' : finding.status;
  const place = oneLine(formatPlace(file && pathOf(file), line));
  if (!isUnresolved(finding))
    return colors.dim(`${status.padEnd(INDENT.length - 1)} ${oneLine(title)} (${place}, ${oneLine(id)})`);
  const facts = oneLine(
    [
      dimensions.join(', '),
      ...tagsOf(finding).filter((tag) => tag !== 'must-fix'),
      ...extraTags,
      ...(finding.tier === 'minor' ? ['minor'] : []),
      id,
    ].join(' · '),
  );
  const [correction, rule] = [finding.stored.challenge?.correction, describeRule(finding)];
  const others = joinedReports(finding.stored).map((report) => `Also: ${describeReport(report)}`);
  const diff = suggestionDiff(finding);
  const paint = (row: string): string =>
    row.startsWith('+') ? colors.green(row) : row.startsWith('-') ? colors.red(row) : row;
  const edit = diff
    ? [...plain(diff).split('\n').map(paint), colors.dim(`To make this edit: plumbline apply ${oneLine(id)}`)]
    : [];
  const { proof } = finding.stored;
  const heading = wrap(oneLine(title), width - INDENT.length).map(colors.bold);
  const body = [
    description,
    proof && `${PROOF_LABELS[proof.status]} ${describeProof(proof)}`,
    correction && `Correction: ${correction}`,
    rule && `Rule: ${rule}`,
    recommendation && `Fix: ${recommendation}`,
    ...others,
  ].flatMap((text) => wrap(oneLine(text ?? '', 1000), width - INDENT.length));
  return [
    `${colors.bold(colors[COLORS[severity]]((level === 'must-fix' ? level : severity).padEnd(INDENT.length)))}${heading.join(`\n${INDENT}`)}`,
    ...[`${colors.cyan(place)} ${colors.dim(`· ${facts}`)}`, ...body, ...edit].map((text) => INDENT + text),
  ].join('\n');
}

export function listFindings(
  findings: FindingView[],
  style: ListingStyle,
  tagsFor: (finding: FindingView) => string[] = () => [],
): string {
  const folded = style.minorHint ? findings.filter(isFolded) : [];
  const minor =
    folded.length > 0 &&
    style.colors.dim(
      `${count(folded.length, 'minor finding')} (${describeCounts(countSeverities(folded))}). ${style.minorHint}`,
    );
  const open = findings
    .filter(style.minorHint ? isPressing : isUnresolved)
    .map((finding) => listFinding(finding, style, tagsFor(finding)));
  const closed = findings.filter((finding) => !isUnresolved(finding)).map((finding) => listFinding(finding, style));
  return [...open, minor, closed.join('\n')].filter(Boolean).join('\n\n');
}
