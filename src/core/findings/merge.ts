import { firstFree, groupBy } from '../collections';
import { distance, squash, type LineRange } from '../text/lines';
import { cluster } from './cluster';
import type { Anchor, Finding, Report } from './finding';
import { compareSeverity } from './severity';
import { rangeOf, type FindingView } from './view';
import { similarity, wordReader } from './wording';

// How alike two reports must read to be one problem. The better their places agree, the less it takes.
const SAME_LINES = 0.2;
const WORDING_ALONE = 0.26;
const NEARBY = 0.35;
const NEARBY_LINES = 5;
/** An unchecked line is often off by a few. */
const CLAIM_SLACK = 10;
const SAME_CATEGORY_BONUS = 0.05;

export interface Located {
  report: Report;
  anchor: Anchor;
}

interface Item {
  report: Report;
  file: string | null;
  range?: LineRange;
  /** Either the finding that already holds this report, or where the new report was located. */
  known?: FindingView;
  anchor?: Anchor;
  words?: { all: Set<string>; beyondCode: Set<string> };
}

/**
 * Joins new reports with each other and with the known findings. Returns the findings that are new or gained a report.
 * A report that is already held is passed over, so merging the same reports again changes nothing.
 */
export function merge(known: FindingView[], incoming: Located[]): Finding[] {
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

  const byText = groupBy(fresh, ({ anchor }) => (anchor?.kind === 'located' ? squash(anchor.text) : ''));
  const groups = [...known.map((finding) => itemsOf(finding, byText)), ...fresh.map((item) => [item])];
  const affinity = affinityWith(wordReader());
  const byFile = groupBy(groups, ([item]) => item!.file);
  const fileless = byFile.get(null) ?? [];
  byFile.delete(null);
  const placed = [...byFile.values()].flatMap((inFile) => cluster(inFile, pairsOf(inFile, []), affinity));
  const clusters = cluster([...placed, ...fileless], pairsOf(fileless, placed), affinity);

  const ids = new Set(known.map(({ id }) => id));
  return clusters.filter((items) => items.some((item) => !item.known)).map((items) => findingOf(items, ids));
}

function itemsOf(known: FindingView, byText: Map<string, Item[]>): Item[] {
  const { anchor, reports } = known.stored;
  // Code that left its file shows up again when a new report quotes the very same lines.
  const isLost = anchor.kind === 'located' && (known.location === 'changed' || known.location === 'gone');
  const moved = isLost ? byText.get(squash(anchor.text))?.[0] : undefined;
  return reports.map((report) => ({
    report,
    known,
    file: moved?.file ?? known.file,
    range: moved?.range ?? rangeOf(known),
  }));
}

/** Every pair within `groups`, and between them and `others`, that has something new in it. */
function* pairsOf(groups: Item[][], others: Item[][]): Iterable<[Item[], Item[]]> {
  const isNew = (items: Item[]): boolean => items.every((item) => !item.known);
  const settled = groups.filter((group) => !isNew(group));
  const fresh = groups.filter(isNew);
  for (const [i, group] of fresh.entries())
    for (const other of [...settled, ...others, ...fresh.slice(0, i)]) yield [other, group];
  for (const other of others.filter(isNew)) for (const group of settled) yield [group, other];
}

function affinityWith(wordsOf: (text: string) => Set<string>): (a: Item, b: Item) => number {
  const read = (item: Item): NonNullable<Item['words']> => {
    if (item.words) return item.words;
    const { title, description, quote } = item.report;
    const all = wordsOf(`${title}\n${description}`);
    const code = wordsOf(quote);
    return (item.words = { all, beyondCode: new Set([...all].filter((word) => !code.has(word))) });
  };

  return (a, b) => {
    const needed = likenessNeeded(a, b);
    if (needed === Infinity) return -Infinity;
    if (!a.range || !b.range) return similarity(read(a).all, read(b).all) - needed;
    // Any two remarks on one line name the same identifiers, so those say nothing about the problem.
    const bonus = a.report.category && a.report.category === b.report.category ? SAME_CATEGORY_BONUS : 0;
    return similarity(read(a).beyondCode, read(b).beyondCode) + bonus - needed;
  };
}

function likenessNeeded(a: Item, b: Item): number {
  if (a.known && b.known) return Infinity;
  if (a.report.reviewer === b.report.reviewer) return Infinity;
  if (a.file === null || b.file === null) return WORDING_ALONE;
  if (a.file !== b.file) return Infinity;
  if (a.range && b.range) {
    const apart = distance(a.range, b.range);
    return apart === 0 ? SAME_LINES : apart <= NEARBY_LINES ? NEARBY : Infinity;
  }
  const [lineA, lineB] = [a, b].map((item) => item.range?.start ?? item.report.claimedLine);
  return lineA && lineB && Math.abs(lineA - lineB) > CLAIM_SLACK ? Infinity : WORDING_ALONE;
}

function findingOf(items: Item[], ids: Set<string>): Finding {
  const known = items.find((item) => item.known)?.known;
  const fresh = items
    .filter((item) => !item.known)
    .sort((a, b) => compareSeverity(a.report.severity, b.report.severity));
  // The words and the quote that are shown should belong to the line that is shown.
  const lead = fresh.find(({ range }) => range) ?? fresh.find(({ file }) => file) ?? fresh[0]!;
  const reports = [lead, ...fresh.filter((item) => item !== lead)].map(({ report }) => report);
  if (!known) {
    const id = firstFree(lead.report.id, (name) => ids.has(name));
    ids.add(id);
    return { id, reports, anchor: lead.anchor! };
  }

  const { stored } = known;
  const hasPlace = known.location === 'exact' || known.location === 'fuzzy';
  const isBetterPlaced = lead.range !== undefined || (known.file === null && lead.file !== null);
  const reported = {
    ...stored,
    reports: [...stored.reports, ...reports],
    anchor: !hasPlace && isBetterPlaced ? lead.anchor! : stored.anchor,
  };
  // An import may be old, but a reviewer who sees the problem today overrules what closed or softened it.
  if (reports.every(({ origin }) => origin === 'import')) return reported;
  const isSoftened = stored.deepDive && compareSeverity(fresh[0]!.report.severity, known.originalSeverity) < 0;
  return {
    ...reported,
    resolution: undefined,
    challenge: stored.challenge?.verdict === 'refuted' ? undefined : stored.challenge,
    deepDive: isSoftened ? undefined : stored.deepDive,
  };
}
