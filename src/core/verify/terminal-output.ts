import { groupBy } from '../collections';
import { listFindings, type ListingStyle } from '../findings/terminal-output';
import { isUnresolved } from '../findings/view';
import { whyLeft } from '../fix/terminal-output';
import { describeSpend } from '../runs/usage';
import { count, formatDuration, formatPlace } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import { ADDED_NOTE, describeVerdict, isInVerdict, nameOfRow, STOP_NOTES, UNREQUESTED_NAMES } from './labels';
import type { QuotedCode, RequirementRow, VerificationView } from './verification-view';
import type { VerifyResult } from './verify';

const MAX_NAMES = 5;
const MAX_LEFT_OUT_LINES = 8;
const COLORS = {
  settled: 'green',
  'must-fix': 'red',
  waived: 'dim',
  'needs-ruling': 'yellow',
  unchecked: 'dim',
  'set-aside': 'dim',
} as const;

/** The requirements with their verdicts, and the changes that none of them asks for. */
export function listMatrix(
  { requirements, unrequested, verification }: VerificationView,
  { colors, pathOf = (file) => file }: ListingStyle,
): string {
  const rows = verification.rounds.some(({ round, seen }) => round === 1 && seen) ? requirements : [];
  const idWidth = Math.max(0, ...[...rows, ...unrequested].map(({ id }) => oneLine(id).length));
  const nameWidth = Math.max(0, ...rows.map((row) => nameOfRow(row).length));
  const placeOf = ({ file, line }: QuotedCode): string => colors.cyan(oneLine(formatPlace(file && pathOf(file), line)));
  const lineOf = (row: RequirementRow): string => {
    const needsReason =
      ['needs-ruling', 'set-aside'].includes(row.state) || (row.verdict === 'met' && !row.evidence.length);
    const below = [
      row.evidence.map(placeOf).join(', '),
      row.origin === 'added' && colors.dim(ADDED_NOTE),
      needsReason && oneLine(row.reason, 400),
    ].filter(Boolean);
    const head = `${oneLine(row.id).padEnd(idWidth)}  ${colors[COLORS[row.state]](nameOfRow(row).padEnd(nameWidth))}  ${oneLine(row.text, 300)}`;
    return [head, ...below.map((line) => ' '.repeat(idWidth + nameWidth + 4) + line)].join('\n');
  };
  return paragraphs(
    rows.map(lineOf).join('\n'),
    unrequested
      .map(
        (row) =>
          `${row.id.padEnd(idWidth)}  ${colors.yellow(UNREQUESTED_NAMES[row.state])}  ${oneLine(row.title)} ${placeOf(row)}`,
      )
      .join('\n'),
  );
}

/** Each passage that is no requirement, or for a long list the first of each reason. */
function listLeftOut({ leftOut, verification }: VerificationView, { colors }: ListingStyle): string | false {
  if (!leftOut.length || !verification.rounds.some(({ round, seen }) => round === 1 && seen)) return false;
  const isLong = leftOut.length > MAX_LEFT_OUT_LINES;
  const groups = isLong ? [...groupBy(leftOut, ({ reason }) => reason).values()] : leftOut.map((each) => [each]);
  const lines = groups.slice(0, MAX_LEFT_OUT_LINES).map((group) => {
    const { reason, text } = group[0]!;
    return `  ${oneLine(reason)}: ${oneLine(text, 80)}${group.length > 1 ? ` (and ${group.length - 1} more)` : ''}`;
  });
  const rest = groups.slice(MAX_LEFT_OUT_LINES).flat().length;
  const heading = `Not taken as requirements: ${count(leftOut.length, 'passage')}.${isLong ? ' The report lists them all.' : ''}`;
  return [heading, ...lines, ...(rest ? [`  And ${rest} more.`] : [])].map((line) => colors.dim(line)).join('\n');
}

export function listVerdict(view: VerificationView, { colors }: ListingStyle): string {
  const color = { passed: colors.green, failed: colors.red, incomplete: colors.yellow }[view.outcome];
  return colors.bold(color(describeVerdict(view)));
}

/** The end of a verification, for a terminal. `hints` say how to go on in this host. */
export function listVerification(result: VerifyResult, style: ListingStyle, hints: string[]): string {
  const { verification, record, findings, fix } = result;
  const { passes, stopped, report, files, skippedFiles, depth } = verification;
  const { colors, pathOf = (file) => file } = style;
  const skipped = skippedFiles.slice(0, MAX_NAMES).map(({ file, reason }) => `${oneLine(file)} (${reason})`);
  const lines = [
    listVerdict(result, style),
    passes.length > 1 && `Must-fix by pass: ${passes.map(({ mustFix }) => mustFix).join(' → ')}.`,
    stopped && colors.yellow(STOP_NOTES[stopped]),
    ...(fix ? whyLeft(fix, findings) : []),
    // The verdict has named the rounds that were skipped.
    ...[...record.warnings.filter((warning) => !isInVerdict(warning)), ...record.reasons].map((line) =>
      colors.yellow(plain(line)),
    ),
    ...hints,
    skipped.length > 0 &&
      colors.dim(
        `Not read: ${skipped.join(', ')}${skippedFiles.length > MAX_NAMES ? ` and ${skippedFiles.length - MAX_NAMES} more` : ''}`,
      ),
    colors.dim(
      `${count(files.length, 'file')} of ${oneLine(verification.label)}, ${depth === 'bug' ? 'as a bug fix' : `at ${depth}`}, in ${formatDuration(record.durationMs)}: ${describeSpend(record.spend)}.`,
    ),
    report && colors.dim(`Report: ${oneLine(pathOf(report.file))}`),
  ];
  const shown = findings.filter((finding) => isUnresolved(finding) || finding.level === 'must-fix');
  return paragraphs(
    listMatrix(result, style),
    listLeftOut(result, style),
    listFindings(shown, style),
    lines.filter(Boolean).join('\n'),
  );
}
