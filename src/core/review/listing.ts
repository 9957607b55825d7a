import { groupBy } from '../collections';
import { listFindings, type ListingStyle } from '../findings/listing';
import { describeCounts } from '../findings/severity';
import { describeSpend } from '../runs/usage';
import { capitalize, count, formatDuration } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import { describePlan, sentFiles, type ReviewPlan } from './plan';
import type { ReviewResult } from './result';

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
    return `${verb}${reason && ` (${reason})`}: ${names.join(', ')}${group.length > MAX_NAMES ? ` and ${group.length - MAX_NAMES} more` : ''}`;
  });
}

/** The end of a review, for a terminal. `resumeHint` says how to go on in this host. */
export function listResult(result: ReviewResult, style: ListingStyle, resumeHint: string): string {
  const { outcome, record, plan, findings, coverage, comparison, gate, aggregate, folder } = result;
  const { colors, pathOf = (file) => file } = style;
  const isRepeat = plan.known.length > 0;
  const counts = describeCounts(aggregate.counts);
  const headline = {
    passed: colors.green(`Passed: ${counts}.`),
    failed: colors.red(`Failed: ${counts}.`),
    incomplete: colors.yellow(`Incomplete: ${counts} so far.`),
  }[outcome];
  const failed = coverage.failed.map(({ file, dimensions }) => ({
    file,
    reason: dimensions.length < plan.dimensions.length ? dimensions.join(', ') : '',
  }));
  const reviewed = `${count(coverage.reviewed.length, 'file')} reviewed${coverage.unchanged.length ? `, ${coverage.unchanged.length} unchanged` : ''}`;
  const lines = [
    `${colors.bold(headline)} ${colors.dim(`The gate: ${gate.rule}.`)}`,
    isRepeat &&
      `${comparison.new.length} new, ${comparison.persisting.length} persisting, ${comparison.resolved.length} resolved.`,
    ...record.warnings.map((warning) => colors.yellow(plain(warning))),
    ...record.reasons.map((reason) => colors.yellow(plain(reason))),
    ...byReason('Not reviewed', failed).map(colors.yellow),
    outcome === 'incomplete' && `Finished steps are saved. ${resumeHint}`,
    ...byReason('Skipped', coverage.skipped).map(colors.dim),
    colors.dim(`${capitalize(reviewed)} in ${formatDuration(record.durationMs)}: ${describeSpend(record.spend)}.`),
    colors.dim(`Report: ${oneLine(pathOf(`${folder}/reports/summary.md`))}`),
  ];
  return paragraphs(
    listFindings(findings, style, ({ id }) => (isRepeat && comparison.new.includes(id) ? ['new'] : [])),
    lines.filter(Boolean).join('\n'),
  );
}
