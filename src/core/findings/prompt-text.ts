import { readDenyRules } from '../access/deny-rules';
import { numberedExcerpt } from '../git/numbered-diff';
import type { Source } from '../git/source';
import { fence } from '../runs/prompt';
import { formatPlace } from '../text/format';
import { oneLine } from '../text/plain';
import { readableText } from '../text/readable';
import { snippetOf } from './exchange/export';
import { describeReport, describeRule } from './explanation';
import { deviationOf, joinedReports, rangeOf, type FindingView } from './view';

const MAX_EXCERPT_CHARACTERS = 12_000;

/** Findings as an agent needs them in order to judge: the claim, and the code around it as it stands now. */
export async function briefOf(findings: FindingView[], source: Source, margin: number): Promise<string> {
  const texts = await source.read(findings.flatMap(({ file }) => file ?? []));
  const rules = await readDenyRules(source.root);
  const briefFor = (finding: FindingView): string => {
    const { id, file } = finding;
    if (file && rules.reasonFor(file)) return `id: ${id}\nIt is about a file that you may not read.`;
    const text = texts.get(file ?? '');
    return describe(finding, text && readableText(file!, text), margin);
  };
  return findings.map((finding) => fence(`finding ${finding.id}`, briefFor(finding))).join('\n\n');
}

function describe(finding: FindingView, text: string | undefined, margin: number): string {
  const range = rangeOf(finding);
  const deviation = deviationOf(finding.stored);
  const excerpt = range && margin && text !== undefined ? numberedExcerpt(text, range, margin) : '';
  return [
    `id: ${finding.id}`,
    `title: ${finding.title}`,
    `severity: ${finding.level ?? finding.originalSeverity} (${finding.dimensions.join(', ')})`,
    `place: ${formatPlace(finding.file, finding.line)}${stateOf(finding)}`,
    `claim: ${finding.description}`,
    ...(deviation?.expected ? [`expected: ${deviation.expected}`] : []),
    ...(deviation?.actual ? [`found instead: ${deviation.actual}`] : []),
    ...(finding.impact ? [`impact: ${finding.impact}`] : []),
    ...(describeRule(finding) ? [`rule: ${describeRule(finding)}`] : []),
    ...joinedReports(finding.stored).map((report) => `also reported as: ${describeReport(report)}`),
    ...(finding.stored.challenge?.correction ? [`correction: ${finding.stored.challenge.correction}`] : []),
    ...(snippetOf(finding) ? [`flagged code:\n${snippetOf(finding)}`] : []),
    ...(excerpt && excerpt.length <= MAX_EXCERPT_CHARACTERS ? [`the file around that place now:\n${excerpt}`] : []),
  ].join('\n');
}

function stateOf({ location }: FindingView): string {
  if (location === 'changed') return ' (the flagged code has been edited since)';
  if (location === 'gone') return ' (the file is gone)';
  return location === 'not-found' ? ' (the quoted code was not found in the repository)' : '';
}

/** What the user has already ruled on, one line each. */
export function briefOfDismissed(findings: FindingView[]): string {
  const lines = findings.map(({ file, line, title, stored }) => {
    const reason = stored.dismissal?.reason;
    return `- ${formatPlace(file, line)}: ${oneLine(title)}${reason ? ` (why: ${oneLine(reason, 300)})` : ''}`;
  });
  return fence('findings that the user dismissed', lines.join('\n'));
}
