import path from 'node:path';
import { groupBy, sum, unique } from '../collections';
import { InputError } from '../errors';
import { ancestorsOf } from '../git/objects';
import type { Source } from '../git/source';
import { readImports, type Import } from '../knowledge/imports/imports';
import { isTest, languageOf, type Language } from '../knowledge/imports/sources';
import type { CodeOwner, Domain, Knowledge, Mapping } from '../knowledge/knowledge';
import { domainsOfFiles, ownership } from '../knowledge/mapping';
import { findDomain } from '../knowledge/names';
import { capitalize, count } from '../text/format';
import { checkDomains, type AgentDomains } from './agent-domains';
import { folderTree, sourceFiles } from './folders';
import { groupsOf, wholeProject, type FolderGroup } from './grouping';
import { keywordsOf } from './keywords';
import { layoutOf } from './layout';
import { isEmptyWord, isTechnical, keyOf } from './vocabulary';

const MAX_DOMAINS = 40;
const MAX_SOURCE_FILES = 100_000;

export interface ProposedDomain extends Omit<Domain, 'file' | 'line'> {
  /** Its source files. */
  files: string[];
  testFolders: string[];
}

/** An import that crosses from a domain into another, or into shared code. */
export interface Crossing extends Import {
  from: string;
  to: CodeOwner;
}

export interface Proposal {
  /** `guess`: from the names of folders and files. */
  origin: 'registry' | 'agent' | 'guess';
  /** All source files of the product. */
  sources: string[];
  language?: Language;
  domains: ProposedDomain[];
  /** Folders and files that belong to no one domain. */
  shared: string[];
  crossings: Crossing[];
  /** Source files that are neither in a domain nor shared. */
  unmapped: string[];
  warnings: string[];
}

const SHARED: CodeOwner = { kind: 'layer', layer: 'shared' };

/** Domains that are yet to be written down. */
interface Found {
  domains: (Pick<FolderGroup, 'id' | 'roots'> & Partial<Pick<Domain, 'name' | 'responsibilities' | 'keywords'>>)[];
  shared: string[];
  warnings: string[];
}

/** An agent's domains, checked, or else a guess from folders and imports. A project that has a registry keeps its own. */
export async function propose(source: Source, knowledge: Knowledge, byAgent?: AgentDomains): Promise<Proposal> {
  const all = await source.list();
  const sources = sourceFiles(all);
  if (!sources.length) throw new InputError('There is no source code here to propose domains from.');
  if (sources.length > MAX_SOURCE_FILES)
    throw new InputError(
      `This project has ${count(sources.length, 'source file')}, over the limit of ${count(MAX_SOURCE_FILES, 'file')}. Write its registry by hand.`,
    );
  const imports = await readImports(source, sources);
  const [language] = [...groupBy(sources, languageOf)].sort((a, b) => b[1].length - a[1].length)[0]!;

  const find = (): Found => (byAgent ? checkDomains(byAgent, sources) : discover(source.root, sources, all, imports));
  const found = knowledge.hasRegistry ? undefined : find();
  const mappings = found ? mappingsOf(found.domains, found.shared) : knowledge.mappings;
  const files = domainsOfFiles({ mappings }, sources);
  const domains =
    found?.domains.map(({ id, roots, name, keywords = [], responsibilities = '' }) => ({
      id,
      name: name ?? capitalize(id.replaceAll('-', ' ')),
      // One that two domains were given tells neither.
      keywords: keywords.filter((word) =>
        found.domains.every((other) => other.id === id || !other.keywords?.includes(word)),
      ),
      responsibilities,
      knowledgeRoot: path.posix.join(knowledge.config.paths.knowledgeRoot, id),
      codeRoots: roots,
      documents: {},
    })) ?? knowledge.domains;
  const keywords = keywordsOf(new Map(domains.map(({ id }) => [id, files.get(id) ?? []])));
  const ownerOf = ownership({ mappings });
  const tests = unique(
    all.filter((file) => isTest(file) && languageOf(file) && !ownerOf(file)).flatMap(ancestorsOf),
  ).filter((folder) => isTest(`${folder}/`));
  const given = new Set(domains.flatMap((domain) => domain.keywords));
  const unwritten = byAgent ? 'agent' : 'guess';
  return {
    origin: found ? unwritten : 'registry',
    sources,
    language,
    domains: domains.map((domain) => ({
      ...domain,
      keywords: domain.keywords.length ? domain.keywords : keywords.get(domain.id)!.filter((word) => !given.has(word)),
      files: files.get(domain.id) ?? [],
      testFolders: tests.filter((folder) => keyOf(path.posix.basename(folder)) === keyOf(domain.id)),
    })),
    shared: found?.shared ?? [],
    crossings: crossingsOf(imports, mappings),
    unmapped: sources.filter((file) => !ownerOf(file)),
    warnings: found?.warnings ?? [],
  };
}

