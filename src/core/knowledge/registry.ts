import path from 'node:path';
import { unique } from '../collections';
import type { Problem } from '../errors';
import { leadsOutside, resolveInside } from '../store/paths';
import { isBlank, isPlaceholder, labelOf, listOf } from './columns';
import type { EcwConfig } from './ecw-config';
import type { Page, PageSection } from './markdown-page';
import { DOCUMENT_KINDS, type DocumentPlace, type Domain } from './model';
import { cleanPath, leavesRepository, mistakeAt } from './typed-paths';

const LABELS = {
  id: /^(domainid|id|域id)$/,
  name: /^(中文名|名称|显示名称?|displayname|name)$/,
  knowledgeRoot: /^(知识根?目录|knowledge(root|dir|directory|folder))$/,
  index: /^(入口文档|entry(document|doc)?)$/,
  'business-rules': /^(业务规则|businessrules)$/,
  'data-model': /^(数据模型|datamodel)$/,
  code: /^((关联)?代码根?目录|(related|associated|other)?code(roots?|dirs?|directory|directories|folders?|paths?))$/,
  responsibilities: /^((核心)?职责|(core)?responsibilit(y|ies))$/,
};

type Field = DocumentPlace & { key: keyof typeof LABELS; value: string };

/** The registry's domains, in either layout. Keywords come from the routing table. */
export async function readDomains(
  root: string,
  page: Page,
  config: EcwConfig,
): Promise<{ domains: Domain[]; problems: Problem[] }> {
  const domains: Domain[] = [];
  const problems = [...page.problems];
  const inside = async (place: DocumentPlace, written: string, below = ''): Promise<string | undefined> => {
    const clean =
      cleanPath(written) === undefined && !written.startsWith('..')
        ? undefined
        : cleanPath(path.posix.join(below, written));
    if (clean !== undefined && !(await leadsOutside(root, clean))) return clean;
    problems.push(mistakeAt(place, leavesRepository(written)));
    return undefined;
  };

  for (const section of page.sections) {
    const fields = fieldsOf(section);
    const field = (key: Field['key']): Field | undefined => fields.find((other) => other.key === key);
    const title = titleOf(section.heading);
    const id = (field('id')?.value ?? title.id).toLowerCase();
    const isDomain = fields.some(({ key }) => key !== 'name') || (title.name && /^\d/.test(section.heading));
    if (!isDomain || !id || isPlaceholder(id)) continue;
    const twin = domains.find((domain) => domain.id === id);
    if (twin || !/^[\p{L}\p{N}][\p{L}\p{N}._-]*$/u.test(id)) {
      const reason = twin ? `is already defined on line ${twin.line}` : 'is not an id. Use letters, digits and hyphens';
      problems.push(mistakeAt(field('id') ?? section, `"${id}" ${reason}.`));
      continue;
    }

    const written = field('knowledgeRoot');
    const knowledgeRoot =
      (written && (await inside(written, written.value))) ?? path.posix.join(config.paths.knowledgeRoot, id);
    const codeRoots: string[] = [];
    for (const code of fields.filter(({ key }) => key === 'code')) {
      for (const entry of listOf(code.value).filter((one) => !isPlaceholder(one))) {
        const folder = await inside(code, entry.replace(/（[^（）]*）$| \([^()]*\)$/, '').replace(/\/\*+$/, ''));
        if (folder === undefined) continue;
        codeRoots.push(folder || '.');
        if (!folder.includes('*') && !(await resolveInside(root, folder)))
          problems.push(mistakeAt(code, `The code root "${folder}" of ${id} does not exist.`));
      }
    }
    const documents: Domain['documents'] = {};
    for (const kind of DOCUMENT_KINDS) {
      const named = field(kind);
      if (named && (await inside(named, named.value, knowledgeRoot)))
        documents[kind] = named.value.replaceAll('\\', '/');
    }
    domains.push({
      id,
      name: field('name')?.value ?? title.name ?? id,
      keywords: [],
      responsibilities: field('responsibilities')?.value ?? '',
      knowledgeRoot,
      codeRoots: unique(codeRoots),
      documents,
      file: section.file,
      line: section.line,
    });
  }
  return { domains, problems };
}

/** `1. orders -- Orders`, with any dash, or `orders (Orders)`, or the id alone. */
function titleOf(heading: string): { id: string; name?: string } {
  const [id = '', name] = heading.replace(/^\d+[.、)]\s*/, '').split(/--+|[—–]+| - |[(（]/);
  return { id: id.trim(), name: name?.replace(/[)）]$/, '').trim() || undefined };
}

function fieldsOf({ tables, statements }: PageSection): Field[] {
  const pairs = [
    ...tables.flatMap(({ header, rows }) => (header.length > 2 ? [] : rows)),
    ...statements.map(({ text, file, line }, i) => {
      const [label = '', value = ''] = text.split(/[:：](.*)/);
      // A label can stand alone, above its text.
      const below = statements[i + 1]?.text ?? '';
      return { cells: [label, value.trim() || (/[:：]/.test(below) ? '' : below)], file, line };
    }),
  ];
  return pairs.flatMap(({ cells: [label = '', value = ''], file, line }) => {
    const key = (Object.keys(LABELS) as Field['key'][]).find((name) => LABELS[name].test(labelOf(label)));
    const isUnfilled = isBlank(value) || (key !== 'code' && isPlaceholder(value));
    return key && !isUnfilled ? [{ key, value, file, line }] : [];
  });
}
