import { groupBy } from '../../collections';
import { capitalize, count, formatPlace } from '../../text/format';
import { code, inline, paragraphs } from '../../text/markdown';
import { explain } from '../explanation';
import type { Proof } from '../finding';
import { suggestionOf } from '../suggestion';
import { describeOpen, deviationOf, isFolded, isPressing, isUnresolved, tagsOf, type FindingView } from '../view';
import { toSarif } from './sarif-export';

export const EXPORT_FORMATS = ['sarif', 'markdown', 'ccw'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export function exportFindings(findings: FindingView[], format: ExportFormat): string {
  if (format === 'markdown') return `${toMarkdown(findings)}\n`;
  return `${JSON.stringify(format === 'sarif' ? toSarif(findings) : toFixExport(findings), undefined, 2)}\n`;
}

/** A finding as `--json` shows it. */
export function toJson({ stored, ...view }: FindingView): object {
  const { challenge, deepDive, dismissal, resolution, reports } = stored;
  const evidence = challenge?.evidence?.anchor.kind === 'located' ? challenge.evidence.anchor : undefined;
  const { round, expected, actual } = deviationOf(stored) ?? {};
  return {
    ...view,
    round,
    expected,
    actual,
    challenge: {
      verdict: challenge?.verdict ?? 'unchecked',
      reason: challenge?.reason,
      agent: challenge?.agent,
      correction: challenge?.correction,
      severityReason: challenge?.lowered?.reason,
      older: challenge?.isOlder,
      evidence: evidence && { file: evidence.file, line: evidence.range.start, quote: evidence.text },
    },
    rule: reports.find(({ rule }) => rule)?.rule,
    replacement: view.status === 'open' ? suggestionOf(stored)?.replacement : undefined,
    thread: stored.thread,
    proof: stored.proof && proofJson(stored.proof),
    deepDive,
    dismissal,
    resolution: view.status === 'fixed' ? { reason: resolution?.reason } : undefined,
    reports: reports.map(({ id, dimension, title, description, place, severity, agent, model }) => ({
      id,
      dimension,
      title,
      description,
      place,
      severity,
      agent,
      model,
    })),
  };
}

export function proofJson({ status, reason, test, command, output, onBase }: Omit<Proof, 'run'>): object {
  return {
    status,
    reason,
    file: test?.file ?? null,
    command: command ?? null,
    output: output ?? '',
    content: test?.content,
    onBase,
  };
}

/** The flagged code where it was found, else what the reviewer quoted. */
export function snippetOf({ stored: { anchor }, quote }: FindingView): string {
  return anchor.kind === 'located' ? anchor.text : quote;
}

export function findingToMarkdown(finding: FindingView, heading: string): string {
  const facts = [
    code(formatPlace(finding.file, finding.line)),
    finding.severity,
    ...finding.dimensions.map(inline),
    ...tagsOf(finding),
    code(finding.id),
  ];
  return paragraphs(`${heading} ${inline(finding.title)}`, facts.join(' · '), explain(finding, { withQuote: true }));
}

/** A section that readers unfold, for the minor findings. */
export function foldedMarkdown(findings: FindingView[], body: string): string | false {
  return (
    findings.length > 0 &&
    `<details>\n<summary>${count(findings.length, 'minor finding')}</summary>\n\n${body}\n\n</details>`
  );
}

function toMarkdown(findings: FindingView[]): string {
  const each = (members: FindingView[]): string[] => members.map((finding) => findingToMarkdown(finding, '####'));
  const sections = (members: FindingView[], by: 'severity' | 'status'): string[] =>
    [...groupBy(members, (finding) => finding[by])].flatMap(([name, group]) => [
      `### ${capitalize(name)}`,
      ...each(group),
    ]);
  const minor = findings.filter(isFolded);
  return paragraphs(
    `## Plumbline: ${describeOpen(findings)}`,
    ...sections(findings.filter(isPressing), 'severity'),
    foldedMarkdown(minor, paragraphs(...each(minor))),
    ...sections(
      findings.filter((finding) => !isUnresolved(finding)),
      'status',
    ),
  );
}

function toFixExport(findings: FindingView[]): object {
  const now = new Date();
  const latest = findings.map(({ stored }) => stored).sort((a, b) => (b.run ?? '').localeCompare(a.run ?? ''))[0];
  return {
    export_id: `fix-export-${now.getTime()}`,
    export_timestamp: now.toISOString(),
    review_id: latest?.run ?? null,
    session_id: latest?.session ?? null,
    findings_count: findings.length,
    findings: findings.map((finding) => ({
      id: finding.id,
      title: finding.title,
      description: finding.description,
      severity: finding.severity,
      dimension: finding.dimensions[0],
      category: finding.category,
      file: finding.file,
      line: finding.line,
      code_context: snippetOf(finding),
      recommendations: [
        finding.recommendation,
        ...(finding.stored.deepDive?.remediation_plan.steps.map(({ action }) => action) ?? []),
      ].filter(Boolean),
      root_cause: finding.stored.deepDive?.root_cause.summary ?? null,
      status: isUnresolved(finding) ? undefined : finding.status === 'fixed' ? 'resolved' : 'dismissed',
    })),
  };
}
