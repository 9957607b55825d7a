import { chunk, groupBy, unique } from '../collections';
import { DOCUMENT_FILES } from '../knowledge/documents';
import type { Say } from '../knowledge/language';
import { code, inline, list, paragraphs, table } from '../text/markdown';
import type { Crossing, Proposal, ProposedDomain } from './proposal';

const MAX_CALLS_PER_PAIR = 15;
const MAX_SHARED_RESOURCES = 200;
const ROOTS_PER_ROW = 5;
const MAX_NAMES = 6;
const MAX_ENTRY_POINTS = 10;

export function markdownPage(title: string, ...parts: (string | false)[]): string {
  return `${paragraphs(`# ${title}`, ...parts)}\n`;
}

export function draftMark(say: Say, origin: Proposal['origin'] = 'guess'): string {
  const source =
    origin === 'agent'
      ? say('written by an agent from the source', '由智能体根据源码起草')
      : say('proposed by Plumbline from folders and imports', '由 Plumbline 根据目录和导入关系生成');
  return say(`> **Draft**, ${source}. Correct it, then delete this line.`, `> **草稿**，${source}。核对后请删除本行。`);
}

export const cell = (text: string): string => code(text).replaceAll('|', '\\|');
const pathCell = (root: string): string => cell(/\.\w+$|\*$/.test(root) ? root : `${root}/`);

export function registryPage({ domains, origin }: Proposal, say: Say): string {
  const entries = domains.map(
    ({ id, name, knowledgeRoot, codeRoots: [first = '', ...others], responsibilities }, i) => {
      const rows = [
        ['Domain ID', cell(id)],
        [say('Display Name', '中文名'), inline(name)],
        [say('Knowledge Root', '知识根目录'), cell(`${knowledgeRoot}/`)],
        [say('Entry Document', '入口文档'), cell(DOCUMENT_FILES.index)],
        [say('Business Rules', '业务规则'), cell(DOCUMENT_FILES['business-rules'])],
        [say('Data Model', '数据模型'), cell(DOCUMENT_FILES['data-model'])],
        [say('Code Root', '代码根目录'), pathCell(first)],
        ...chunk(others, ROOTS_PER_ROW).map((some) => [
          say('Related Code Roots', '关联代码目录'),
          some.map(pathCell).join(', '),
        ]),
      ];
      return paragraphs(
        `### ${i + 1}. ${id} -- ${inline(name)}`,
        table(
          [say('Attribute', '属性'), say('Value', '值')],
          rows.map(([label, value]) => [`**${label}**`, value!]),
        ),
        `**${say('Responsibilities', '职责')}:** ${inline(responsibilities) || 'TBD'}`,
      );
    },
  );
  return markdownPage(
    say('Domain Registry', '域注册表'),
    draftMark(say, origin),
    say('Keywords are in the routing table of `CLAUDE.md`.', '关键词见 `CLAUDE.md` 的域级知识路由表。'),
    ...entries,
  );
}

export function routingSection({ domains, origin }: Proposal, say: Say): string {
  const rows = domains.map(({ id, keywords, knowledgeRoot }) => [
    keywords.map(inline).join(' / '),
    id,
    cell(`${knowledgeRoot}/${DOCUMENT_FILES.index}`),
  ]);
  const header = [say('Keywords', '关键词'), say('Domain', '域'), say('Entry Document', '入口文档')];
  return `${paragraphs(`## ${say('Domain Routing', '域级知识路由')}`, draftMark(say, origin), table(header, rows))}\n`;
}

export function mappingsPage({ domains, shared, origin }: Proposal, say: Say): string {
  const rows = [
    ...domains.flatMap(({ id, codeRoots, testFolders }) =>
      [...codeRoots, ...testFolders].map((root) => [pathCell(root), id]),
    ),
    ...shared.map((root) => [pathCell(root), say('shared layer', '共享层')]),
  ];
  return markdownPage(
    say('Path Mappings', '路径映射'),
    draftMark(say, origin),
    say('A file belongs to the row with the longest matching path.', '文件归属于匹配路径最长的一行。'),
    table([say('Code Path', '代码路径'), say('Domain', '域')], rows),
  );
}

const targetDomain = ({ to }: Crossing): string | undefined => (to.kind === 'domain' ? to.id : undefined);
const commonestFirst = <K>(crossings: Crossing[], keyOf: (crossing: Crossing) => K): [K, Crossing[]][] =>
  [...groupBy(crossings, keyOf)].sort((a, b) => b[1].length - a[1].length);
