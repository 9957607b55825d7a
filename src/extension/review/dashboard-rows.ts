import { snippetOf } from '../../core/findings/exchange/export';
import { dedent, describeReport, describeRule, verdictsOf } from '../../core/findings/explanation';
import { suggestionDiff } from '../../core/findings/suggestion';
import { deviationOf, joinedReports, tagsOf, type FindingView } from '../../core/findings/view';
import { actionsOf } from '../findings/labels';
import type { FindingDetail, FindingRow } from './dashboard-messages';

export function rowOf(finding: FindingView): FindingRow {
  const { id, title, severity, level, status, file, line, category, dimensions, stored } = finding;
  return {
    id,
    title,
    severity,
    tier: finding.tier,
    level,
    status,
    file,
    line,
    category,
    dimensions,
    tags: tagsOf(finding),
    hasDeepDive: stored.deepDive !== undefined,
    isInRevision: !!finding.revision,
  };
}

export function detailOf(finding: FindingView): FindingDetail {
  const { id, description, impact, recommendation, stored } = finding;
  const evidence = stored.challenge?.evidence?.anchor;
  return {
    id,
    description,
    impact,
    recommendation,
    code: dedent(snippetOf(finding)),
    expected: deviationOf(stored)?.expected,
    actual: deviationOf(stored)?.actual,
    verdicts: verdictsOf(finding),
    evidence:
      evidence?.kind === 'located'
        ? { file: evidence.file, line: evidence.range.start, code: dedent(evidence.text) }
        : undefined,
    rule: describeRule(finding),
    actions: actionsOf(finding),
    edit: suggestionDiff(finding),
    proof: stored.proof,
    joined: joinedReports(stored).map(describeReport),
    reports: stored.reports.map(({ dimension, severity, agent, model, origin }) => ({
      dimension,
      severity,
      by: agent ? `${agent}${model ? ` (${model})` : ''}` : `an ${origin}`,
    })),
    deepDive: stored.deepDive,
  };
}
