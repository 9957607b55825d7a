import { readDomainDocuments, type DomainDocuments } from '../knowledge/documents';
import type { Domain, Knowledge } from '../knowledge/knowledge';
import { readRules, type Rule } from '../knowledge/rules';

/** All that is written down for one analysis. */
export interface DomainKnowledge {
  knowledge: Knowledge;
  /** By the domain's id. */
  documents: Map<string, DomainDocuments>;
  rules: Rule[];
}

export async function readDomainKnowledge(root: string, knowledge: Knowledge): Promise<DomainKnowledge> {
  const entryOf = async (domain: Domain): Promise<[string, DomainDocuments]> => [
    domain.id,
    await readDomainDocuments(root, domain),
  ];
  const [entries, { rules }] = await Promise.all([
    Promise.all(knowledge.domains.map(entryOf)),
    readRules(root, knowledge.config),
  ]);
  return { knowledge, documents: new Map(entries), rules };
}

/** The rows of the three tables that name any of these domains. */
function tablesAbout(
  { calls, topics, sharedResources }: Knowledge,
  ids: string[],
): Required<Pick<Knowledge, 'calls' | 'topics' | 'sharedResources'>> {
  const namesOne = (...named: string[]): boolean => named.some((id) => ids.includes(id));
  return {
    calls: calls?.filter(({ from, to }) => namesOne(from, to)) ?? [],
    topics: topics?.filter(({ publishers, consumers }) => namesOne(...publishers, ...consumers)) ?? [],
    sharedResources: sharedResources?.filter(({ consumers }) => namesOne(...consumers)) ?? [],
  };
}

/** One line for each of those rows. */
export function describeTables(
  knowledge: Knowledge,
  ids: string[],
): Record<'calls' | 'topics' | 'sharedResources', string[]> {
  const { calls, topics, sharedResources } = tablesAbout(knowledge, ids);
  const line = (lead: string, ...facts: string[]): string =>
    [lead, facts.filter(Boolean).join('; ')].filter(Boolean).join(': ');
  return {
    calls: calls.map(({ from, to, caller, callee, scenario }) =>
      line(`${from} → ${to}`, [caller, callee].filter(Boolean).join(' → '), scenario),
    ),
    topics: topics.map(({ name, publishers, consumers, external, action, classes }) =>
      line(
        name,
        `${publishers.join(', ') || external} → ${consumers.join(', ') || external}`,
        classes.join(', '),
        action,
      ),
    ),
    sharedResources: sharedResources.map(({ name, type, consumers, methods, impact }) =>
      line(name, type, consumers.join(', '), methods, impact),
    ),
  };
}