const namesOf = (crossings: Crossing[]): string[] =>
  unique(crossings.flatMap(({ names }) => names)).slice(0, MAX_NAMES);

export function callsPage({ crossings }: Proposal, say: Say): string {
  const pairs = [...groupBy(crossings.filter(targetDomain), (crossing) => `${crossing.from} ${targetDomain(crossing)}`)]
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([pair, imports]) => ({ ends: pair.split(' '), imports }));
  const ends = [say('Caller Domain', '调用方域'), say('Callee Domain', '被调用方域')];
  const details = pairs.flatMap((pair) =>
    commonestFirst(pair.imports, ({ target }) => target)
      .slice(0, MAX_CALLS_PER_PAIR)
      .map(([target, same]) => {
        const names = namesOf(same).join(', ');
        return [
          ...pair.ends,
          cell(same[0]!.file),
          cell(target) + (names && ` (${cell(names)})`),
          'import',
          '-',
          say('code scan', '代码扫描'),
        ];
      }),
  );
  return markdownPage(
    say('Cross-Domain Calls', '跨域调用'),
    draftMark(say),
    say(
      `Each imported file is listed once for each pair of domains, up to ${MAX_CALLS_PER_PAIR}. Add the calls that imports cannot show, such as HTTP.`,
      `每对域之间，每个被导入的文件列出一次，最多 ${MAX_CALLS_PER_PAIR} 个。请补充导入无法体现的调用（如 HTTP）。`,
    ),
    `## ${say('Totals', '汇总统计')}`,
    table(
      [...ends, say('Calls', '调用次数')],
      pairs.map((pair) => [...pair.ends, pair.imports.length]),
    ),
    `## ${say('Detail', '调用明细')}`,
    table(
      [
        ...ends,
        ...say(
          'Caller Class,Callee Interface,Call Type,Scenario,Source',
          '调用方类,被调用方接口,调用类型,业务场景,数据来源',
        ).split(','),
      ],
      details,
    ),
  );
}

export function sharedResourcesPage({ crossings }: Proposal, say: Say): string {
  const rows = [...groupBy(crossings, ({ target }) => target)]
    .map(([target, imports]) => ({ target, imports, owner: targetDomain(imports[0]!) }))
    .map((entry) => ({ ...entry, users: unique(entry.imports.map(({ from }) => from)).sort() }))
    .filter(({ users }) => users.length >= 2)
    .sort((a, b) => b.users.length - a.users.length)
    .slice(0, MAX_SHARED_RESOURCES)
    .map(({ target, imports, owner, users }) => [
      cell(target),
      owner ? say(`code of ${owner}`, `${owner} 域代码`) : say('shared code', '共享代码'),
      `${users.join(', ')} (${users.length})`,
      namesOf(imports).map(cell).join(', ') || '-',
      '-',
    ]);
  const header = say(
    'Shared Resource,Type,Consumer Domains (count),Key Methods,Impact',
    '共享资源,类型,消费方域（数量）,关键方法,影响描述',
  );
  return markdownPage(
    say('Shared Resources', '共享资源'),
    draftMark(say),
    say(
      'Code that two or more other domains import. Add the tables and caches that domains share.',
      '被两个及以上其他域导入的代码。请补充各域共用的数据表和缓存。',
    ),
    table(header.split(','), rows),
  );
}

export function indexPage(
  { id, name, codeRoots, responsibilities }: ProposedDomain,
  { crossings }: Proposal,
  say: Say,
): string {
  const incoming = crossings.filter((crossing) => targetDomain(crossing) === id);
  const entryPoints = commonestFirst(incoming, ({ target }) => target)
    .slice(0, MAX_ENTRY_POINTS)
    .map(
      ([target, same]) =>
        `${code(target)}: ${unique(same.map(({ from }) => from))
          .sort()
          .join(', ')}`,
    );
  const used = unique(crossings.flatMap((crossing) => (crossing.from === id && targetDomain(crossing)) || [])).sort();
  const section = (title: string, items: string[]): string | false =>
    items.length > 0 && `## ${title}\n\n${list(items)}`;
  return markdownPage(
    inline(name),
    draftMark(say),
    inline(responsibilities),
    section(say('Code', '代码位置'), codeRoots.map(pathCell)),
    section(say('What other domains use', '其他域使用的入口'), entryPoints),
    section(say('Domains that it uses', '依赖的域'), used),
  );
}
