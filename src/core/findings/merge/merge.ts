import { groupBy } from '../../collections';
import { squash } from '../../text/lines';
import type { Anchor, Finding, Report } from '../finding';
import { compareSeverity } from '../severity';
import { rangeOf, type FindingView } from '../view';
import { cluster } from './cluster';
import { likelyPairs } from './likely-pairs';
import { Likeness, type ComparedReport } from './likeness';

/** When this many lists speak of one file, someone kept the reviewers apart, and each list is one reviewer's. */
const LISTS_OF_ONE_VOICE = 3;

export interface Located {
  report: Report;
  anchor: Anchor;
}

interface Item extends ComparedReport {
  /** Where a new report was located. */
  anchor?: Anchor;
}

/**
 * Joins new reports with each other and with the known findings. Returns the findings that are new or gained a report.
 * A report that is already held is passed over, so merging the same reports again changes nothing.
 */
export function merge(known: FindingView[], incoming: Located[], likeness = new Likeness()): Finding[] {
  const held = new Set(known.flatMap(({ stored }) => stored.reports.map(({ key }) => key)));
  const fresh = incoming
    .filter(({ report }) => !held.has(report.key) && held.add(report.key))
    .map(({ report, anchor }): Item => ({
      report,
      anchor,
      file: anchor.file,
      range: anchor.kind === 'located' ? anchor.range : undefined,
    }));
  if (!fresh.length) return [];
  for (const inFile of groupBy(fresh, ({ file }) => file).values()) {
    const lists = new Set(inFile.map(({ report }) => report.reviewer));
    for (const item of inFile) item.isOneVoice = lists.size >= LISTS_OF_ONE_VOICE;
  }

  const byText = groupBy(fresh, ({ anchor }) => (anchor?.kind === 'located' ? squash(anchor.text) : ''));
  const groups = [...known.map((finding) => itemsOf(finding, byText)), ...fresh.map((item) => [item])];
  const byFile = groupBy(groups, ([item]) => item!.file);
  const fileless = byFile.get(null) ?? [];
  byFile.delete(null);
  const placed = [...byFile.values()].flatMap((inFile) => join(inFile, [[inFile.filter(isNew), inFile]], likeness));
  const all = [...placed, ...fileless];
  const clusters = join(
    all,
    [
      [fileless.filter(isNew), all],
      [placed.filter(isNew), fileless.filter((group) => !isNew(group))],
    ],
    likeness,
  );

  const freeId = idGiver(known.map(({ id }) => id));
  return clusters.filter((items) => items.some((item) => !item.known)).map((items) => findingOf(items, freeId));
}

function isNew(items: Item[]): boolean {
  return items.every((item) => !item.known);
}

/** Each search names the groups that look for company, and those among which they look. */
function join(groups: Item[][], searches: [Item[][], Item[][]][], likeness: Likeness): Item[][] {
  const wordsOf = (group: Item[]): Set<string> =>
    group.length === 1 ? likeness.wordsOf(group[0]!) : new Set(group.flatMap((item) => [...likeness.wordsOf(item)]));
  const pairs = searches.flatMap(([subjects, among]) => [
    ...likelyPairs(subjects, among, wordsOf, (a, b) => likeness.mayJoin(a[0]!, b[0]!)),
  ]);
  if (!pairs.length) return groups;
  return cluster(groups, pairs, (a, b) => (a.known && b.known ? -Infinity : likeness.affinity(a, b)));
}

/** Other tools count from 1 in every file, so an id that is taken gets a number. */
function idGiver(existing: string[]): (wanted: string) => string {
  const taken = new Set(existing);
  const counts = new Map<string, number>();
  return (wanted) => {
    let id = wanted;
    while (taken.has(id)) {
      counts.set(wanted, (counts.get(wanted) ?? 1) + 1);
      id = `${wanted}-${counts.get(wanted)}`;
    }
    taken.add(id);
    return id;
  };
}

function itemsOf(known: FindingView, byText: Map<string, Item[]>): Item[] {
  const { anchor, reports } = known.stored;
  // Code that left its file shows up again when a new report quotes the very same lines.
  const isLost = anchor.kind === 'located' && (known.location === 'changed' || known.location === 'gone');
  const sightings = (isLost && byText.get(squash(anchor.text))) || [];
  const moved = sightings.find(({ file }) => file === known.file) ?? sightings[0];
  return reports.map((report) => ({
    report,
    known,
    file: moved?.file ?? known.file,
    range: moved?.range ?? rangeOf(known),
  }));
}

function findingOf(items: Item[], freeId: (wanted: string) => string): Finding {
  const known = items.find((item) => item.known)?.known;
  const fresh = items
    .filter((item) => !item.known)
    .sort((a, b) => compareSeverity(a.report.severity, b.report.severity));
  // The words and the quote that are shown should belong to the line that is shown.
  const lead = fresh.find(({ range }) => range) ?? fresh.find(({ file }) => file) ?? fresh[0]!;
  const reports = [lead, ...fresh.filter((item) => item !== lead)].map(({ report }) => report);
  if (!known) return { id: freeId(lead.report.id), reports, anchor: lead.anchor! };

  const { stored } = known;
  const hasPlace = ['exact', 'fuzzy', 'tool-line'].includes(known.location);
  const isBetterPlaced = lead.range !== undefined || (known.file === null && lead.file !== null);
  const reported = {
    ...stored,
    reports: [...stored.reports, ...reports],
    anchor: !hasPlace && isBetterPlaced ? lead.anchor! : stored.anchor,
  };
  // An import may be old, but a reviewer who sees the problem today overrules what closed or softened it.
  if (reports.every(({ origin }) => origin === 'import')) return reported;
  const isGraver = compareSeverity(fresh[0]!.report.severity, known.originalSeverity) < 0;
  // Which reviewer finished first must not decide whose words are shown.
  const takesLead = isGraver && lead.range && !stored.challenge && !known.level;
  return {
    ...reported,
    ...(takesLead && { reports: [...reports, ...stored.reports], anchor: lead.anchor! }),
    resolution: undefined,
    challenge: stored.challenge?.verdict === 'refuted' || isGraver ? undefined : stored.challenge,
    deepDive: isGraver ? undefined : stored.deepDive,
  };
}
