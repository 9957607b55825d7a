import { sum } from '../../collections';
import type { Dimension } from '../../config/review-settings';
import { snippetOf } from '../../findings/exchange/export';
import type { Finding } from '../../findings/finding';
import { countSeverities } from '../../findings/severity';
import { isUnresolved, type FindingView } from '../../findings/view';
import type { RunRecord } from '../../runs/record';
import type { ReviewResult } from '../result';
import type { ReviewInput } from '../review-input';

export type StoredDeepDive = NonNullable<Finding['deepDive']>;

const PHASES: Record<string, string> = { challenging: 'aggregate', examining: 'iterate', complete: 'complete' };
const PRIORITIES = {
  critical: 'P0 - Must fix before release',
  high: 'P1 - Should fix before release',
  medium: 'P2 - Can wait',
  low: 'P2 - Can wait',
};

/** `plumbline.run` tells a mirror of the store from a file that brings news. */
function header(record: RunRecord): object {
  return { review_id: record.id.replace(/-[0-9a-f]{4}$/, ''), plumbline: { run: record.id } };
}

function iterationsOf(findings: FindingView[]): number {
  return Math.max(0, ...findings.map(({ stored }) => stored.deepDive?.iteration ?? 0));
}

export function stateJson(record: RunRecord, input: ReviewInput, result?: ReviewResult): object {
  const failed = new Set(result?.coverage.failed.flatMap(({ dimensions }) => dimensions));
  return {
    ...header(record),
    session_id: record.session,
    review_type: 'session',
    metadata: {
      created_at: record.startedAt,
      scope: input.label,
      git_changes: {
        commit_range: `${input.from}..${input.to}`,
        files_changed: input.files.map(({ file }) => file),
        total_files: input.files.length,
      },
      dimensions: input.dimensions,
      max_iterations: input.maxIterations,
    },
    phase: result ? 'complete' : 'parallel',
    outcome: result?.outcome,
    current_iteration: iterationsOf(result?.findings ?? []),
    dimensions_reviewed: result ? input.dimensions.filter((dimension) => !failed.has(dimension)) : [],
    severity_distribution: result?.aggregate.counts,
    critical_files: result?.aggregate.criticalFiles.map(({ file, findings, dimensions }) => ({
      file,
      finding_count: findings,
      dimensions,
    })),
    systemic_issues: result?.aggregate.systemicIssues,
    hotspots: result?.aggregate.hotspots,
    coverage: result?.coverage,
  };
}

export function progressJson(record: RunRecord, input: ReviewInput, result?: ReviewResult): object {
  const tally = (verb: string): object => {
    const steps = record.steps.filter(({ name }) => name.startsWith(`review/${verb}`));
    const within = (state: string): number => steps.filter((step) => step.state === state).length;
    const percent = steps.length ? Math.round((within('done') / steps.length) * 100) : result ? 100 : 0;
    return {
      total: steps.length,
      completed: within('done'),
      in_progress: within('running'),
      failed: within('failed'),
      percent_complete: percent,
    };
  };
  return {
    ...header(record),
    last_update: new Date().toISOString(),
    phase: PHASES[record.phase] ?? 'parallel',
    outcome: record.state,
    current_iteration: iterationsOf(result?.findings ?? []),
    progress: {
      parallel_review: { total_dimensions: input.dimensions.length, ...tally('find') },
      deep_dive: tally('deep-dive'),
    },
    agent_status: record.steps.map(({ name, state, agent, model, startedAt }) => ({
      step: name,
      status: state,
      agent,
      model,
      started_at: startedAt,
    })),
    estimated_completion: null,
  };
}

export function findingsIn({ findings }: ReviewResult, dimension: Dimension): FindingView[] {
  return findings.filter(({ dimensions }) => dimensions.includes(dimension));
}

export function dimensionJson(result: ReviewResult, dimension: Dimension): object[] {
  const { record, input } = result;
  const findings = findingsIn(result, dimension).filter(isUnresolved);
  const answers = result.passes.flatMap(({ dimensions, result: step }) =>
    step.kind === 'done' && dimensions.includes(dimension) ? [step] : [],
  );
  const answerer = answers[0] ?? findings[0]?.stored.reports[0];
  const summary = {
    total_findings: findings.length,
    ...countSeverities(findings),
    files_analyzed: input.files.length,
    lines_reviewed: sum(input.files, (file) => file.changedLines),
  };
  return [
    {
      dimension,
      ...header(record),
      analysis_timestamp: new Date().toISOString(),
      cli_tool_used: answerer?.agent ?? null,
      model: answerer?.model ?? null,
      analysis_duration_ms: sum(answers, ({ durationMs }) => durationMs),
      summary,
      findings: findings.map((finding) => findingJson(finding, dimension)),
      cross_references: findings.flatMap((finding) => crossReferences(finding, dimension)),
    },
  ];
}

function findingJson(finding: FindingView, dimension: Dimension): object {
  const { deepDive, reports } = finding.stored;
  const { id, title, category, description, recommendation, impact } = reports.find(
    (report) => report.dimension === dimension,
  )!;
  const { severity, file, line } = finding;
  return {
    ...{ id, title, severity, category, description, file, line, snippet: snippetOf(finding), recommendation, impact },
    iteration: deepDive?.iteration ?? 0,
    status: deepDive ? 'remediation_plan_ready' : 'pending_remediation',
    reassessed_severity: deepDive?.reassessed_severity,
    references: [],
    metadata: { pattern_type: category, original_severity: finding.originalSeverity },
    cross_references: finding.sources.filter((source) => source !== id),
  };
}

function crossReferences({ id, dimensions }: FindingView, own: string): object[] {
  const related = dimensions.filter((dimension) => dimension !== own);
  return related.length
    ? [{ finding_id: id, related_dimensions: related, reason: 'The same problem was reported in each.' }]
    : [];
}

export function deepDiveJson(finding: FindingView, dive: StoredDeepDive): object[] {
  const { id, title, originalSeverity, file, line, description } = finding;
  const { run, agent, at, durationMs, remediation_plan: plan, ...analysis } = dive;
  const dimension = finding.dimensions[0]!;
  return [
    {
      finding_id: id,
      dimension,
      original_dimension: dimension,
      analysis_timestamp: at,
      cli_tool_used: agent,
      analysis_duration_ms: durationMs,
      original_finding: { id, title, severity: originalSeverity, file, line, description },
      ...analysis,
      remediation_plan: {
        ...plan,
        priority: PRIORITIES[dive.reassessed_severity],
        steps: plan.steps.map((step, i) => ({ step: i + 1, ...step })),
      },
      references: [],
      cross_references: crossReferences(finding, dimension),
      status: finding.status === 'fixed' ? 'resolved' : 'remediation_plan_ready',
      plumbline: { run },
    },
  ];
}
