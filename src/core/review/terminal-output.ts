import { groupBy } from '../collections';
import { listFindings, type ListingStyle } from '../findings/terminal-output';
import { describeOpen, isPressing } from '../findings/view';
import type { Colors } from '../runs/narration';
import { describeRules } from '../runs/project-context';
import { describeSpend } from '../runs/usage';
import { count, formatDuration } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import type { ReviewResult } from './result';
import { describeReviewSize, sentFiles, type ReviewInput } from './review-input';
import type { Joined } from './shards/join';
import type { Coverage } from './summary';

const MAX_NAMES = 5;

export function listReviewInput(input: ReviewInput): string {
  return `Reviewing ${oneLine(input.label)}: ${describeReviewSize(input)}`;
}

export function listDryRun(input: ReviewInput): string {
  const sent = sentFiles(input);
  const files = input.files.map(
    ({ file, changedLines }) =>
      `  ${oneLine(file)}: ${sent.has(file) ? count(changedLines, 'line') : 'unchanged since the last review'}`,
  );
  const skipped = input.skipped.map(({ file, reason }) => `  ${oneLine(file)}: skipped, ${reason}`);
  return paragraphs(
    listReviewInput(input).replace(/^Reviewing/, 'Would review'),
    [...files, ...skipped].join('\n'),
    `Dimensions: ${input.dimensions.join(', ')}.`,
    describeRules(input.rules ?? []),
    ...input.warnings.map(plain),
  );
}

function byReason(verb: string, entries: { file: string; reason: string }[]): string[] {
  return [...groupBy(entries, ({ reason }) => reason)].map(([reason, group]) => {
    const names = group.slice(0, MAX_NAMES).map(({ file }) => oneLine(file));
    return `${verb}${reason && ` (${oneLine(reason)})`}: ${names.join(', ')}${group.length > MAX_NAMES ? ` and ${group.length - MAX_NAMES} more` : ''}`;
  });
}

type Verdict = Omit<Joined, 'shards' | 'usage'>;

function headlineOf({ outcome, findings, gate }: Verdict, colors: Colors): string {
  const counts = describeOpen(findings);
  const headline = {
    passed: findings.some(isPressing)
      ? `Open: ${counts}. ${colors.green('Passed.')}`
      : colors.green(`Passed: ${counts}.`),
    failed: colors.red(`Failed: ${counts}.`),
    incomplete: colors.yellow(`Incomplete: ${counts} so far.`),
  }[outcome];
  return `${colors.bold(headline)} ${colors.dim(`The gate: ${gate.rule}.`)}`;
}

function caveatsOf({ warnings, reasons, coverage, dimensions: all }: Verdict): string[] {
  const failed = coverage.failed.map(({ file, dimensions }) => ({
    file,
    reason: dimensions.length < all.length ? dimensions.join(', ') : '',
  }));
  return [...warnings, ...reasons, ...byReason('Not reviewed', failed)].map(plain);
}

function describeCoverage({ reviewed, unchanged }: Coverage): string {
  return `${count(reviewed.length, 'file')} reviewed${unchanged.length ? `, ${unchanged.length} unchanged` : ''}`;
}

/** The end of a review, for a terminal. `resumeHint` says how to go on in this host. */
export function listResult(result: ReviewResult, style: ListingStyle, resumeHint: string): string {
  const { outcome, record, input, findings, coverage, comparison, folder } = result;
  const { colors, pathOf = (file) => file } = style;
  const verdict = { ...result, dimensions: input.dimensions, warnings: record.warnings, reasons: record.reasons };
  const isRepeat = input.known.length > 0;
  const lines = [
    headlineOf(verdict, colors),
    isRepeat &&
      `${comparison.new.length} new, ${comparison.persisting.length} persisting, ${comparison.resolved.length} resolved.`,
    ...caveatsOf(verdict).map(colors.yellow),
    outcome === 'incomplete' && `Finished steps are saved. ${resumeHint}`,
    ...byReason('Skipped', coverage.skipped).map(colors.dim),
    colors.dim(
      `${describeCoverage(coverage)} in ${formatDuration(record.durationMs)}: ${describeSpend(record.spend)}.`,
    ),
    describeRules(result.rules) && colors.dim(`${describeRules(result.rules)}.`),
    colors.dim(`Report: ${oneLine(pathOf(`${folder}/reports/summary.md`))}`),
  ];
  return paragraphs(
    listFindings(findings, { minorHint: 'To list them: plumbline findings --tier minor', ...style }, ({ id }) =>
      isRepeat && comparison.new.includes(id) ? ['new'] : [],
    ),
    lines.filter(Boolean).join('\n'),
  );
}

export function listJoined(joined: Joined, style: ListingStyle): string {
  const { findings, coverage, shards, usage } = joined;
  const { colors } = style;
  const present = count(shards.count - shards.missing.length, 'shard');
  const lines = [
    headlineOf(joined, colors),
    ...caveatsOf(joined).map(colors.yellow),
    ...byReason('Skipped', coverage.skipped).map(colors.dim),
    colors.dim(`${describeCoverage(coverage)} in ${present}: ${describeSpend(usage)}.`),
  ];
  return paragraphs(listFindings(findings, { ...style, minorHint: '--json lists them.' }), lines.join('\n'));
}
