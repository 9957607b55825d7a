import type { Problem } from '../errors';
import { hasColumns, listOf, rowsOf } from './columns';
import type { Page, PageTable } from './markdown-page';
import type { Domain } from './model';
import { findDomain, unknownDomain } from './names';
import { cleanPath, mistakeAt } from './typed-paths';

/** The first is where a new table goes. */
export const ROUTING_FILES = ['CLAUDE.md', '.claude/CLAUDE.md'] as const;

const GENERAL_ENTRY = 'cross-domain-rules.md';

const COLUMNS = {
  keywords: /^(关键[词字]|keywords?)$/,
  domain: /^((业务|所属)?域|领域|domain(id|name)?)$/,
  entry: /^(入口|entry)/,
};

export function routingTablesOf({ sections }: Page): PageTable[] {
  return sections
    .flatMap(({ tables }) => tables)
    .filter((table) => hasColumns(table, COLUMNS.keywords, COLUMNS.domain));
}

/** Those that can be a domain's. The folders that hold all knowledge are not, whatever a domain is called. */
function foldersOf(entry: string): string[] {
  return entry.endsWith(GENERAL_ENTRY) ? [] : entry.replace(/^\.claude\/knowledge\//, '').split('/');
}

/** The domains with their keywords. A keyword that two domains claim stays with the first. */
export function withKeywords(registered: Domain[], pages: Page[]): { domains: Domain[]; problems: Problem[] } {
  const domains = registered.map((domain) => ({ ...domain, keywords: [...domain.keywords] }));
  // The rest of CLAUDE.md is not Plumbline's to judge, so a broken table counts only when it looks like this one.
  const problems = pages.flatMap(({ problems: all, sections }) => {
    const headers = sections
      .flatMap(({ statements }) => statements)
      .filter(({ text }) => /^\|\s*(关键|keyword)/i.test(text));
    return all.filter(({ line }) => line === undefined || headers.some((header) => header.line === line));
  });
  const claims = new Map<string, { id: string; line: number }>();
  for (const row of pages.flatMap(routingTablesOf).flatMap((table) => rowsOf(table, COLUMNS, 'keywords', 'domain'))) {
    const entry = cleanPath(row.entry) ?? '';
    const domain =
      findDomain(domains, row.domain) ??
      domains.find(({ knowledgeRoot }) => entry.startsWith(`${knowledgeRoot}/`)) ??
      domains.find(({ id }) => foldersOf(entry).includes(id));
    if (!domain) {
      const isGeneral = /^(通用|general|common|shared)$/i.test(row.domain) || entry.endsWith(GENERAL_ENTRY);
      if (!isGeneral) problems.push(unknownDomain(row, row.domain, domains));
      continue;
    }
    for (const keyword of listOf(row.keywords, /[/／,，、;；]/)) {
      const claim = claims.get(keyword.toLowerCase());
      if (!claim) {
        claims.set(keyword.toLowerCase(), { id: domain.id, line: row.line });
        domain.keywords.push(keyword);
      } else if (claim.id !== domain.id) {
        const reason = `The keyword "${keyword}" already belongs to ${claim.id} (line ${claim.line}). Keep it in one domain.`;
        problems.push(mistakeAt(row, reason));
      }
    }
  }
  return { domains, problems };
}