/** How many source files have an owner. `share` counts those in a domain, from 0 to 1. */
export function mappedOf({
  sources,
  domains,
  unmapped,
}: Proposal): Record<'files' | 'inDomains' | 'shared' | 'share', number> {
  const [files, inDomains] = [sources.length, sum(domains, (domain) => domain.files.length)];
  return { files, inDomains, shared: files - inDomains - unmapped.length, share: inDomains / files };
}

/** Only the named domains. The code of the others is then in none. */
export function narrowed(proposal: Proposal, names: string[] | undefined): Proposal {
  if (!names) return proposal;
  const ids = names.map((name) => {
    const domain = findDomain(proposal.domains, name.trim());
    if (domain) return domain.id;
    throw new InputError(`"${name}" is not among the domains: ${proposal.domains.map(({ id }) => id).join(', ')}.`);
  });
  if (!ids.length) throw new InputError('Name at least one domain.');
  return {
    ...proposal,
    domains: proposal.domains.filter(({ id }) => ids.includes(id)),
    crossings: proposal.crossings.filter(
      ({ from, to }) => ids.includes(from) && (to.kind === 'layer' || ids.includes(to.id)),
    ),
    unmapped: [...proposal.unmapped, ...proposal.domains.flatMap(({ id, files }) => (ids.includes(id) ? [] : files))],
  };
}

function discover(root: string, sources: string[], all: string[], imports: Import[]): Found {
  const layout = layoutOf(folderTree(sources, all));
  const candidates = groupsOf(layout);
  const crossings = crossingsOf(imports, mappingsOf(candidates, layout.loose));
  const usersOf = (used: (crossing: Crossing) => boolean): number =>
    unique(crossings.filter(used).map(({ from }) => from)).length;
  const isPlumbing = ({ id }: FolderGroup): boolean =>
    isTechnical(id) && usersOf(({ to }) => to.kind === 'domain' && to.id === id) >= Math.max(2, candidates.length / 4);
  const groups = candidates
    .filter((group) => !isPlumbing(group))
    // Where the limit bites, technical names go first.
    .sort((a, b) => Number(isEmptyWord(a.id)) - Number(isEmptyWord(b.id)) || b.size - a.size);
  if (!groups.length)
    return {
      domains: [wholeProject(root, sources)],
      shared: [],
      warnings: [
        'No folder or file name sets parts of this project apart, so it is one domain. Split it in the registry.',
      ],
    };

  const taken = new Set(groups.flatMap(({ roots }) => roots));
  const shared = [
    ...[...layout.shared, ...layout.layers].map((folder) => folder.path).filter((folder) => !taken.has(folder)),
    ...candidates.filter(isPlumbing).flatMap(({ roots }) => roots),
    ...layout.loose.filter((file) => !taken.has(file) && usersOf(({ target }) => target === file) >= 2),
  ];
  const left = groups.slice(MAX_DOMAINS).map(({ id }) => id);
  return {
    domains: groups.slice(0, MAX_DOMAINS).sort((a, b) => a.id.localeCompare(b.id, 'en')),
    shared: shared.sort(),
    warnings: left.length
      ? [`Only ${MAX_DOMAINS} domains are proposed. An agent would join related ones. Left out: ${left.join(', ')}.`]
      : [],
  };
}

function mappingsOf(groups: Found['domains'], shared: string[]): Mapping[] {
  const mapping = (pattern: string, owner: CodeOwner): Mapping => ({ kind: 'root', pattern, owner, file: '', line: 0 });
  return [
    ...groups.flatMap(({ id, roots }) => roots.map((root) => mapping(root, { kind: 'domain', id }))),
    ...shared.map((root) => mapping(root, SHARED)),
  ];
}

function crossingsOf(imports: Import[], mappings: Mapping[]): Crossing[] {
  const ownerOf = ownership({ mappings });
  const owners = new Map(
    unique(imports.flatMap(({ file, target }) => [file, target])).map((file) => [file, ownerOf(file)]),
  );
  return imports.flatMap((entry) => {
    const [from, to = SHARED] = [owners.get(entry.file), owners.get(entry.target)];
    return from?.kind === 'domain' && (to.kind === 'layer' || to.id !== from.id)
      ? [{ ...entry, from: from.id, to }]
      : [];
  });
}
