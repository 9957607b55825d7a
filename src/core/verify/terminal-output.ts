import { listFindings, type ListingStyle } from '../findings/terminal-output';
import { isUnresolved } from '../findings/view';
import { whyLeft } from '../fix/terminal-output';
import { describeSpend } from '../runs/usage';
import { count, formatDuration, formatPlace } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import { describeVerdict, isInVerdict, nameOfRow, STOP_NOTES, UNREQUESTED_NAMES } from './labels';
import type { QuotedCode, RequirementRow, VerificationView } from './verification-view';
import type { VerifyResult } from './verify';

const MAX_NAMES = 5;
const COLORS = {
  settled: 'green',
  'must-fix': 'red',
  waived: 'dim',
  'needs-ruling': 'yellow',
  unchecked: 'dim',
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
    const below = [
      row.evidence.map(placeOf).join(', '),
      row.state === 'needs-ruling' && oneLine(row.reason, 400),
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
  return paragraphs(listMatrix(result, style), listFindings(shown, style), lines.filter(Boolean).join('\n'));
}
