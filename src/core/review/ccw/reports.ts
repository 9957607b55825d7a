import type { Dimension } from '../../config/review-settings';
import { findingToMarkdown, foldedMarkdown } from '../../findings/exchange/export';
import { describeReport, explainDeepDive } from '../../findings/explanation';
import { countSeverities, describeCounts } from '../../findings/severity';
import {
  describeOpen,
  isFolded,
  isPressing,
  isUnresolved,
  joinedReports,
  tagsOf,
  type FindingView,
} from '../../findings/view';
import { shortName } from '../../runs/narration';
import type { StepRecord } from '../../runs/record';
import { describeSpend } from '../../runs/usage';
import { capitalize, count, formatDuration, formatPlace } from '../../text/format';
import { code, inline, list, paragraphs, table } from '../../text/markdown';
import { plain } from '../../text/plain';
import type { ReviewerPass } from '../find';
import type { ReviewResult } from '../result';
import { findingsIn, type StoredDeepDive } from './json';

function section(title: string, items: string[]): string | false {
  return items.length > 0 && `## ${title}\n\n${list(items)}`;
}

function stepTable(steps: StepRecord[]): string | false {
  const rows = steps.map(({ name, state, agent, model, detail, durationMs, reused, spend, passedOver }) => [
    inline(shortName(name)),
    state === 'done' ? inline(`${agent}${model ? ` (${model})` : ''}`) : 'nobody',
    inline(detail ?? state),
    formatDuration(durationMs ?? 0),
    reused && !spend.calls ? 'saved earlier' : inline(describeSpend(spend)),
    passedOver.map((passed) => inline(`${passed.agent}: ${passed.reason}`)).join(' '),
  ]);
  return rows.length > 0 && table(['Step', 'Answered by', 'Result', 'Time', 'Spend', 'Passed over'], rows);
}

export function summaryReport({
  outcome,
  record,
  input,
  size,
  gate,
  findings,
  aggregate,
  coverage,
  comparison,
}: ReviewResult): string {
  const line = (finding: FindingView): string =>
    `**${finding.severity}** ${code(formatPlace(finding.file, finding.line))} ${inline(finding.title)} (${[finding.id, ...tagsOf(finding)].map(inline).join(', ')})${joinedReports(
      finding.stored,
    )
      .map((report) => `\n  - Also: ${inline(describeReport(report))}`)
      .join('')}`;
  return paragraphs(
    `# Review of ${inline(input.label)}: ${outcome}`,
    `${capitalize(describeOpen(findings))}. The gate: ${gate.rule}.`,
    `${inline(size)} ${comparison.new.length} new, ${comparison.persisting.length} persisting, ${comparison.resolved.length} resolved.`,
    section('Warnings', record.warnings.map(inline)),
    section('Findings', findings.filter(isPressing).map(line)),
    foldedMarkdown(findings.filter(isFolded), list(findings.filter(isFolded).map(line))),
    section('Closed', findings.filter((finding) => !isUnresolved(finding)).map(line)),
    section(
      'Critical files',
      aggregate.criticalFiles.map(({ file, dimensions }) => `${code(file)}: ${inline(dimensions.join(', '))}`),
    ),
    section(
      'Systemic issues',
      aggregate.systemicIssues.map(
        (issue) =>
          `${inline(issue.pattern)}: ${count(issue.findings.length, 'finding')} across ${inline(issue.dimensions.join(', '))}`,
      ),
    ),
    section(
      'Hotspots',
      aggregate.hotspots.map((spot) => `${code(spot.file)}: ${count(spot.findings, 'finding')}`),
    ),
    section(
      'Rules',
      (input.rules ?? []).map(({ file, status }) => `${code(file)}: ${status}`),
    ),
    section('Not reviewed', [
      ...coverage.failed.map(
        ({ file, dimensions, reason }) => `${code(file)}, for ${dimensions.join(', ')}: ${inline(reason)}`,
      ),
      ...coverage.skipped.map(({ file, reason }) => `${code(file)}: ${reason}`),
    ]),
    `## Steps\n\n${capitalize(inline(describeSpend(record.spend)))}.`,
    stepTable(record.steps),
  );
}

export function dimensionReport(result: ReviewResult, dimension: Dimension): string {
  const findings = findingsIn(result, dimension);
  const results = result.passes.filter(({ dimensions }) => dimensions.includes(dimension)).map((pass) => pass.result);
  const names = new Set(results.map(({ step }) => step));
  const counts = describeCounts(countSeverities(findings.filter(isUnresolved)));
  return paragraphs(
    `# ${capitalize(dimension)} review of ${inline(result.input.label)}`,
    results.some(({ kind }) => kind === 'failed')
      ? '**Incomplete.** A reviewer did not finish, so problems may be missing.'
      : `${capitalize(counts)}.`,
    stepTable(result.record.steps.filter(({ name }) => names.has(name))) ||
      'Nothing has changed since the last review, so no agent was called.',
    ...findings.map((finding) => findingToMarkdown(finding, '##')),
  );
}

export function deepDiveReport(finding: FindingView, dive: StoredDeepDive): string {
  return paragraphs(
    findingToMarkdown(finding, '#'),
    `## Deep dive, iteration ${dive.iteration}`,
    explainDeepDive(dive),
    `Answered by ${inline(`${dive.agent}${dive.model ? ` (${dive.model})` : ''}`)}.`,
  );
}

export function rawOutput(passes: ReviewerPass[]): string {
  const parts = passes.map(({ result }) => [
    `Step: ${result.step}`,
    result.kind === 'failed' ? result.reason : result.transcript + JSON.stringify(result.value, undefined, 2),
  ]);
  return plain(parts.flat().join('\n\n'));
}
