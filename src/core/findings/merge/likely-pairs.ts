import { cached } from '../../collections';

const NEIGHBOURS = 30;

/**
 * For each subject, the few of `all` that share the most words with it and that `mayJoin` allows. Weighing every pair
 * in full would take minutes for thousands of reports.
 */
export function* likelyPairs<T>(
  subjects: T[],
  all: T[],
  wordsOf: (item: T) => Set<string>,
  mayJoin: (a: T, b: T) => boolean,
): Iterable<[T, T]> {
  if (!subjects.length) return;
  if (all.length <= NEIGHBOURS) {
    for (const subject of subjects)
      for (const other of all) if (other !== subject && mayJoin(subject, other)) yield [other, subject];
    return;
  }

  const holders = new Map<string, number[]>();
  const norms = Float64Array.from(all, (item, at) => {
    const words = wordsOf(item);
    for (const word of words) cached(holders, word, () => []).push(at);
    return Math.sqrt(words.size);
  });

  const shared = new Uint16Array(all.length);
  for (const subject of subjects) {
    shared.fill(0);
    for (const word of wordsOf(subject)) for (const at of holders.get(word) ?? []) shared[at]!++;
    const best: { other: T; score: number }[] = [];
    let bar = 0;
    for (let at = 0; at < all.length; at++) {
      const score = shared[at]! / norms[at]!;
      const other = all[at]!;
      if (!(score > bar) || other === subject || !mayJoin(subject, other)) continue;
      best.splice(best.findLastIndex((entry) => entry.score >= score) + 1, 0, { other, score });
      if (best.length > NEIGHBOURS) bar = best.pop()!.score;
    }
    for (const { other } of best) yield [other, subject];
  }
}
