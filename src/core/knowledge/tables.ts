import { unique } from '../collections';
import type { Problem } from '../errors';
import { isBlank, isPlaceholder, labelOf, listOf, rowsOf, withoutNote } from './columns';
import type { EcwConfig } from './ecw-config';
import { sayIn, type Say } from './language';
import { readPage, type PageSection, type PageTable } from './markdown-page';
import type {
  DocumentPlace,
  Domain,
  DomainCall,
  EndToEndPath,
  ExternalSystem,
  SharedResource,
  Tables,
  Topic,
} from './model';
import { findDomain, layerOf, unknownDomain } from './names';
import { mistakeAt } from './typed-paths';

export const TABLE_FILES = {
  calls: 'cross-domain-calls.md',
  topics: 'mq-topology.md',
  sharedResources: 'shared-resources.md',
  externalSystems: 'external-systems.md',
  paths: 'e2e-paths.md',
} as const satisfies Record<keyof Tables, string>;

/** The ids of the domains that a cell lists. */
type Resolve = (place: DocumentPlace, cell: string) => string[];

/** What the five cross-domain files say. */
export async function readTables(
  root: string,
  config: EcwConfig,
  domains: Domain[],
): Promise<Tables & { problems: Problem[] }> {
  const { paths } = config;
  const problems: Problem[] = [];
  const resolve: Resolve = (place, cell) =>
    listOf(withoutNote(cell), /[,，、;；/+]|-+>|=>|[→⇒↔]/).flatMap((text) => {
      const domain = findDomain(domains, text);
      if (domain) return domain.id;
      if (/^(all( domains)?|全部域?|所有域?)$/i.test(text)) return domains.map(({ id }) => id);
      if (/^(external\b|外部|\d+$)/i.test(text)) return [];
      if (domains.length && !layerOf(text)) problems.push(unknownDomain(place, text, domains));
      return text;
    });
  async function read<T>(
    name: string,
    parse: (sections: PageSection[], resolve: Resolve) => T[],
  ): Promise<T[] | undefined> {
    for (const folder of unique([
      paths.knowledgeShared,
      `${paths.knowledgeRoot}/common`,
      `${paths.knowledgeRoot}/shared`,
    ])) {
      const page = await readPage(root, `${folder}/${name}`);
      if (!page) continue;
      const rows = parse(page.sections, resolve);
      const filled = tablesOf(page.sections).flatMap((table) => (table.header.length > 2 ? table.rows : []));
      const unread = rows.length
        ? undefined
        : filled.find(({ cells }) => !isBlank(cells[0] ?? '') && cells.every((cell) => cell && !isPlaceholder(cell)));
      problems.push(...page.problems, ...(unread ? [mistakeAt(unread, UNKNOWN_COLUMNS)] : []));
      // A file that could not be read must not pass for one that lists nothing.
      return page.sections.length ? rows : undefined;
    }
    return undefined;
  }
  return {
    calls: await read(TABLE_FILES.calls, callsOf),
    topics: await read(TABLE_FILES.topics, topicsOf),
    sharedResources: await read(TABLE_FILES.sharedResources, sharedResourcesOf),
    externalSystems: await read(TABLE_FILES.externalSystems, (sections) => [
      ...externalSystemsOf(sections, resolve),
      ...exposedOf(sections, resolve, sayIn(config)),
    ]),
    paths: await read(TABLE_FILES.paths, pathsOf),
    problems,
  };
}

const UNKNOWN_COLUMNS =
  'No row of this file could be read. Check the names of its columns, and that its rows are filled in.';
const tablesOf = (sections: PageSection[]): PageTable[] => sections.flatMap(({ tables }) => tables);

const CALL = {
  from: /^(调用方域?|(caller|calling|source|from)(domain)?)$/,
  to: /^(被调用方域?|(callee|called|target|to)(domain)?)$/,
  caller: /^(调用方类|call(er|ing)(class|file))/,
  callee: /^(被调用方(接口|类)|calle[ed](interface|class|method|file))/,
  type: /^(调用类型|(call)?type)$/,
  scenario: /场景|scenario/,
};

function callsOf(sections: PageSection[], resolve: Resolve): DomainCall[] {
  const calls = tablesOf(sections)
    .flatMap((table) => rowsOf(table, CALL, 'from', 'to'))
    .flatMap((row) => {
      const targets = resolve(row, row.to);
      return resolve(row, row.from).flatMap((from) => targets.map((to) => ({ ...row, from, to })));
    });
  const detailed = new Set(
    calls.filter(({ caller, callee }) => caller || callee).map(({ from, to }) => `${from} ${to}`),
  );
  return calls.filter(({ from, to, caller, callee }) => caller || callee || !detailed.has(`${from} ${to}`));
}

