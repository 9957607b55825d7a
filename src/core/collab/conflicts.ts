import type { Claim } from '../findings/locate/locator';
import type { Component, Conflict, DomainResult } from './analysis';
import { entityOf, isRelated, isSameName } from './names';
import type { DomainReplies } from './replies';

const ANY_STATE = /^(\*|any|all|任意)$/;

/** A conflict, with the code that its accounts quote. */
export type Dispute = Conflict & { quotes: Claim[] };

/** What code can see for itself, joined with what the domains said about the same thing. */
export function conflictsOf(domains: DomainResult[], voices: DomainReplies[]): Dispute[] {
  const disputes = domains.flatMap((one, i) =>
    domains.slice(i + 1).flatMap((other) => [...stateClashes(one, other), ...componentClashes(one, other)]),
  );
  for (const { id, second } of voices) {
    for (const { with_domain, resource = '', description, suggestion, file, snippet } of second?.conflicts ?? []) {
      const isSame = (known: Dispute): boolean =>
        known.domains.includes(id) &&
        known.domains.includes(with_domain) &&
        !known.accounts.some(({ by }) => by === id) &&
        (!resource ||
          !known.resource ||
          isRelated(resource, known.resource) ||
          entityOf(resource) === entityOf(known.resource));
      let dispute = disputes.find(isSame);
      if (!dispute) disputes.push((dispute = { domains: [id, with_domain], resource, accounts: [], quotes: [] }));
      dispute.resource ||= resource;
      dispute.accounts.push({ by: id, description, suggestion });
      if (snippet) dispute.quotes.push({ file: file ?? undefined, quote: snippet });
    }
  }
  return disputes;
}

const wordsOf = (text: string): string => text.toLowerCase().replace(/[\s`'".。]/g, '');

/** A fork that both domains describe is agreed on. One that each knows half of is not. */
function stateClashes(one: DomainResult, other: DomainResult): Dispute[] {
  const disputes: Dispute[] = [];
  for (const ours of one.stateChanges) {
    const leavesAlike = ({ entity, from }: typeof ours): boolean =>
      entityOf(entity) === entityOf(ours.entity) &&
      (wordsOf(from) === wordsOf(ours.from) || [from, ours.from].some((state) => ANY_STATE.test(wordsOf(state))));
    const knows = ({ stateChanges }: DomainResult, to: string): boolean =>
      stateChanges.some((change) => leavesAlike(change) && wordsOf(change.to) === wordsOf(to));
    const theirs = other.stateChanges.find((change) => leavesAlike(change) && !knows(one, change.to));
    if (!theirs || knows(other, ours.to) || disputes.some(({ resource }) => resource === ours.entity)) continue;
    disputes.push({
      domains: [one.id, other.id],
      resource: ours.entity,
      clash: { kind: 'state', sides: [`${ours.from} → ${ours.to}`, `${theirs.from} → ${theirs.to}`] },
      accounts: [],
      quotes: [],
    });
  }
  return disputes;
}

function componentClashes(one: DomainResult, other: DomainResult): Dispute[] {
  // Two domains can each have a class of one name.
  const isSame = (a: Component, b: Component): boolean => a.place?.file === b.place?.file && isSameName(a.name, b.name);
  return one.components.flatMap((ours): Dispute[] => {
    const theirs = other.components.find((component) => isSame(component, ours));
    if (!theirs || wordsOf(theirs.change) === wordsOf(ours.change)) return [];
    const clash: Conflict['clash'] = { kind: 'component', sides: [ours.change, theirs.change] };
    return [{ domains: [one.id, other.id], resource: ours.name, clash, accounts: [], quotes: [], place: ours.place }];
  });
}
