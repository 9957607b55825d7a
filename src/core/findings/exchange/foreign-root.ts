import path from 'node:path';
import { groupBy, unique } from '../../collections';
import type { Source } from '../../git/source';
import { readClaimedPath } from '../locate/claimed-path';

/**
 * A report made on another machine names this repository's files under that machine's checkout. Returns each such path
 * as it is here. The checkout is the folder under which the most of them exist in this repository.
 */
export async function pathsFromCheckout(claimed: string[], source: Source): Promise<Map<string, string>> {
  const foreign = unique(claimed)
    .map((written) => ({ written, ...readClaimedPath(source.root, written) }))
    .filter(({ foreign: isForeign, cleaned }) => isForeign && !cleaned.startsWith('..'));
  if (!foreign.length) return new Map();
  const files = new Set(await source.list());
  const splits = foreign.flatMap(({ cleaned }) =>
    [...cleaned.matchAll(/\//g)]
      .map(({ index }) => ({ folder: cleaned.slice(0, index + 1), file: cleaned.slice(index + 1) }))
      .filter(({ file }) => files.has(file)),
  );
  // One bare name, such as index.js, could be any project's.
  const isCredible = ([folder, found]: [string, typeof splits]): boolean =>
    found.length > 1 || found[0]!.file.includes('/') || path.posix.basename(folder) === path.basename(source.root);
  const [checkout] =
    [...groupBy(splits, ({ folder }) => folder)]
      .filter(isCredible)
      .sort(([a, inA], [b, inB]) => inB.length - inA.length || a.length - b.length)[0] ?? [];
  const inside = checkout ? foreign.filter(({ cleaned }) => cleaned.startsWith(checkout)) : [];
  return new Map(inside.map(({ written, cleaned }) => [written, cleaned.slice(checkout!.length)]));
}