const TOPIC = {
  name: /^((消费|consumed|consumes)?topics?(name)?|主题)$/,
  publishers: /^(发布方域?|(publish(er|ing)|producer)s?(domains?)?)$/,
  consumers: /^(消费方域?|所属域|consum(er|ing)s?(domains?)?|(owning)?domain)$/,
  publisher: /^(发布方类|(publish(er|ing)|producer)class)/,
  listener: /监听器|listener|consumerclass/,
  external: /^(外部|目标系统|external|targetsystem)/,
  action: /动作|action/,
};

function topicsOf(sections: PageSection[], resolve: Resolve): Topic[] {
  const topics: Topic[] = [];
  for (const row of tablesOf(sections).flatMap((table) => rowsOf(table, TOPIC, 'name'))) {
    const { external, action, file, line } = row;
    const [publishers, consumers] = [resolve(row, row.publishers), resolve(row, row.consumers)];
    const classes = listOf(`${row.publisher},${row.listener}`);
    for (const name of listOf(row.name)) {
      const known = topics.find((topic) => topic.name === name);
      if (!known) topics.push({ name, publishers, consumers, classes, external, action, file, line });
      else
        Object.assign(known, {
          publishers: unique([...known.publishers, ...publishers]),
          consumers: unique([...known.consumers, ...consumers]),
          classes: unique([...known.classes, ...classes]),
          external: listOf(`${known.external},${external}`).join(', '),
        });
    }
  }
  return topics;
}

const SHARED = {
  name: /^((共享)?资源|(shared)?resource(name)?)$/,
  type: /^(类型|type)$/,
  consumers: /^(消费方|使用方|consum|usedby)/,
  methods: /方法|methods/,
  impact: /影响|impact/,
};

function sharedResourcesOf(sections: PageSection[], resolve: Resolve): SharedResource[] {
  return tablesOf(sections)
    .flatMap((table) => rowsOf(table, SHARED, 'name', 'consumers'))
    .map((row) => ({ ...row, consumers: unique(resolve(row, row.consumers)) }));
}

const EXTERNAL = {
  system: /^((外部)?系统|(external)?system)$/,
  direction: /^(方向|direction)$/,
  type: /^(类型|type)$/,
  endpoint: /接口|端点|topic|interface|endpoint/,
  domain: /^(所属域|域|(owning)?domains?)$/,
  scenario: /场景|scenario/,
};

function externalSystemsOf(sections: PageSection[], resolve: Resolve): ExternalSystem[] {
  return sections
    .filter(({ heading }) => !isPlaceholder(heading))
    .flatMap(({ heading, tables }) =>
      tables
        .flatMap((table) => rowsOf(table, EXTERNAL, 'direction', 'domain'))
        .map(({ domain, ...row }) => ({
          ...row,
          system: row.system || titleOf(heading),
          domains: resolve(row, domain),
        })),
    );
}

const EXPOSED = { endpoint: /^((对外)?暴露|exposed)/, domain: EXTERNAL.domain, scenario: /描述|description/ };

/** The services that are offered to other systems. Their table names no caller. */
function exposedOf(sections: PageSection[], resolve: Resolve, say: Say): ExternalSystem[] {
  const facts = { system: say('any outside caller', '外部调用方'), direction: say('Inbound', '入站'), type: '' };
  return tablesOf(sections)
    .flatMap((table) => rowsOf(table, EXPOSED, 'endpoint', 'domain'))
    .map(({ domain, ...row }) => ({ ...row, ...facts, domains: resolve(row, domain) }));
}

const PATH = { name: /^(链路(名称)?|path(name)?|name)$/, domains: /^(涉及域|(involved)?domains)/ };

function pathsOf(sections: PageSection[], resolve: Resolve): EndToEndPath[] {
  return tablesOf(sections)
    .flatMap((table) => rowsOf(table, PATH, 'name', 'domains'))
    .map((row) => {
      const details = sections.find(({ heading }) => labelOf(titleOf(heading)) === labelOf(row.name));
      const steps = details?.statements.filter(({ kind, text }) => kind === 'numbered' && !isPlaceholder(text)) ?? [];
      return { ...row, domains: resolve(row, row.domains), steps: steps.map(({ text }) => text) };
    });
}

function titleOf(heading: string): string {
  return withoutNote(heading.replace(/^((path|链路)\s*)?\d+\s*[.、:：)]\s*/i, ''));
}
