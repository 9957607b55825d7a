import { domainsNamed, type DomainMatch } from '../core/collab/identify-domains';
import type { Knowledge } from '../core/knowledge/knowledge';
import { findDomain } from '../core/knowledge/names';
import type { Host } from '../core/runs/host';
import { oneLine } from '../core/text/plain';
import { commaList } from './options';

interface Situation {
  requirement: string;
  matches: DomainMatch[];
  /** The user named them. */
  areGiven: boolean;
  /** Finds the domains again, once the user has said more. */
  match(requirement: string): Promise<DomainMatch[]>;
}

type Choice =
  | { kind: 'collab'; requirement: string; domains: string[] }
  | { kind: 'plan'; requirement: string }
  | { kind: 'refusal'; message: string };

export function describeMatches(matches: DomainMatch[]): string {
  return matches
    .map(({ domain, words, reason }) =>
      oneLine(`${domain.id}${words.length ? ` (${words.join(', ')})` : ''}${reason ? `: ${reason}` : ''}`),
    )
    .join('\n');
}

/** None: asks for more. One: offers a plan. Two or more: confirms them, unless they were given. */
export async function chooseDomains(knowledge: Knowledge, now: Situation, host: Host): Promise<Choice> {
  const { requirement, matches, areGiven } = now;
  const domains = matches.map(({ domain }) => domain.id);
  const all = oneLine(knowledge.domains.map(({ id }) => id).join(', '));
  if (domains.length > 1 && (areGiven || !host.ask)) return { kind: 'collab', requirement, domains };
  const lone = `Only ${oneLine(domains[0] ?? '')} is concerned, so there is nothing to negotiate.`;
  if (!host.ask || !host.inquire)
    return {
      kind: 'refusal',
      message: domains.length
        ? `${lone} Use "plumbline plan", or name more domains with --domains from: ${all}.`
        : `The requirement matches no domain. Say more, or choose with --domains from: ${all}.`,
    };

  const nothing: Choice = { kind: 'refusal', message: 'Nothing was analysed.' };
  if (domains.length) {
    const isLone = domains.length === 1;
    const chosen = await host.ask({
      message: isLone ? lone : oneLine(`It concerns ${domains.join(', ')}.`),
      choices: [{ label: isLone ? 'Plan it' : 'Analyse these' }, { label: 'Choose the domains' }],
    });
    if (chosen === undefined) return nothing;
    if (chosen === 0) return isLone ? { kind: 'plan', requirement } : { kind: 'collab', requirement, domains };
  }
  const answer = await host.inquire({
    message: domains.length
      ? 'Which domains? Put commas between them.'
      : 'It matches no domain. Say more, or name domains, with commas between them.',
    detail: `There are: ${all}.`,
    choices: [],
  });
  if (!answer) return nothing;
  const names = commaList(answer);
  if (domains.length || names.every((name) => findDomain(knowledge.domains, name))) {
    const named = domainsNamed(knowledge, names).map((domain) => ({ domain, words: [] }));
    return chooseDomains(knowledge, { ...now, matches: named, areGiven: true }, host);
  }
  const longer = `${requirement}\n\n${answer}`;
  return chooseDomains(knowledge, { ...now, requirement: longer, matches: await now.match(longer) }, host);
}
