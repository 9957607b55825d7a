import path from 'node:path';
import { FileError, type Problem } from '../../errors';
import { field, isObject, keywordField, listField, textField } from '../../store/json';
import { digest } from '../../text/digest';
import { squash, type LineRange } from '../../text/lines';
import { oneLine } from '../../text/plain';
import type { Report } from '../finding';
import { MIXED_LIST } from '../merge/likeness';
import type { Severity } from '../severity';
import { sarifLists } from './sarif-reader';

const MAX_FINDINGS = 20_000;

const SEVERITY_WORDS: Record<Severity, string[]> = {
  critical: ['critical', 'blocker', 'p0', '严重'],
  high: ['high', 'error', 'major', 'important', 'must-fix', 'p1', '高'],
  medium: ['medium', 'warning', 'moderate', 'p2', '中'],
  low: ['low', 'note', 'none', 'info', 'informational', 'minor', 'nit', 'trivial', 'suggestion', 'p3', '低'],
};

/** A finding of another tool, not yet located. */
export interface ForeignFinding {
  report: Report;
  base: string;
  /** The same for all findings of one list or SARIF run. */
  list: string;
  /** The lines that an analyser computed. An agent's line is only a claim, and is not here. */
  toolLines?: LineRange;
  closed?: { as: 'fixed' | 'dismissed'; reason: string };
}

/** Findings with CCW's field names. */
export interface FindingList {
  dimension?: string;
  findings: unknown[];
  /** For SARIF: the lines of each finding. */
  regions?: (LineRange | undefined)[];
}

/** Reads a CCW dimension file, a CCW fix export or SARIF. A finding that makes no sense is named; the rest are read. */
export function readForeignFindings(
  file: string,
  json: unknown,
  base = '',
): { entries: ForeignFinding[]; problems: Problem[] } {
  const lists = field(json, 'runs') ? sarifLists(file, json) : ccwLists(file, json);
  if (lists.flatMap((list) => list.findings).length > MAX_FINDINGS)
    throw new FileError(file, `holds more than the limit of ${MAX_FINDINGS} findings`);
  const entries: ForeignFinding[] = [];
  const problems: Problem[] = [];
  for (const [position, list] of lists.entries()) {
    const voice = digest(path.posix.basename(file), String(position), JSON.stringify(list.findings));
    for (const [index, finding] of list.findings.entries()) {
      const entry = entryOf(finding, voice, list.dimension, base);
      if (typeof entry === 'string')
        problems.push({ file, message: `finding ${textField(finding, 'id') ?? index + 1} ${entry}` });
      else entries.push({ ...entry, list: voice, toolLines: list.regions?.[index] });
    }
  }
  return { entries, problems };
}

function ccwLists(file: string, json: unknown): FindingList[] {
  const roots: unknown[] = Array.isArray(json) ? json : [json];
  const byFolder = /(?:^|\/)dimensions\/([^/]+)\.json$/i.exec(file)?.[1];
  if (roots.length && roots.every((root) => Array.isArray(field(root, 'findings')))) {
    return roots.map((root) => ({
      dimension: textField(root, 'dimension') ?? byFolder,
      findings: listField(root, 'findings'),
    }));
  }
  if (
    Array.isArray(json) &&
    (!json.length || json.some((item) => field(item, 'title', 'description', 'message', 'text')))
  )
    return [{ dimension: byFolder, findings: json }];
  throw new FileError(
    file,
    'is not a CCW dimension file, a fix export or SARIF: it has no list named "findings" or "runs"',
  );
}

/** The entry, or what is wrong with the finding. */
function entryOf(
  finding: unknown,
  voice: string,
  listDimension: string | undefined,
  base: string,
): Omit<ForeignFinding, 'list'> | string {
  if (!isObject(finding)) return 'is not an object';
  const description = textField(finding, 'description', 'message', 'text') ?? '';
  const title = oneLine(textField(finding, 'title') ?? oneLine(description, 100));
  if (!title) return 'has neither a title nor a description';
  const word = keywordField(finding, 'severity') ?? 'medium';
  const severity = (Object.keys(SEVERITY_WORDS) as Severity[]).find((level) => SEVERITY_WORDS[level].includes(word));
  if (!severity) return `has the severity "${oneLine(word, 40)}"; expected critical, high, medium or low`;

  const dimension = oneLine(textField(finding, 'dimension') ?? listDimension ?? 'imported', 60).toLowerCase();
  const claimedFile = textField(finding, 'file', 'path', 'file_path');
  const claimedLine =
    Number(/^(?:L|lines? )?(\d{1,9})(?!\d)/i.exec(textField(finding, 'line', 'line_number') ?? '')?.[1]) || undefined;
  const ownId = textField(finding, 'id');
  const quote = textField(finding, 'snippet', 'code_context', 'code_snippet') ?? '';
  const tool = textField(finding, 'reviewer', 'tool');
  const place = [base, claimedFile ?? '', String(claimedLine)];
  const wording = [title, description, quote].map((text) => squash(text.normalize()));
  const key = digest(ownId ?? '', tool ?? '', dimension, severity, ...wording, ...place);
  const report: Report = {
    id: oneLine(ownId ?? `imp-${key.slice(0, 6)}`, 200),
    key,
    reviewer: tool ? `${voice}/${dimension}/${tool}` : `${MIXED_LIST}${voice}/${dimension}`,
    origin: 'import',
    dimension,
    title,
    severity,
    category: keywordField(finding, 'category') ?? '',
    description,
    recommendation: textField(finding, 'recommendation', 'recommendations') ?? '',
    impact: textField(finding, 'impact') ?? '',
    quote,
    claimedFile,
    claimedLine,
  };
  const status = keywordField(finding, 'status');
  if (status === 'resolved' || status === 'fixed')
    return { report, base, closed: { as: 'fixed', reason: 'Its own file lists it as resolved.' } };
  if (status === 'dismissed')
    return { report, base, closed: { as: 'dismissed', reason: textField(finding, 'dismissal_reason') ?? '' } };
  return { report, base };
}
