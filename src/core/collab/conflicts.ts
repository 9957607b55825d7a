import type { Claim } from '../findings/locate/locator';
import type { Component, Conflict, DomainResult } from './analysis';
import { bareName, entityOf, isRelated, isSameName } from './names';
import type { DomainReplies } from './replies';

const ANY_STATE = /^(\*|any|all|任意)$/;

/** A conflict, with the code that its accounts quote. */
export type Dispute = Conflict & { quotes: Claim[] };

/** What the domains reported, joined with what code can see of the same thing. */
export function conflictsOf(domains: DomainResult[], voices: DomainReplies[]): Dispute[] {
  const disputes = domains.flatMap((one, i) =>
    domains.slice(i + 1).flatMap((other) => [...stateClashes(one, other), ...sharedComponents(one, other)]),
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
  return disputes.filter((dispute) => dispute.accounts.length || standsUnreported(dispute, voices));
}

/**
 * Code cannot tell two changes from two wordings of one. So a shared component is a conflict only when a domain says so,
 * and two names of a state are one when a domain says so.
 */
function standsUnreported({ domains, resource, clash }: Dispute, voices: DomainReplies[]): boolean {
  const isCalledSame = ({ id, second }: DomainReplies): boolean =>
    domains.includes(id) &&
    (second?.same_states ?? []).some(
      ({ with_domain, entity }) =>
        with_domain !== id && domains.includes(with_domain) && entityOf(entity) === entityOf(resource),
    );
  return clash?.kind === 'state' && !voices.some(isCalledSame);
}

/** `OrderStatus.ON_HOLD`, `"on hold"` and `onHold (new)` are one state. */
function stateOf(text: string): string {
  const name = (bareName(text) || text).replace(/^\w+\.(?=\w)/, '');
  return name.toLowerCase().replace(/[\s'_.。-]/g, '');
}

/** A fork that both domains describe is agreed on. One that each knows half of is not. */
function stateClashes(one: DomainResult, other: DomainResult): Dispute[] {
  const disputes: Dispute[] = [];
  for (const ours of one.stateChanges) {
    const leavesAlike = ({ entity, from }: typeof ours): boolean =>
      entityOf(entity) === entityOf(ours.entity) &&
      (stateOf(from) === stateOf(ours.from) || [from, ours.from].some((state) => ANY_STATE.test(stateOf(state))));
    const knows = ({ stateChanges }: DomainResult, to: string): boolean =>
      stateChanges.some((change) => leavesAlike(change) && stateOf(change.to) === stateOf(to));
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

function sharedComponents(one: DomainResult, other: DomainResult): Dispute[] {
  // Two domains can each have a class of one name.
  const isSame = (a: Component, b: Component): boolean => a.place?.file === b.place?.file && isSameName(a.name, b.name);
  return one.components.flatMap((ours): Dispute[] => {
    const theirs = other.components.find((component) => isSame(component, ours));
    if (!theirs) return [];
    const clash: Conflict['clash'] =
      ours.change === theirs.change ? undefined : { kind: 'component', sides: [ours.change, theirs.change] };
    return [{ domains: [one.id, other.id], resource: ours.name, clash, accounts: [], quotes: [], place: ours.place }];
  });
}
