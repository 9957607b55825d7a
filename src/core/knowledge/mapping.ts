import path from 'node:path';
import picomatch from 'picomatch';
import { cached } from '../collections';
import { ancestorsOf } from '../git/objects';
import type { CodeOwner, Knowledge, Mapping } from './model';

/** The files of each domain that has any. Files of a shared layer, or of nobody, are left out. */
export function domainsOfFiles(knowledge: Pick<Knowledge, 'mappings'>, files: string[]): Map<string, string[]> {
  const ownerOf = ownership(knowledge);
  const byDomain = new Map<string, string[]>();
  for (const file of files) {
    const owner = ownerOf(file);
    if (owner?.kind === 'domain') cached(byDomain, owner.id, () => []).push(file);
  }
  return byDomain;
}

/** Tells whose a file is. The longest prefix wins; a file that no domain has by its path may have one by its name. */
export function ownership({ mappings }: Pick<Knowledge, 'mappings'>): (file: string) => CodeOwner | undefined {
  const byPath = mappings
    .filter(({ kind }) => kind !== 'name')
    .map((mapping) => ({ ...mapping, rank: rankerOf(mapping) }));
  const byName = mappings
    .filter(({ kind }) => kind === 'name')
    .sort((a, b) => b.pattern.length - a.pattern.length)
    .map(({ pattern, owner }) => ({ owner, matches: picomatch([pattern, `${pattern}.*`], { nocase: true }) }));
  return (file) => {
    const enclosed = `/${file.toLowerCase()}/`;
    let best: { owner?: CodeOwner; rank: number } = { rank: -Infinity };
    for (const { owner, rank: rankOf } of byPath) {
      const rank = rankOf(enclosed) ?? -Infinity;
      if (rank > best.rank) best = { owner, rank };
    }
    if (best.owner?.kind === 'domain') return best.owner;
    return byName.find(({ matches }) => matches(path.posix.basename(file)))?.owner ?? best.owner;
  };
}

/** How long a prefix of `/file/` a mapping covers, or undefined when it does not match. */
function rankerOf({ kind, pattern }: Mapping): (enclosed: string) => number | undefined {
  if (pattern === '.') return () => -Number.MAX_SAFE_INTEGER;
  if (/[*?{]/.test(pattern)) {
    const matches = picomatch(kind === 'root' ? pattern : `**/${pattern}`, { dot: true, nocase: true });
    return (enclosed) => {
      const prefix = ancestorsOf(enclosed.slice(1)).find((folder) => matches(folder));
      // Where several cover as much, a plain path wins, and then the longest pattern.
      return prefix === undefined ? undefined : prefix.length + 2 - 1 / (pattern.length + 1);
    };
  }
  const wanted = `/${pattern.toLowerCase()}/`;
  return (enclosed) => {
    const at = enclosed.indexOf(wanted);
    if (at === -1 || (at > 0 && kind === 'root')) return undefined;
    // A bare folder name can turn up anywhere, such as orders/payment/. It yields to paths, and to a name further out.
    return at > 0 && !pattern.includes('/') ? -at : at + wanted.length;
  };
}
