import { Heap } from './heap';

/** No problem is reported this often at once, and the work grows with the square of it. */
const MAX_JOINED = 100;
// Two groups that each agree far better within than with each other are two problems on one subject.
const COHESION = 0.65;
const COHESION_SLACK = 0.09;

interface Group<T> {
  items: T[];
  /** How many of the given groups it holds. */
  parts: number;
  /** The sum and the number of the affinities that joined it. */
  inner: { total: number; pairs: number };
  /** The sum of the affinities to another group, where that was worked out. */
  totals: Map<Group<T>, number>;
}

/**
 * Average-link clustering. `affinity` is zero or more for two items that belong together, and -Infinity for two that
 * must stay apart. Only groups that `pairs` connects can ever join.
 */
export function cluster<T>(groups: T[][], pairs: Iterable<[T[], T[]]>, affinity: (a: T, b: T) => number): T[][] {
  const given = new Map<T[], Group<T>>(
    groups.map((items) => [items, { items, parts: 1, inner: { total: 0, pairs: 0 }, totals: new Map() }]),
  );
  const alive = new Set(given.values());
  const links = new Heap<{ a: Group<T>; b: Group<T>; score: number }>();

  const totalOf = (a: Group<T>, b: Group<T>): number => {
    let total = a.totals.get(b);
    if (total !== undefined) return total;
    total = 0;
    for (const x of a.items) for (const y of b.items) if ((total += affinity(x, y)) === -Infinity) return total;
    return total;
  };
  const link = (a: Group<T>, b: Group<T>, total: number): void => {
    a.totals.set(b, total);
    b.totals.set(a, total);
    const score = total / (a.items.length * b.items.length);
    if (score >= barFor(a, b)) links.push({ a, b, score });
  };

  for (const [left, right] of pairs) {
    const [a, b] = [given.get(left)!, given.get(right)!];
    if (!a.totals.has(b)) link(a, b, totalOf(a, b));
  }
  for (let best = links.pop(); best; best = links.pop()) {
    const { a, b } = best;
    if (!alive.has(a) || !alive.has(b)) continue;
    const joined = join(a, b);
    alive.delete(a);
    alive.delete(b);
    // An average reaches zero only if one of its parts does, so the old neighbours are the only candidates.
    const neighbours = [...a.totals, ...b.totals].filter(([other, total]) => total >= 0 && alive.has(other));
    for (const other of new Set(neighbours.map(([other]) => other)))
      if (other.parts + joined.parts <= MAX_JOINED) link(other, joined, totalOf(a, other) + totalOf(b, other));
    for (const part of [a, b]) {
      for (const other of part.totals.keys()) other.totals.delete(part);
      part.totals.clear();
    }
    alive.add(joined);
  }
  return [...alive].map(({ items }) => items);
}

function join<T>(a: Group<T>, b: Group<T>): Group<T> {
  const total = a.inner.total + b.inner.total + a.totals.get(b)!;
  const pairs = a.inner.pairs + b.inner.pairs + a.items.length * b.items.length;
  return { items: [...a.items, ...b.items], parts: a.parts + b.parts, inner: { total, pairs }, totals: new Map() };
}

function barFor<T>({ inner: a }: Group<T>, { inner: b }: Group<T>): number {
  if (!a.pairs || !b.pairs) return 0;
  return Math.max(0, (COHESION * (a.total / a.pairs + b.total / b.pairs)) / 2 - COHESION_SLACK);
}
