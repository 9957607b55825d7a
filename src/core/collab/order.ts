import { unique } from '../collections';
import type { Analysis } from './analysis';

type Dependency = { provider: string; consumer: string };

/** Between two domains the firmest kind decides who goes first: a call or message, shared data, a companion change. */
export function dependenciesOf({ domains, links }: Pick<Analysis, 'domains' | 'links'>): Dependency[] {
  const stated = (isShared: boolean): Dependency[] =>
    links.flatMap(({ from, to, type, provider }) =>
      provider && (type === 'shared_resource') === isShared
        ? { provider, consumer: provider === from ? to : from }
        : [],
    );
  const implied = domains.flatMap(({ id, companions }) =>
    companions.flatMap(({ source, action }) => (action && source !== id ? { provider: source, consumer: id } : [])),
  );
  const pairOf = ({ provider, consumer }: Dependency): string => [provider, consumer].sort().join('\n');
  return [stated(false), stated(true), implied].reduce((firmer, weaker) => {
    const settled = new Set(firmer.map(pairOf));
    return [...firmer, ...weaker.filter((dependency) => !settled.has(pairOf(dependency)))];
  });
}

/** Providers first. The members of a cycle share a stage, since none of them can be finished alone. */
export function orderOf(ids: string[], dependencies: Dependency[]): Pick<Analysis, 'order' | 'cycles'> {
  const providersOf = (id: string): string[] =>
    dependencies.flatMap(({ provider, consumer }) => (consumer === id && ids.includes(provider) ? provider : []));
  const needs = new Map(ids.map((id) => [id, new Set(providersOf(id))]));
  // A set's loop also visits what is added to it meanwhile.
  for (const needed of needs.values()) for (const id of needed) for (const next of providersOf(id)) needed.add(next);
  const cycleOf = (id: string): string[] =>
    ids.filter((other) => needs.get(id)!.has(other) && needs.get(other)!.has(id));

  const order: string[][] = [];
  for (let left = ids; left.length; left = left.filter((id) => !order.at(-1)!.includes(id)))
    order.push(left.filter((id) => left.every((other) => !needs.get(id)!.has(other) || needs.get(other)!.has(id))));
  return { order, cycles: unique(ids.flatMap((id) => cycleOf(id)[0] ?? [])).map(cycleOf) };
}
