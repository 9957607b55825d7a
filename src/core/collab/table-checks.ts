import type { Knowledge } from '../knowledge/knowledge';
import { mentions } from '../knowledge/names';
import { TABLE_FILES } from '../knowledge/tables';
import type { DomainLink, DomainResult, Omission } from './analysis';
import { bareName, isRelated, partsOf } from './names';

const CHECKS = [
  ['calls', 'Calls'],
  ['topics', 'Topics'],
  ['sharedResources', 'Shared resources'],
] as const;

/** A warning for each check that a missing file rules out. */
export function skippedChecks(knowledge: Knowledge): string[] {
  return CHECKS.filter(([table]) => !knowledge[table]).map(
    ([table, subject]) =>
      `${subject} were not checked: there is no ${knowledge.config.paths.knowledgeShared}/${TABLE_FILES[table]}.`,
  );
}

function names(cell: string, resource: string): boolean {
  const name = bareName(resource);
  return isRelated(cell, name) || mentions(cell, name) || isRelated(cell, partsOf(name).owner);
}

/** Whether the table of its type lists a link, and who provides it there. Nothing when that table is missing. */
export function lookUp(
  { calls, topics, sharedResources }: Knowledge,
  { from, to, type, resource }: DomainLink,
): Pick<DomainLink, 'isRegistered' | 'provider'> {
  const hasBoth = (...ids: string[]): boolean => ids.includes(from) && ids.includes(to);
  if (type === 'direct_call') {
    const between = calls?.filter((call) => hasBoth(call.from, call.to));
    // A row of the totals names no interface, and stands for all calls only where there is no other.
    const call = between?.some(({ callee }) => callee)
      ? between.find(({ caller, callee }) => names(callee, resource) || names(caller, resource))
      : between?.[0];
    return { isRegistered: between && !!call, provider: call?.to };
  }
  if (type === 'mq') {
    const topic = topics?.find(
      ({ name, classes, publishers, consumers, external }) =>
        [name, ...classes].some((cell) => names(cell, resource)) && hasBoth(...publishers, ...consumers, external),
    );
    return { isRegistered: topics && !!topic, provider: topic?.publishers.find((id) => id === from || id === to) };
  }
  return { isRegistered: sharedResources?.some(({ name }) => names(name, resource)) };
}

/** The domains that the tables say use something that changes, and that nobody asked. */
export function unaskedUsers(knowledge: Knowledge, domains: DomainResult[], links: DomainLink[]): Omission[] {
  const { calls = [], topics = [], sharedResources = [] } = knowledge;
  const uses = [
    ...calls.map(({ callee, from }) => ({ cell: callee, users: [from] })),
    ...topics.map(({ name, consumers }) => ({ cell: name, users: consumers })),
    ...sharedResources.map(({ name, consumers }) => ({ cell: name, users: consumers })),
  ];
  const changed = [
    ...domains.flatMap(({ id, components }) => components.map(({ name }) => ({ by: id, resource: name }))),
    ...links.flatMap(({ from, type, resource }) => (type === 'direct_call' ? [] : { by: from, resource })),
  ];
  return knowledge.domains
    .filter(({ id }) => !domains.some((asked) => asked.id === id))
    .flatMap(({ id }): Omission[] => {
      const cells = uses.flatMap(({ cell, users }) => (users.includes(id) ? cell : []));
      const change = changed.find(({ resource }) => cells.some((cell) => names(cell, resource)));
      return change ? [{ kind: 'unasked', domain: id, ...change }] : [];
    });
}
