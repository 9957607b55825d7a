import type { Domain } from '../knowledge/knowledge';
import type { Component, DomainLink, DomainResult } from './analysis';
import { higherOf } from './change-levels';
import { isSameName } from './names';
import type { DomainReplies } from './replies';

/** For a reply without `is_new`. "Add a check" changes a component that exists, which the search then shows. */
const CREATES = /^\W*(new\b|add|create|introduce|新增|新建|创建|添加)/i;

/** Where each domain stands after the rounds so far. Nothing of it has been checked. */
export function positionsOf(
  voices: DomainReplies[],
  registry: Domain[],
): { domains: DomainResult[]; links: DomainLink[] } {
  const domains = voices.map((voice) => resultOf(voice, registry.find(({ id }) => id === voice.id)?.name ?? voice.id));
  const changes = (id: string, resource: string): boolean =>
    domains.some((domain) => domain.id === id && domain.components.some(({ name }) => isSameName(name, resource)));
  const links = voices.flatMap(({ id: from, first }) =>
    (first?.cross_domain_risks ?? []).map(({ target: to, direction, ...risk }): DomainLink => {
      const stated = direction && (direction === 'they_use_ours' ? from : to);
      const changers = [from, to].filter((id) => changes(id, risk.resource));
      return { from, to, ...risk, provider: stated ?? (changers.length === 1 ? changers[0] : undefined), sources: [] };
    }),
  );
  return { domains, links };
}

function resultOf({ id, first, second, failures, isBroughtIn }: DomainReplies, name: string): DomainResult {
  const components: Component[] = [];
  const entries = [...(first?.affected_components ?? []), ...(second?.revised_components ?? [])];
  for (const { is_new, type, name, change, ...more } of entries) {
    const revision = 'reason' in more ? String(more.reason) : undefined;
    const earlier = components.find((component) => isSameName(component.name, name));
    if (!earlier) components.push({ type, name, change, isNew: is_new ?? CREATES.test(change), revision });
    else if (!earlier.change.includes(change))
      Object.assign(earlier, { change: `${earlier.change.replace(/[.。]$/, '')}; ${change}`, revision });
  }
  return {
    id,
    name,
    before: first?.impact_level,
    level: higherOf(first?.impact_level, second?.revised_impact_level),
    summary: second?.summary || (first?.summary ?? ''),
    notes: `${first?.notes ?? ''} ${second?.notes ?? ''}`.trim(),
    isBroughtIn,
    failures,
    components,
    stateChanges: first?.state_changes ?? [],
    companions: (second?.impact_from_others ?? []).map(({ source_domain, impact, required_action }) => ({
      source: source_domain,
      impact,
      action: /^\s*(-|none|nothing|n\/a|no action( needed| required)?|无|无需.*)?[.。]?$/i.test(required_action)
        ? ''
        : required_action,
    })),
  };
}
