import type { Log, ReportingDescriptor, Result } from 'sarif';
import { groupBy } from '../../collections';
import { paragraphs } from '../../text/markdown';
import { VERSION } from '../../version';
import { describeReport } from '../explanation';
import { compareSeverity, type Severity } from '../severity';
import { joinedReports, type FindingView } from '../view';

const LEVELS: Record<Severity, Result.level> = { critical: 'error', high: 'error', medium: 'warning', low: 'note' };
/** Within GitHub's band for each severity. */
const SECURITY_SCORES: Record<Severity, string> = { critical: '9.5', high: '8.0', medium: '5.5', low: '2.0' };
const HELP =
  'The message of each result says what goes wrong and how to fix it. ' +
  'Run "plumbline fix ID" to have an agent fix it, or "plumbline dismiss ID" if it is not a problem.';

/** SARIF 2.1.0, with the fields that GitHub's code scanning asks for. */
export function toSarif(findings: FindingView[]): Log {
  const rules = [...groupBy(findings, ruleIdOf)].map(([id, members]) => ruleOf(id, members));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'Plumbline', version: VERSION, rules } }, results: findings.map(resultOf) }],
  };
}

function ruleIdOf({ dimensions, category }: FindingView): string {
  return [dimensions[0], category].filter(Boolean).join('/');
}

/** GitHub ranks a security alert by its rule, so a rule has the highest severity among its findings. */
function ruleOf(id: string, findings: FindingView[]): ReportingDescriptor {
  const { dimensions, category } = findings[0]!;
  const severity = findings.map((finding) => finding.severity).sort(compareSeverity)[0]!;
  const isSecurity = findings.some((finding) => finding.dimensions.includes('security'));
  return {
    id,
    shortDescription: { text: id.replace('/', ': ') },
    fullDescription: {
      text: withoutLinks(`A finding of the dimension ${dimensions[0]}${category && `, in the category ${category}`}.`),
    },
    help: { text: HELP },
    defaultConfiguration: { level: LEVELS[severity] },
    properties: isSecurity
      ? { tags: ['security'], 'security-severity': SECURITY_SCORES[severity] }
      : { tags: [dimensions[0]!] },
  };
}

function resultOf(finding: FindingView): Result {
  const { id, title, description, severity, category, recommendation, impact, status, sources, stored } = finding;
  const { file, line, endLine, location, dimensions } = finding;
  const snippet = stored.anchor.kind === 'located' && location !== 'changed' ? { text: stored.anchor.text } : undefined;
  const region = line === null ? undefined : { startLine: line, endLine: endLine ?? line, snippet };
  const artifactLocation = { uri: file === null ? undefined : uriOf(file), uriBaseId: '%SRCROOT%' };
  const justification = status === 'dismissed' ? stored.dismissal?.reason : stored.challenge?.reason;
  const others = joinedReports(stored).map((report) => `Also: ${describeReport(report)}`);
  const message = paragraphs(title, description, recommendation && `Fix: ${recommendation}`, ...others);
  const isSuppressed = status === 'dismissed' || status === 'refuted';
  return {
    ruleId: ruleIdOf(finding),
    level: LEVELS[severity],
    message: { text: withoutLinks(message) },
    locations: file === null ? [] : [{ physicalLocation: { artifactLocation, region } }],
    partialFingerprints: { 'plumbline/v1': id },
    baselineState: status === 'fixed' ? 'absent' : undefined,
    suppressions: isSuppressed ? [{ kind: 'external', justification: justification || status }] : undefined,
    properties: {
      ...{ id, title, description, severity, dimension: dimensions[0] },
      ...{ category, recommendation, impact, status, sources },
    },
  };
}

// Half a surrogate pair, which a claimed path can hold, would make the encoder throw.
function uriOf(file: string): string {
  return Buffer.from(file).toString().split('/').map(encodeURIComponent).join('/');
}

// SARIF viewers make a link of `[text](target)` even in plain text.
function withoutLinks(text: string): string {
  return text.includes('](') ? text.replace(/[\\[\]]/g, '\\$&') : text;
}
