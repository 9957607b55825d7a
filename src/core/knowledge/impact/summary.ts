import { unique } from '../../collections';
import { count } from '../../text/format';
import { isSource } from '../imports/sources';
import { sayIn, type Say } from '../language';
import type { Impact, ImpactLevel } from './model';

/** The domains beyond the changed ones that something high or medium points at. */
function affectedDomains({ domains, direct, transitive, sharedResources, topics }: Impact): string[] {
  const notable = <T extends { level: ImpactLevel }>(rows: T[]): T[] => rows.filter(({ level }) => level !== 'low');
  return unique([
    ...notable([...direct, ...transitive]).map(({ domain }) => domain),
    ...notable([...sharedResources, ...topics]).flatMap(({ consumers }) => consumers),
  ]).filter((id) => !domains.some((domain) => domain.id === id));
}

export function headlineOf(impact: Impact): string {
  const say = sayIn(impact);
  const { coverage, domains, label } = impact;
  if (!coverage.files && !coverage.skipped.length)
    return say(`Nothing to analyse: no code differs in ${label}.`, `没有可分析的代码变更（${label}）。`);
  const affected = affectedDomains(impact);
  const changed = say(
    `${count(coverage.files, 'file')} changed in ${count(domains.length, 'domain')} (${label}).`,
    `${coverage.files} 个文件变更，涉及 ${domains.length} 个域（${label}）。`,
  );
  const unseen = coverage.unmapped.length + coverage.skipped.length + coverage.notFollowed.length;
  const caveat = unseen ? say(` ${count(unseen, 'file')} could not be traced.`, `${unseen} 个文件无法追踪。`) : '';
  if (affected.length)
    return (
      say(`${changed} Also affected: ${affected.join(', ')}.`, `${changed}另外影响：${affected.join('、')}。`) + caveat
    );
  if (unseen)
    return say(`${changed} The impact on other domains is not known.`, `${changed}对其他域的影响未知。`) + caveat;
  return say(
    `${changed} The checks that ran found no high or medium impact on another domain.`,
    `${changed}已完成的检查未发现对其他域的中高影响。`,
  );
}

export function suggestionsOf(impact: Impact, say: Say): string[] {
  const tested = affectedDomains(impact)
    .filter(
      (id) =>
        !impact.topics.some(({ consumers }) => consumers.includes(id)) ||
        impact.direct.some(({ domain }) => domain === id),
    )
    .join(', ');
  const high = <T extends { level: ImpactLevel }>(rows: T[]): T[] => rows.filter(({ level }) => level === 'high');
  const told = unique([
    ...high(impact.externalSystems).map(({ system }) => system),
    ...high(impact.topics).flatMap(({ consumers }) => consumers),
  ]).join(', ');
  return [
    tested && say(`Run the tests of ${tested} as well.`, `同时回归 ${tested}。`),
    told && say(`Check that ${told} can still read what is exchanged.`, `确认 ${told} 仍兼容所交换的数据。`),
    impact.unregistered.length + impact.stale.length > 0 &&
      say('Bring cross-domain-calls.md up to date.', '更新 cross-domain-calls.md。'),
    impact.coverage.unmapped.some(isSource) &&
      say('Add the code that is in no domain to the path mappings.', '把不属于任何域的代码加入路径映射。'),
  ]
    .flatMap((text) => text || [])
    .slice(0, 3);
}
