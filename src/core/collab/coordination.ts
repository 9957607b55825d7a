import { Locator } from '../findings/locate/locator';
import { snapshotSource } from '../git/source';
import { mentions } from '../knowledge/names';
import { splitLines } from '../text/lines';
import type { Analysis, CheckedPlace, Component, Conflict, DomainLink, DomainResult, Omission } from './analysis';
import { CodeSearch } from './code-search';
import { conflictsOf, type Dispute } from './conflicts';
import { describeTables, type DomainKnowledge } from './domain-knowledge';
import { positionsOf } from './domain-positions';
import { bareName, isRelated, partsOf } from './names';
import { dependenciesOf, orderOf } from './order';
import type { DomainReplies } from './replies';
import { sharedCodeOf } from './shared-code';
import { lookUp, skippedChecks, unaskedUsers } from './table-checks';

type Checked = Pick<
  Analysis,
  'domains' | 'links' | 'conflicts' | 'omissions' | 'order' | 'cycles' | 'sharedCode' | 'gaps'
>;

interface Subject {
  root: string;
  snapshot: string;
  requirement: string;
}

/** Round 3: holds what the domains said to each other, to the knowledge files and to the code. It asks no agent. */
export async function coordinate(subject: Subject, known: DomainKnowledge, voices: DomainReplies[]): Promise<Checked> {
  const { root, snapshot, requirement } = subject;
  const { knowledge } = known;
  const { domains, links } = positionsOf(voices, knowledge.domains);
  const search = new CodeSearch(root, snapshot, knowledge);
  const components = domains.flatMap(({ id, components }) => components.map((component) => ({ id, component })));
  const places = await search.findAll([
    ...components.map(({ id, component }) => ({ ...component, domains: [id] })),
    ...links.map(({ resource, from, to }) => ({ name: resource, domains: [from, to] })),
  ]);

  const written = writtenIn(known, domains);
  components.forEach(({ component }, i) => {
    const isKnown = tells(written.knowledge, component.name) || tells(written.rules, component.name);
    Object.assign(component, { place: places[i], status: statusOf(component, places[i], isKnown) });
  });
  links.forEach((link, i) => {
    const { isRegistered, provider = usualProvider(link) } = lookUp(knowledge, link);
    const place = places[components.length + i];
    const sources: DomainLink['sources'] = (['knowledge', 'rules'] as const).filter((kind) =>
      tells(written[kind], link.resource),
    );
    if (place) sources.push('code scan');
    Object.assign(link, {
      isRegistered,
      provider: link.from === link.to ? undefined : (link.provider ?? provider),
      place,
      sources,
    });
  });

  const changing = domains.flatMap(({ id, level }) => (level && level !== 'none' ? id : []));
  const strangers = links.filter(({ to }) => !domains.some(({ id }) => id === to));
  const isUntouched = domains.every(({ level }) => level === 'none');
  return {
    domains,
    links,
    conflicts: await placed(subject, conflictsOf(domains, voices), links),
    omissions: [...denials(voices, links), ...unaskedUsers(knowledge, domains, links)],
    ...orderOf(changing, dependenciesOf({ domains, links })),
    sharedCode: isUntouched ? await sharedCodeOf(root, snapshot, knowledge, requirement) : undefined,
    gaps: [
      ...skippedChecks(knowledge),
      ...search.stopped.values(),
      ...strangers.map(
        ({ from, to }) =>
          `${from} sees a risk for "${to}", which is not a domain of the registry, so it was not asked.`,
      ),
    ],
  };
}

function statusOf({ isNew }: Component, place: CheckedPlace | undefined, isKnown: boolean): Component['status'] {
  if (!place) return isNew ? 'new' : 'stale';
  return isKnown ? 'verified' : 'unregistered';
}

/** Where nobody says otherwise, a domain speaks of what it calls and of what it publishes. */
function usualProvider({ type, from, to }: DomainLink): string | undefined {
  return { direct_call: to, mq: from, shared_resource: undefined }[type];
}

function writtenIn(
  { knowledge, documents, rules }: DomainKnowledge,
  domains: DomainResult[],
): Record<'knowledge' | 'rules', string> {
  const ids = domains.map(({ id }) => id);
  const pages = ids.flatMap((id) => documents.get(id)?.documents ?? []);
  const textsOf = (areRules: boolean): string[] =>
    pages.flatMap(({ kind, text }) => ((kind === 'business-rules') === areRules ? text : []));
  return {
    knowledge: [...textsOf(false), ...Object.values(describeTables(knowledge, ids)).flat()].join('\n'),
    rules: [...textsOf(true), ...rules.map(({ text }) => text)].join('\n'),
  };
}

function tells(text: string, name: string): boolean {
  const { owner, member = owner } = partsOf(bareName(name));
  return mentions(text, owner) && mentions(text, member);
}

function denials(voices: DomainReplies[], links: DomainLink[]): Omission[] {
  return voices
    .filter(({ first, second }) => first?.impact_level === 'none' && second?.revised_impact_level === 'none')
    .flatMap(({ id }) => links.filter(({ from, to }) => to === id && from !== id))
    .map(({ from, to, resource }) => ({ kind: 'denied', domain: to, by: from, resource }));
}

/** At the code that a domain quoted, or else where the search found what they disagree about. */
async function placed({ root, snapshot }: Subject, disputes: Dispute[], links: DomainLink[]): Promise<Conflict[]> {
  const locator = new Locator(snapshotSource(root, snapshot));
  const conflicts: Conflict[] = [];
  for (const { quotes, ...conflict } of disputes) {
    const anchor = (quotes.length ? await locator.locateAll(quotes) : []).find((one) => one.kind === 'located');
    const quoted = anchor && { file: anchor.file, line: anchor.range.start, text: splitLines(anchor.text)[0] };
    const found = links.find(({ resource, place }) => place && isRelated(resource, conflict.resource))?.place;
    conflicts.push({ ...conflict, place: quoted ?? conflict.place ?? found });
  }
  return conflicts;
}
