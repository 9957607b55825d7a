interface Link<T> {
  a: T[];
  b: T[];
  score: number;
}

/**
 * Average-link clustering. `affinity` is zero or more for two items that belong together, and -Infinity for two that
 * must stay apart. Only groups that `pairs` connects can ever join.
 */
export function cluster<T>(groups: T[][], pairs: Iterable<[T[], T[]]>, affinity: (a: T, b: T) => number): T[][] {
  const scoreOf = (a: T[], b: T[]): number => {
    let total = 0;
    for (const x of a) for (const y of b) if ((total += affinity(x, y)) === -Infinity) return total;
    return total / (a.length * b.length);
  };

  const alive = new Set(groups);
  let links: Link<T>[] = [];
  for (const [a, b] of pairs) {
    const score = scoreOf(a, b);
    if (score >= 0) links.push({ a, b, score });
  }
  while (links.length) {
    const { a, b } = links.reduce((best, link) => (link.score > best.score ? link : best));
    const joined = [...a, ...b];
    alive.delete(a);
    alive.delete(b);
    // An average reaches zero only if one of its parts does, so the old neighbours are the only candidates.
    const neighbours = new Set<T[]>();
    links = links.filter((link) => {
      if (alive.has(link.a) && alive.has(link.b)) return true;
      for (const end of [link.a, link.b]) if (alive.has(end)) neighbours.add(end);
      return false;
    });
    for (const other of neighbours) {
      const score = scoreOf(other, joined);
      if (score >= 0) links.push({ a: other, b: joined, score });
    }
    alive.add(joined);
  }
  return [...alive];
}
