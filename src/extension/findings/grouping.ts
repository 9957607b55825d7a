import { cached } from '../../core/collections';
import { isFolded, isUnresolved, type FindingView } from '../../core/findings/view';

export const GROUPINGS = ['severity', 'file', 'dimension'] as const;
export type Grouping = (typeof GROUPINGS)[number];

const CLOSED = ['refuted', 'dismissed', 'fixed'] as const;

export interface FindingGroup {
  by: Grouping | 'status' | 'tier';
  /** Empty for the findings that have no file. */
  name: string;
  findings: FindingView[];
}

type Searchable = Pick<FindingView, 'id' | 'title' | 'file' | 'severity' | 'status' | 'category' | 'dimensions'>;

/** Every word must occur somewhere in the finding; a word after `-` must not. */
export function matcher(filter: string): (finding: Searchable) => boolean {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  if (!words.length) return () => true;
  return ({ id, title, file, severity, status, category, dimensions }) => {
    const text = `${id} ${title} ${file ?? ''} ${severity} ${status} ${category} ${dimensions.join(' ')}`.toLowerCase();
    return words.every((word) => (/^-./.test(word) ? !text.includes(word.slice(1)) : text.includes(word)));
  };
}

/** Given findings with the most severe first, the group with the worst comes first. Closed ones follow, by status. */
export function group(findings: FindingView[], by: Grouping): FindingGroup[] {
  const minor = findings.filter(isFolded);
  const open = new Map<string, FindingView[]>();
  const closed = new Map<string, FindingView[]>(CLOSED.map((status) => [status, []]));
  for (const finding of findings) {
    if (!isUnresolved(finding)) closed.get(finding.status)!.push(finding);
    else if (finding.tier === 'now')
      for (const name of by === 'dimension' ? finding.dimensions : [finding[by] ?? ''])
        cached(open, name, () => []).push(finding);
  }
  return [
    ...[...open].map(([name, members]) => ({ by, name, findings: members })),
    ...(minor.length ? [{ by: 'tier' as const, name: 'minor', findings: minor }] : []),
    ...[...closed].flatMap(([name, members]): FindingGroup[] =>
      members.length ? [{ by: 'status', name, findings: members }] : [],
    ),
  ];
}
