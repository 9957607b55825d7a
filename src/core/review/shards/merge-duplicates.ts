import { groupBy, unique } from '../../collections';
import { cluster } from '../../findings/merge/cluster';
import { likelyPairs } from '../../findings/merge/likely-pairs';
import { Likeness, type ComparedReport } from '../../findings/merge/likeness';
import { compareSeverity } from '../../findings/severity';
import { bySeverity, isPressing, isUnresolved, rangeOf, type FindingView } from '../../findings/view';

interface Item extends ComparedReport {
  shard: number;
  finding: FindingView;
}

/** Makes one finding of those that several shards reported. What one shard kept apart stays apart. */
export function mergeTwins(shards: FindingView[][]): FindingView[] {
  const likeness = new Likeness();
  // Shards that ran in one clone share its store, so two can hold the very same finding. The later has more reports.
  const distinct = new Map(
    shards
      .flatMap((findings, shard) => findings.map((finding) => ({ shard, finding })))
      .sort((a, b) => a.finding.stored.reports.length - b.finding.stored.reports.length)
      .map((held) => [held.finding.stored.reports[0]!.key, held]),
  );
  const groups = [...distinct.values()].map(({ shard, finding }) =>
    finding.stored.reports.map((report): Item => ({
      report,
      file: finding.file,
      range: rangeOf(finding),
      shard,
      finding,
    })),
  );
  const wordsOf = (group: Item[]): Set<string> => new Set(group.flatMap((item) => [...likeness.wordsOf(item)]));
  const mayJoin = ([a]: Item[], [b]: Item[]): boolean => a!.shard !== b!.shard && likeness.mayJoin(a!, b!);
  const pairs = [...groupBy(groups, ([item]) => item!.file)].flatMap(([file, inFile]) => [
    ...likelyPairs(inFile, file === null ? groups : inFile, wordsOf, mayJoin),
  ]);
  return cluster(groups, pairs, (a, b) => (a.shard === b.shard ? -Infinity : likeness.affinity(a, b)))
    .map((items) => asOne(unique(items.map(({ finding }) => finding))))
    .sort(bySeverity);
}

/** The gravest speaks for all, so that one shard's refutation cannot take another's finding out of the gate. */
function asOne(twins: FindingView[]): FindingView {
  const ranked = twins.toSorted((a, b) => Number(isUnresolved(b)) - Number(isUnresolved(a)) || bySeverity(a, b));
  const lead = ranked[0]!;
  return {
    ...lead,
    tier: ranked.some(isPressing) ? 'now' : lead.tier,
    originalSeverity: ranked.map(({ originalSeverity }) => originalSeverity).sort(compareSeverity)[0]!,
    dimensions: unique(ranked.flatMap(({ dimensions }) => dimensions)),
    sources: unique(ranked.flatMap(({ sources }) => sources)),
    stored: { ...lead.stored, reports: ranked.flatMap(({ stored }) => stored.reports) },
  };
}
