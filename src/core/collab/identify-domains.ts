import { unique } from '../collections';
import { InputError } from '../errors';
import type { Domain, Knowledge } from '../knowledge/knowledge';
import { findDomain, mentions } from '../knowledge/names';
import { oneLine } from '../text/plain';
import type { Routing } from './routing';

export interface DomainMatch {
  domain: Domain;
  /** Its keywords and names that the text holds. */
  words: string[];
  /** Why an agent chose it. */
  reason?: string;
}

/** The domains that a text names or an agent chose for it, in the registry's order. */
export function identifyDomains(
  { domains }: Pick<Knowledge, 'domains'>,
  text: string,
  routing?: Routing,
): DomainMatch[] {
  const line = text.replace(/\s+/g, ' ');
  return domains.flatMap((domain) => {
    const { id, name, keywords } = domain;
    const names = [...keywords, id, id.replace(/[-_]/g, ' '), name, name.replace(/(?<=..)域$/, '')];
    const words = unique(names.map((word) => word.toLowerCase())).filter((word) => mentions(line, word));
    const reason = routing?.domains.find((chosen) => chosen.id === id)?.reason;
    return words.length || reason ? { domain, words, reason } : [];
  });
}

/** By id or display name, each once. */
export function domainsNamed({ domains }: Pick<Knowledge, 'domains'>, names: string[]): Domain[] {
  return unique(
    names.map((name) => {
      const domain = findDomain(domains, name.trim());
      if (domain) return domain;
      const ids = domains.map(({ id }) => id).join(', ');
      throw new InputError(`"${oneLine(name, 80)}" is not a domain of this project. It has: ${ids}.`);
    }),
  );
}

/** Whether the requirement speaks of other domains only, and the tables tie this one to none of them. */
export function expectsNoImpact(
  knowledge: Knowledge,
  requirement: string,
  { id, keywords }: Domain,
  routing?: Routing,
): boolean {
  const matched = identifyDomains(knowledge, requirement, routing).map(({ domain }) => domain.id);
  if (!keywords.length || !matched.length || matched.includes(id)) return false;
  const { calls = [], topics = [], sharedResources = [] } = knowledge;
  return ![
    ...calls.map(({ from, to }) => [from, to]),
    ...topics.map(({ publishers, consumers }) => [...publishers, ...consumers]),
    ...sharedResources.map(({ consumers }) => consumers),
  ].some((tied) => tied.includes(id) && tied.some((other) => matched.includes(other)));
}
