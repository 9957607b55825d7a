import { deviationOf, isUnresolved, type FindingView } from '../findings/view';
import { rewrite, withAddition } from '../knowledge/rewrite';
import { formatPlace } from '../text/format';
import { code, inline, list, paragraphs, table } from '../text/markdown';
import { roundsOf } from './deviations';
import { ADDED_NOTE, nameOfRow, UNREQUESTED_NAMES } from './labels';
import { wordsFor, type Words } from './report-labels';
import { ROUND_TRAITS, ROUNDS, type Round } from './rounds';
import type { VerificationView } from './verification-view';

export const REPORT_NAME = 'impl-verify-findings.md';

/** ECW's hook takes any line with a pipe and this word, and no `[FIXED]`, for an open finding. */
const text = (words: string): string =>
  inline(words.replace(/\[(fixed)\]/gi, '($1)')).replace(/must-fix/gi, (word) => word.replace('-', ' '));
const placeOf = ({ file, line }: { file: string | null; line: number | null }): string =>
  file === null ? '–' : text(`\`${formatPlace(file, line)}\``);

/** Writes this verification's part of the file, and keeps whatever else it holds. */
export async function writeVerificationReport(root: string, view: VerificationView): Promise<void> {
  const { id, report } = view.verification;
  if (!report) return;
  const [start, end] = [`<!-- plumbline:${id} -->`, `<!-- /plumbline:${id} -->`];
  const own = paragraphs(start, render(view, wordsFor(report.isChinese)), end);
  await rewrite(root, report.file, (existing) => {
    const [from, to] = [existing.indexOf(start), existing.lastIndexOf(end)];
    if (from === -1 || to < from) return withAddition(existing, `${own}\n`);
    return existing.slice(0, from) + own + existing.slice(to + end.length);
  });
}

export function nextStepOf({ outcome, mustFix, requirements, verification }: VerificationView): keyof Words['steps'] {
  if (outcome === 'passed') return ['P0', 'P1', 'P2'].includes(verification.depth) ? 'impact' : 'done';
  if (outcome === 'incomplete') return 'resume';
  return !mustFix.length && requirements.some(({ state }) => state === 'needs-ruling') ? 'rule' : 'fix';
}

function render(view: VerificationView, words: Words): string {
  const { verification, findings, requirements, leftOut, unrequested } = view;
  const named = (name: string): string => words.names[name] ?? name;
  const listed = new Set(verification.passes.flatMap(({ rounds }) => rounds.flatMap((round) => round.findings)));
  const others = findings.filter(({ id }) => !listed.has(id));
  const passes = verification.passes.flatMap(({ at, rounds, mustFix }, i) => [
    `## ${words.pass(i + 1)} (${at.slice(0, 16).replace('T', ' ')} UTC)`,
    ...rounds.flatMap(({ round, files, findings: ids }) => [
      `### Impl-Verify Round ${round} — ${ROUND_TRAITS[round].dimension}`,
      `${words.rounds[round]}. ${words.scope(files)}`,
      findingTable(
        findings.filter(({ id }) => ids.includes(id)),
        words,
      ),
      words.found(ids.length),
    ]),
    words.left(mustFix),
  ]);
  const requirementRows = requirements.map((row) => [
    text(row.id),
    text(row.text),
    named(nameOfRow(row)),
    row.evidence.map(placeOf).join(', '),
    `${row.origin === 'added' ? `${named(ADDED_NOTE)} ` : ''}${text(row.ruling?.reason || row.reason)}`,
  ]);
  const leftOutRows = leftOut.map(({ text: passage, file = null, line = null, reason }) => [
    text(passage),
    placeOf({ file, line }),
    text(reason),
  ]);
  const unrequestedRows = unrequested.map((row) => [
    row.id,
    text(`${row.title}. ${row.description}`),
    placeOf(row),
    `${named(UNREQUESTED_NAMES[row.state])}${row.ruling?.reason ? `: ${text(row.ruling.reason)}` : ''}`,
  ]);
  return paragraphs(
    `# ${words.title}: ${text(verification.title)}`,
    ...passes,
    others.length > 0 && `## ${words.others}\n\n${findingTable(others, words)}`,
    requirements.length > 0 && `## ${words.requirements}\n\n${table(words.requirementColumns, requirementRows)}`,
    leftOut.length > 0 && `## ${words.leftOut}\n\n${table(words.leftOutColumns, leftOutRows)}`,
    unrequested.length > 0 && `## ${words.unrequested}\n\n${table(words.unrequestedColumns, unrequestedRows)}`,
    `## ${words.summary}`,
    summaryOf(view, words),
  );
}

function findingTable(findings: FindingView[], words: Words): string | false {
  const rows = findings.map((finding) => {
    const { id, title, description, recommendation, category, status, level, stored } = finding;
    const { expected, actual, basis, round } = deviationOf(stored)!;
    const told = [
      [words.expected, expected],
      [words.actual, actual],
      [words.fix, recommendation],
    ].flatMap(([label, said]) => (said ? `**${label}:** ${text(said)}` : []));
    const severity =
      status === 'fixed'
        ? `${level} [FIXED]`
        : status === 'dismissed'
          ? `[WAIVED] ${text(stored.dismissal!.reason)}`
          : level!;
    const reference = basis ? text(basis) : words.rounds[round as Round];
    return [
      code(id),
      text(category),
      reference,
      placeOf(finding),
      [`**${text(title)}**`, text(description), ...told].join(' '),
      severity,
    ];
  });
  return rows.length > 0 && table(words.findingColumns, rows);
}

function summaryOf(view: VerificationView, words: Words): string {
  const { verification, outcome, findings } = view;
  const { depth, rounds, skipped, stopped, warnings } = verification;
  const fixes = ROUNDS.flatMap((round) => {
    const fixed = findings.filter((finding) => finding.status === 'fixed' && roundsOf(finding)[0] === round).length;
    return fixed ? `${words.rounds[round]} ${fixed}` : [];
  });
  const waived = findings.filter(({ status, level }) => status === 'dismissed' && level === 'must-fix');
  const cautions = [
    ...warnings,
    ...rounds.flatMap(({ round, state, note }) => (state === 'incomplete' ? `Round ${round}: ${note}` : [])),
  ];
  const nested = (items: string[]): string => items.map((item) => `\n  - ${item}`).join('');
  const facts: [string, string | number | false][] = [
    [
      words.result,
      [`**${words.outcomes[outcome]}**`, skipped && text(skipped), stopped && text(words.stops[stopped])]
        .filter(Boolean)
        .join('. '),
    ],
    [words.risk, depth],
    [words.roundsRun, rounds.flatMap(({ round, state }) => (state === 'done' ? round : [])).join(', ') || words.none],
    [words.fixes, fixes.join(', ') || words.none],
    [words.suggestions, findings.filter((finding) => finding.level === 'suggestion' && isUnresolved(finding)).length],
    [
      words.waived,
      waived.length > 0 &&
        nested(waived.map(({ title, stored }) => `${text(title)}: ${text(stored.dismissal!.reason)}`)),
    ],
    [words.warnings, cautions.length > 0 && nested(cautions.map(text))],
    [words.next, words.steps[nextStepOf(view)]],
  ];
  return list(facts.flatMap(([label, value]) => (value === false ? [] : `${label}: ${value}`.replace(': \n', ':\n'))));
}
