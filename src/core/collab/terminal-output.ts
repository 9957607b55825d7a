import type { ListingStyle } from '../findings/terminal-output';
import { count, formatPlace } from '../text/format';
import { oneLine } from '../text/plain';
import { wrap } from '../text/wrap';
import type { Analysis, DomainResult } from './analysis';
import {
  describeClash,
  describeCycle,
  describeNoImpact,
  describeOmission,
  describeOrder,
  describeStatuses,
  levelAfter,
  levelBefore,
} from './labels';
import { describeConsequence, describeRisk, effectiveRisk } from './risk';

const COLORS = { none: 'dim', low: 'blue', medium: 'yellow', high: 'magenta' } as const;
const LABEL_WIDTH = 10;

/** The analysis in at most `room` lines, none of which wraps. What does not fit is counted, and is in the report. */
export function listAnalysis(
  analysis: Analysis,
  { colors, width, pathOf = (file) => file }: ListingStyle,
  room = 26,
): string {
  const { title, domains, conflicts, omissions, cycles, isChecked } = analysis;
  const { level, factors } = effectiveRisk(analysis);
  const row = (label: string, text: string, paint = colors.bold): string =>
    paint(label.padEnd(LABEL_WIDTH)) + oneLine(text, width - LABEL_WIDTH);
  const rows = (label: string, text: string, paint = colors.bold): string[] =>
    wrap(oneLine(text, 2 * (width - LABEL_WIDTH) - 20), width - LABEL_WIDTH).map((line, i) =>
      row(i ? '' : label, line, paint),
    );

  const idWidth = Math.min(24, Math.max(LABEL_WIDTH - 2, ...domains.map(({ id }) => id.length)));
  const levelsOf = (domain: DomainResult): string =>
    domain.before === domain.level ? levelAfter(domain) : `${levelBefore(domain)} → ${levelAfter(domain)}`;
  const levelWidth = Math.max(...domains.map((domain) => levelsOf(domain).length));
  const domainRows = domains.map((domain) => [
    [
      colors.bold(oneLine(domain.id, idWidth).padEnd(idWidth)),
      colors[domain.level ? COLORS[domain.level] : 'red'](levelsOf(domain).padEnd(levelWidth)),
      oneLine(domain.summary || (domain.failures[0]?.reason ?? ''), Math.max(10, width - idWidth - levelWidth - 4)),
    ].join('  '),
  ]);
  const troubles = [
    ...conflicts.map((conflict) => {
      const { domains: pair, resource, place, accounts } = conflict;
      const where = place && ` (${formatPlace(pathOf(place.file), place.line ?? null)})`;
      const heading = `${pair.join(' and ')}${resource && ` over ${resource}`}${where ?? ''}`;
      return [row('Conflict', heading, colors.red), ...rows('', accounts[0]?.description ?? describeClash(conflict))];
    }),
    ...cycles.map((cycle) => rows('Cycle', describeCycle(cycle), colors.yellow)),
    ...omissions.map((omission) => rows('Omission?', describeOmission(omission), colors.yellow)),
    ...describeNoImpact(analysis).map((line) => rows('', line)),
  ];
  const facts = [
    ...(analysis.order.length ? [row('Order', describeOrder(analysis))] : []),
    ...(describeStatuses(domains) ? [row('Code', describeStatuses(domains))] : []),
    row(`Risk ${level}`, describeRisk(analysis)),
    ...rows('', describeConsequence(analysis), String),
    ...factors.map(({ name, level, reason }) => colors.dim(row('', `${name[0]} ${level}: ${reason}`, String))),
  ];

  const left = room - 1 - (isChecked ? facts.length : 0) - 3;
  const fit = (blocks: string[][], lines: number, what: string): string[] => {
    if (blocks.flat().length <= lines) return blocks.flat();
    const shown = blocks.filter((_, i) => blocks.slice(0, i + 1).flat().length < lines);
    return [...shown.flat(), colors.dim(`and ${count(blocks.length - shown.length, `more ${what}`)} in the report`)];
  };
  const top = fit(domainRows, Math.max(left >> 1, left - troubles.flat().length), 'domain');
  return [[colors.bold(oneLine(title, width))], top, fit(troubles, left - top.length, 'point'), isChecked ? facts : []]
    .flatMap((block) => (block.length ? block.join('\n') : []))
    .join('\n\n');
}
