import { FileError } from '../../errors';
import { field, listField, textField, type JsonObject } from '../../store/json';
import type { LineRange } from '../../text/lines';

function at(value: unknown, ...names: string[]): unknown {
  return names.reduce((object, name) => field(object, name), value);
}

/** Each SARIF run as a list of findings with CCW's field names. */
export function sarifLists(
  file: string,
  json: unknown,
): { dimension?: string; findings: JsonObject[]; regions: (LineRange | undefined)[] }[] {
  const version = textField(json, 'version');
  if (version && !version.startsWith('2.')) throw new FileError(file, `is SARIF ${version}; only 2.1.0 is read`);
  if (!Array.isArray(field(json, 'runs'))) throw new FileError(file, 'has a "runs" that is not a list');
  return listField(json, 'runs').map((run) => {
    const driver = at(run, 'tool', 'driver');
    const rules = [driver, ...listField(field(run, 'tool'), 'extensions')].flatMap((component) =>
      listField(component, 'rules'),
    );
    const artifacts = listField(run, 'artifacts');
    const byId = new Map(rules.map((rule) => [textField(rule, 'id'), rule]));
    const ruleOf = (result: unknown): unknown =>
      byId.get(textField(result, 'ruleId') ?? textField(field(result, 'rule'), 'id')) ??
      rules[Number(field(result, 'ruleIndex'))];
    const results = listField(run, 'results').filter(
      (result) =>
        !['pass', 'notApplicable'].includes(textField(result, 'kind') ?? '') &&
        field(result, 'baselineState') !== 'absent',
    );
    return {
      dimension: textField(driver, 'name'),
      findings: results.map((result) => findingOf(result, ruleOf(result), artifacts)),
      regions: results.map(linesOf),
    };
  });
}

function physicalLocationOf(result: unknown): unknown {
  return field(listField(result, 'locations')[0], 'physicalLocation');
}

function linesOf(result: unknown): LineRange | undefined {
  const region = field(physicalLocationOf(result), 'region');
  const [start, end, endColumn] = ['startLine', 'endLine', 'endColumn'].map((name) => Number(field(region, name)));
  if (!Number.isInteger(start) || start! < 1) return undefined;
  // The end is exclusive, so a region that ends in column 1 has nothing of that line.
  const last = Number.isInteger(end) ? end! - Number(endColumn === 1) : start!;
  return { start: start!, end: Math.max(start!, last) };
}

function findingOf(result: unknown, rule: unknown, artifacts: unknown[]): JsonObject {
  const physical = physicalLocationOf(result);
  const artifact = field(physical, 'artifactLocation');
  const indexed = field(artifacts[Number(field(artifact, 'index'))], 'location');
  const uri = textField(artifact, 'uri') ?? textField(indexed, 'uri');
  const region = field(physical, 'region');
  const properties = field(result, 'properties');
  const message = messageOf(field(result, 'message'), rule);
  // In Plumbline's own export, a rule's help is not advice on the finding.
  const help = at(result, 'partialFingerprints', 'plumbline/v1') ? undefined : textField(field(rule, 'help'), 'text');
  const suppression = listField(result, 'suppressions').find(
    (entry) => (textField(entry, 'status') ?? 'accepted') === 'accepted',
  );
  return {
    id: textField(properties, 'id') ?? textField(result, 'guid', 'correlationGuid'),
    title: textField(properties, 'title') ?? message.split('\n')[0]?.slice(0, 200),
    description: textField(properties, 'description') ?? message,
    severity: severityOf(result, rule),
    dimension: textField(properties, 'dimension'),
    // An analyser means each result at a line as its own. Without lines, a run may be a collection of several tools.
    reviewer: textField(properties, 'reviewer') ?? (field(region, 'startLine') ? 'analyser' : undefined),
    category: textField(properties, 'category') ?? textField(result, 'ruleId') ?? textField(rule, 'id'),
    recommendation: textField(properties, 'recommendation') ?? (help === message ? undefined : help),
    impact: textField(properties, 'impact'),
    file: uri && (uri.startsWith('file:') ? uri : decode(uri)),
    line: field(region, 'startLine'),
    snippet: textField(field(region, 'snippet'), 'text') ?? quoteFromContext(region, field(physical, 'contextRegion')),
    status: suppression ? 'dismissed' : undefined,
    dismissal_reason: textField(suppression, 'justification'),
  };
}

function messageOf(message: unknown, rule: unknown): string {
  const template =
    textField(message, 'text', 'markdown') ??
    textField(at(rule, 'messageStrings', textField(message, 'id') ?? ''), 'text');
  const values = listField(message, 'arguments');
  const text = template?.replace(/\{(\d+)\}/g, (hole, index: string) => String(values[Number(index)] ?? hole));
  return text ?? textField(field(rule, 'shortDescription'), 'text') ?? '';
}

function severityOf(result: unknown, rule: unknown): string {
  const named = textField(field(result, 'properties'), 'severity')?.toLowerCase();
  if (named && ['critical', 'high', 'medium', 'low'].includes(named)) return named;
  // GitHub's bands for a CVSS-like score.
  const score = Number(at(result, 'properties', 'security-severity') ?? at(rule, 'properties', 'security-severity'));
  if (score > 0) return score >= 9 ? 'critical' : score >= 7 ? 'high' : score >= 4 ? 'medium' : 'low';
  return textField(result, 'level') ?? textField(field(rule, 'defaultConfiguration'), 'level') ?? 'warning';
}

function quoteFromContext(region: unknown, context: unknown): string | undefined {
  const text = at(context, 'snippet', 'text');
  const first = Number(field(context, 'startLine'));
  const start = Number(field(region, 'startLine'));
  if (typeof text !== 'string' || !(start >= first)) return undefined;
  return text
    .split(/\r?\n/)
    .slice(start - first, Number(field(region, 'endLine') ?? start) - first + 1)
    .join('\n');
}

function decode(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
