import { InputError, problemOf } from '../errors';
import { ECW_FILE } from '../store/paths';
import { defaultEcwConfig, readEcwConfig } from './ecw-config';
import { readMappings } from './mapping-tables';
import { readPage } from './markdown-page';
import type { Knowledge } from './model';
import { readDomains } from './registry';
import { ROUTING_FILES, withKeywords } from './routing';
import { readTables } from './tables';
import { mistakeAt } from './typed-paths';

export type * from './model';

const NO_DOMAINS =
  'No domain is defined here. Each needs a heading such as "### 1. orders -- Orders", and a table with its Code Root.';

/** All that a project has written down about its domains. A bad file gives problems, and never an error. */
export async function readKnowledge(root: string): Promise<Knowledge> {
  const config = await readEcwConfig(root).catch(async (error: unknown) => ({
    ...(await defaultEcwConfig(root)),
    problems: [problemOf(ECW_FILE, error)],
  }));
  const { domainRegistry, pathMappings } = config.paths;
  const page = await readPage(root, domainRegistry);
  const registry = page ? await readDomains(root, page, config) : { domains: [], problems: [] };
  if (page && !registry.domains.length && !registry.problems.length)
    registry.problems.push(mistakeAt({ file: domainRegistry, line: 1 }, NO_DOMAINS));

  // Without domains every row of these would be a mistake, and none of them the cause.
  const [mappingPage, ...routingPages] = registry.domains.length
    ? await Promise.all([pathMappings, ...ROUTING_FILES].map((file) => readPage(root, file)))
    : [];
  const { domains, problems: routingProblems } = withKeywords(
    registry.domains,
    routingPages.flatMap((one) => one ?? []),
  );
  const { mappings, problems: mappingProblems } = readMappings(mappingPage, domains);
  const { problems: tableProblems, ...tables } = await readTables(root, config, domains);
  return {
    config,
    hasRegistry: page !== undefined,
    domains,
    mappings,
    ...tables,
    problems: [...config.problems, ...registry.problems, ...routingProblems, ...mappingProblems, ...tableProblems],
  };
}

/** Refuses a project that has no domain. */
export function requireDomains({ hasRegistry, domains, problems, config }: Knowledge): void {
  if (domains.length) return;
  if (!hasRegistry && !problems.length)
    throw new InputError(
      'This project has no domain registry. Make one with "plumbline init", or Initialize Domains in the editor.',
    );
  const { file, message } = problems.find((problem) => problem.file === config.paths.domainRegistry) ?? problems[0]!;
  throw new InputError(`No domain could be read. ${file}: ${message}`);
}
