import { groupBy } from '../collections';
import { listFindings, type ListingStyle } from '../findings/listing';
import { describeCounts } from '../findings/severity';
import type { Colors } from '../runs/narration';
import { describeSpend } from '../runs/usage';
import { count, formatDuration } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import { describePlan, sentFiles, type ReviewPlan } from './plan';
import type { ReviewResult } from './result';
import type { Joined } from './shards/join';
import type { Coverage } from './summary';

const MAX_NAMES = 5;

export function listPlan(plan: ReviewPlan): string {
  return `Reviewing ${oneLine(plan.label)}: ${describePlan(plan)}`;
}

export function listDryRun(plan: ReviewPlan): string {
  const sent = sentFiles(plan);
  const files = plan.files.map(
    ({ file, changedLines }) =>
      `  ${oneLine(file)}: ${sent.has(file) ? count(changedLines, 'line') : 'unchanged since the last review'}`,
  );
  const skipped = plan.skipped.map(({ file, reason }) => `  ${oneLine(file)}: skipped, ${reason}`);
  return paragraphs(
    listPlan(plan).replace(/^Reviewing/, 'Would review'),
    [...files, ...skipped].join('\n'),
    `Dimensions: ${plan.dimensions.join(', ')}.`,
    ...plan.warnings.map(plain),
  );
}

function byReason(verb: string, entries: { file: string; reason: string }[]): string[] {
  return [...groupBy(entries, ({ reason }) => reason)].map(([reason, group]) => {
    const names = group.slice(0, MAX_NAMES).map(({ file }) => oneLine(file));
    return `${verb}${reason && ` (${oneLine(reason)})`}: ${names.join(', ')}${group.length > MAX_NAMES ? ` and ${group.length - MAX_NAMES} more` : ''}`;
  });
}

type Verdict = Omit<Joined, 'shards' | 'findings' | 'usage'>;

function headlineOf({ outcome, aggregate, gate }: Verdict, colors: Colors): string {
  const counts = describeCounts(aggregate.counts);
  const headline = {
    passed: colors.green(`Passed: ${counts}.`),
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
  const { outcome, record, plan, findings, coverage, comparison, folder } = result;
  const { colors, pathOf = (file) => file } = style;
  const verdict = { ...result, dimensions: plan.dimensions, warnings: record.warnings, reasons: record.reasons };
  const isRepeat = plan.known.length > 0;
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
    colors.dim(`Report: ${oneLine(pathOf(`${folder}/reports/summary.md`))}`),
  ];
  return paragraphs(
    listFindings(findings, style, ({ id }) => (isRepeat && comparison.new.includes(id) ? ['new'] : [])),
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
  return paragraphs(listFindings(findings, style), lines.join('\n'));
}
