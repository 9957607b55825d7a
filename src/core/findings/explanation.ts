import path from 'node:path';
import { capitalize, formatPlace } from '../text/format';
import { code, codeBlock, inline, list, paragraphs, prose } from '../text/markdown';
import type { DeepDive } from './deep-dive';
import type { Report } from './finding';
import { describeProof, PROOF_LABELS } from './proof-labels';
import { suggestionDiff } from './suggestion';
import { deviationOf, joinedReports, LOCATION_NOTES, type FindingView } from './view';

function labelled(label: string, text: string | null | undefined): string | false {
  return !!text?.trim() && `**${label}** ${prose(text)}`;
}

function quoteBlock({ quote, file, stored: { anchor } }: FindingView): string | false {
  const text = anchor.kind === 'located' ? anchor.text : quote;
  return !!text.trim() && codeBlock(dedent(text), path.posix.extname(file ?? ''));
}

export function dedent(text: string): string {
  const lines = text.split('\n');
  const indent = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return lines.map((line) => line.slice(indent)).join('\n');
}

/** What has been said about a finding since it was reported, as label and plain text. */
export function verdictsOf(finding: FindingView): [string, string][] {
  const { stored, status, level, severity, originalSeverity, location } = finding;
  const { challenge, deepDive, dismissal, resolution } = stored;
  const note = status === 'fixed' ? undefined : LOCATION_NOTES[location];
  const claimed = stored.anchor.kind === 'unlocated' && stored.reports[0]!.claimedLine;
  const verdicts: ([string, string] | false | undefined)[] = [
    dismissal &&
      status === 'dismissed' && [
        level === 'must-fix' ? 'Waived.' : 'Dismissed.',
        dismissal.reason || 'No reason was given.',
      ],
    status === 'fixed' && ['Fixed.', resolution?.reason ?? ''],
    !!note && [
      status === 'outdated' ? 'Outdated.' : 'Location.',
      claimed ? `${note} The reviewer said line ${claimed}.` : note,
    ],
    severity !== originalSeverity && [
      `Reassessed from ${originalSeverity} to ${severity}.`,
      deepDive?.severity_change_reason ?? challenge?.lowered?.reason ?? '',
    ],
    stored.proof && [PROOF_LABELS[stored.proof.status], describeProof(stored.proof)],
    !!challenge?.correction && ['Correction.', challenge.correction],
    challenge && [
      challenge.verdict === 'unchecked' ? 'Unchecked.' : `${capitalize(challenge.verdict)} by a second agent.`,
      challenge.reason,
    ],
  ];
  return verdicts.filter((verdict) => !!verdict);
}

export function describeReport({ title, description, dimension, severity, place }: Report): string {
  return `${title} (${[dimension, severity, place].filter(Boolean).join(', ')})${description && description !== title ? `: ${description}` : ''}`;
}

/** The team's rule that it rests on, with where that is written. */
export function describeRule({ stored }: FindingView): string | undefined {
  const rule = stored.reports.find((report) => report.rule)?.rule;
  return (
    rule && `“${rule.quote}” (${rule.file ? formatPlace(rule.file, rule.line ?? null) : 'not found in the rule files'})`
  );
}

/** Markdown in which agents' words stay text. */
export function explain(finding: FindingView, { withQuote }: { withQuote: boolean }): string {
  const evidence = finding.stored.challenge?.evidence;
  const deviation = deviationOf(finding.stored);
  const others = joinedReports(finding.stored);
  const [rule, edit] = [describeRule(finding), suggestionDiff(finding)];
  return paragraphs(
    prose(finding.description),
    withQuote && quoteBlock(finding),
    labelled('Expected.', deviation?.expected),
    labelled('Actual.', deviation?.actual),
    labelled('Rule.', rule),
    labelled('Impact.', finding.impact),
    labelled('Fix.', finding.recommendation),
    edit && codeBlock(edit, 'diff'),
    ...verdictsOf(finding).map(([label, text]) => `**${label}** ${prose(text)}`),
    evidence?.anchor.kind === 'located' &&
      `${code(formatPlace(evidence.anchor.file, evidence.anchor.range.start))}\n\n${codeBlock(dedent(evidence.anchor.text))}`,
    others.length > 0 && `**Also reported as**\n\n${list(others.map((report) => inline(describeReport(report))))}`,
  );
}

export function explainDeepDive({
  root_cause: cause,
  remediation_plan: plan,
  impact_assessment: impact,
  confidence_score,
}: DeepDive): string {
  const steps = plan.steps.map(({ action, files, commands, validation }, i) => {
    const extras = [...files, ...commands].map(code).join(', ');
    return `${i + 1}. ${inline(action)}${extras && ` (${extras})`}${validation && ` Check: ${inline(validation)}`}`;
  });
  return paragraphs(
    labelled('Root cause.', cause.summary),
    prose(cause.details),
    labelled('Reach.', cause.affected_scope),
    labelled('Same fault elsewhere.', cause.similar_patterns.join('; ')),
    labelled('Remediation.', plan.approach),
    steps.join('\n'),
    labelled('Rollback.', plan.rollback_strategy),
    labelled('Tests to add.', impact.tests_required.join('; ')),
    labelled('Deployment.', impact.deployment_notes),
    [
      `Confidence ${Math.round(confidence_score * 100)}%`,
      `${plan.risk_level} risk`,
      ...(plan.estimated_effort ? [inline(plan.estimated_effort)] : []),
      ...(impact.breaking_changes ? ['a breaking change'] : []),
    ].join(' · '),
  );
}
