import { groupBy } from '../collections';
import type { ListingStyle } from '../findings/terminal-output';
import { folderOf } from '../knowledge/imports/sources';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import { oneLine, plain } from '../text/plain';
import type { InitPreview } from './init';
import { mappedOf, type Proposal } from './proposal';

export function someOf(entries: string[], limit: number): string {
  const more = entries.length - limit;
  return more > 1 ? `${entries.slice(0, limit).join(', ')} and ${more} more` : entries.join(', ');
}

const ORIGINS: Record<Proposal['origin'], string> = {
  registry: 'from the registry',
  agent: 'proposed by an agent',
  guess: 'a guess from the names of folders and files',
};

export function describeMapped(proposal: Proposal): string {
  const { files, inDomains, shared } = mappedOf(proposal);
  const percent = (some: number): string => `${Math.floor((100 * some) / files)}%`;
  return `Of ${count(files, 'source file')}, ${percent(inDomains)} are in a domain and ${percent(shared)} are shared.`;
}

/** The domains and the files, for a terminal. An addition to a file of the user's is shown whole. */
export function listInitPreview(
  { proposal, writes, kept }: InitPreview,
  { colors, pathOf = (file) => file }: ListingStyle,
): string {
  const { domains, shared, unmapped } = proposal;
  const width = Math.max(...domains.map(({ id }) => id.length));
  const rows = domains.map(
    ({ id, files, codeRoots }) =>
      `  ${colors.bold(id.padEnd(width))}  ${count(files.length, 'file').padStart(9)}  ${oneLine(someOf(codeRoots, 2))}`,
  );
  const unmappedFolders = [...groupBy(unmapped, (file) => folderOf(file) || '.').keys()];
  const created = writes.filter(({ action }) => action === 'create');
  return paragraphs(
    [`${colors.bold(count(domains.length, 'domain'))}, ${ORIGINS[proposal.origin]}`, ...rows].join('\n'),
    [
      describeMapped(proposal),
      shared.length > 0 && oneLine(`Shared: ${someOf(shared, 6)}`),
      unmapped.length > 0 &&
        oneLine(`In no domain: ${count(unmapped.length, 'file')} in ${someOf(unmappedFolders, 4)}`),
    ]
      .filter(Boolean)
      .join('\n'),
    created.length > 0 &&
      [colors.bold('New files'), ...created.map(({ file }) => `  ${oneLine(pathOf(file))}`)].join('\n'),
    ...writes.map(
      ({ file, action, text }) =>
        action === 'append' &&
        `${colors.bold(`Added at the end of ${pathOf(file)}`)}\n${colors.green(plain(text).trimEnd().replace(/^/gm, '  + '))}`,
    ),
    kept.length > 0 && colors.dim(oneLine(`Left as they are: ${someOf(kept.map(pathOf), 4)}`)),
  );
}
