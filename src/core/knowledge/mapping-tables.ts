import type { Problem } from '../errors';
import { isBlank, isPlaceholder, labelOf, listOf } from './columns';
import type { Page } from './markdown-page';
import type { CodeOwner, Domain, Mapping } from './model';
import { findDomain, layerOf, unknownDomain } from './names';
import { cleanPath, leavesRepository, mistakeAt } from './typed-paths';

const PATTERN_COLUMN = /路径|目录|模式|path|dir|folder|pattern|class|prefix/;
const NAME_COLUMN = /类名|class|filename|^name/;
const DOMAIN_COLUMN = /域|domain/;
const RULE_COLUMN = /规则|rule|mapping|layer/;

/** The rows of the path mappings, and the registry's code roots. */
export function readMappings(page: Page | undefined, domains: Domain[]): { mappings: Mapping[]; problems: Problem[] } {
  const mappings: Mapping[] = [];
  const problems = [...(page?.problems ?? [])];
  for (const { header, rows } of page?.sections.flatMap(({ tables }) => tables) ?? []) {
    const labels = header.map(labelOf);
    const patternAt = labels.findIndex((label) => PATTERN_COLUMN.test(label));
    const columnOf = (name: RegExp): number => labels.findIndex((label, at) => at !== patternAt && name.test(label));
    const isProse = columnOf(DOMAIN_COLUMN) === -1;
    const ownerAt = columnOf(isProse ? RULE_COLUMN : DOMAIN_COLUMN);
    if (patternAt === -1 || ownerAt === -1) continue;
    const kind = NAME_COLUMN.test(labels[patternAt]!) ? 'name' : 'path';

    for (const { cells, file, line } of rows) {
      const [patterns = '', target = ''] = [cells[patternAt], cells[ownerAt]];
      if (isBlank(target) || isPlaceholder(patterns) || isPlaceholder(target)) continue;
      const owner = ownerNamed(target, domains);
      if (!owner) {
        // A rule in prose, such as "by subdirectory", is spelt out by the other tables.
        if (!isProse) problems.push(unknownDomain({ file, line }, target, domains));
        continue;
      }
      for (const written of listOf(patterns, /[，、;；]|,\s/)) {
        const pattern = kind === 'name' ? written : cleanPath(written.replace(/^\/|\/\*+\/?$/g, ''));
        if (pattern === undefined) problems.push(mistakeAt({ file, line }, leavesRepository(written)));
        else mappings.push({ kind, pattern: pattern || '.', owner, file, line });
      }
    }
  }
  for (const { id, codeRoots, file, line } of domains)
    mappings.push(
      ...codeRoots.map((pattern): Mapping => ({ kind: 'root', pattern, owner: { kind: 'domain', id }, file, line })),
    );
  return { mappings, problems };
}

function ownerNamed(text: string, domains: Domain[]): CodeOwner | undefined {
  const domain = findDomain(domains, text);
  if (domain) return { kind: 'domain', id: domain.id };
  const layer = layerOf(text);
  return layer && { kind: 'layer', layer };
}
