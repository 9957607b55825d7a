import { sayIn } from '../language';
import type { DocumentPlace, Layer } from '../model';
import type { Impact, ImpactLevel, Reached } from './model';
import { suggestionsOf } from './summary';

const MAX_ROWS = 20;
const MAX_FILES = 8;
const MAX_NAMES = 2;

export type Cell = string | { code: string } | { level: ImpactLevel; text: string } | { file: string; line?: number };

/** A part of the report, for the file and the terminal alike. Without a header its rows are a list. */
export interface ImpactSection {
  title: string;
  header?: string[];
  /** A row holds cells, and a cell may hold several things. */
  rows: (Cell | Cell[])[][];
  note?: string;
}

/** Those with nothing in them are left out. */
export function sectionsOf(impact: Impact): ImpactSection[] {
  const say = sayIn(impact);
  const levels = { high: say('High', '高'), medium: say('Medium', '中'), low: say('Low', '低') };
  const layers: Record<Layer, string> = {
    shared: say('shared code', '共享层'),
    infrastructure: say('infrastructure', '基础设施层'),
    'cross-cutting': say('cross-cutting code', '横切'),
  };
  const some = (cells: Cell[], limit = MAX_NAMES): Cell[] =>
    cells.length > limit + 1
      ? [...cells.slice(0, limit), say(`${cells.length - limit} more`, `另 ${cells.length - limit} 个`)]
      : cells;
  const files = (names: string[]): Cell[] =>
    some(
      names.map((file) => ({ file })),
      MAX_FILES,
    );
  const [DOMAIN, EVIDENCE, CONSUMERS] = [say('Domain', '域'), say('Evidence', '依据'), say('Consumers', '消费方')];
  const rated = <T extends { level: ImpactLevel; evidence: DocumentPlace }>(
    title: string,
    header: string[],
    rows: T[],
    cells: (row: T) => ImpactSection['rows'][0],
  ): ImpactSection => ({
    title,
    header: [say('Impact', '影响'), ...header, EVIDENCE],
    rows: rows.map((row) => [{ level: row.level, text: levels[row.level] }, ...cells(row), row.evidence]),
  });
  const reached = (title: string, rows: Reached[]): ImpactSection =>
    rated(
      title,
      [DOMAIN, say('How', '关系'), say('Through', '调用对象'), say('Changed names', '变更的名称')],
      rows,
      ({ domain, role, via, through, symbols = [] }) => {
        const other = layers[via as Layer] ?? via;
        const how =
          role === 'caller'
            ? say(`calls ${other}`, `调用 ${other}`)
            : say(`is called by changed lines of ${other}`, `被 ${other} 的变更行调用`);
        return [domain, how, some(through.map((code) => ({ code }))), some(symbols.map((code) => ({ code })))];
      },
    );
  const { unmapped, skipped, notChecked, notFollowed } = impact.coverage;

  const sections: ImpactSection[] = [
    {
      title: say('Change Summary', '变更摘要'),
      header: [DOMAIN, say('Changed files', '变更文件')],
      rows: [
        ...impact.domains.map((domain) => [domain.id, files(domain.files)]),
        ...impact.layers.map((layer) => [layers[layer.layer], files(layer.files)]),
      ],
    },
    {
      ...reached(say('Direct Impact', '直接影响'), impact.direct),
      note: impact.direct.length ? undefined : say('No call from another domain was found.', '未发现其他域的调用。'),
    },
    reached(say('Transitive Impact', '传递影响'), impact.transitive),
    rated(
      say('Shared Resources', '共享资源'),
      [say('Resource', '资源'), CONSUMERS],
      impact.sharedResources,
      ({ name, consumers }) => [{ code: name }, consumers],
    ),
    rated(
      say('Topics', '消息主题'),
      ['Topic', say('Flow', '流向')],
      impact.topics,
      ({ name, publishers, consumers }) => [{ code: name }, `${publishers.join(', ')} → ${consumers.join(', ')}`],
    ),
    rated(
      say('External System Impact', '外部系统影响'),
      [say('System', '系统'), say('Interface', '接口')],
      impact.externalSystems,
      ({ system, endpoint }) => [system, { code: endpoint }],
    ),
    rated(
      say('End-to-End Path Impact', '端到端链路影响'),
      [say('Path', '链路'), say('From the change on', '下游')],
      impact.paths,
      ({ name, step, onward }) => [
        step ? say(`${name}, step ${step}`, `${name}，第 ${step} 步`) : name,
        onward.join(' → '),
      ],
    ),
    {
      title: say('Configuration Sensitivity and Other Patterns', '配置敏感及其他模式'),
      header: [say('Pattern', '模式'), say('Line', '代码'), EVIDENCE],
      rows: impact.hits.map(({ pattern, text, isRemoved, file, line }) => [
        pattern,
        { code: `${isRemoved ? '-' : '+'} ${text}` },
        isRemoved ? { file } : { file, line },
      ]),
    },
    {
      title: say('Unregistered Cross-Domain Calls', '未登记的跨域调用'),
      header: [say('Call', '调用'), say('Imports', '导入'), EVIDENCE],
      rows: impact.unregistered.map(({ from, to, target, evidence }) => [
        `${from} → ${to}`,
        { code: target },
        evidence,
      ]),
    },
    {
      title: say('Suspected Stale Entries', '疑似过期的登记'),
      header: [say('Not in the code', '代码中不存在'), EVIDENCE],
      rows: impact.stale.map(({ name, evidence }) => [{ code: name }, evidence]),
    },
    {
      title: say('Analysis Coverage', '分析覆盖度'),
      rows: [
        ...(unmapped.length ? [[say('In no domain:', '不属于任何域：'), files(unmapped)]] : []),
        ...(notFollowed.length
          ? [
              [
                say('Not followed past these users in no domain:', '以下使用方不属于任何域，未继续追踪：'),
                files(notFollowed),
              ],
            ]
          : []),
        ...notChecked.map((gap) => [say(`Not checked. ${gap}`, `未检查。${gap}`)]),
        ...skipped.map(({ file, reason }) => [say(`Not read (${reason}):`, `未读取（${reason}）：`), { file }]),
      ],
      note: say(
        'Calls over HTTP, and names that are put together at run time, are seen only where a table lists them.',
        'HTTP 调用以及运行时拼接的名称，只有登记在表中才能发现。',
      ),
    },
    { title: say('Suggestions', '建议'), rows: suggestionsOf(impact, say).map((text) => [text]) },
  ];
  return sections
    .filter(({ rows, note }) => rows.length || note)
    .map((section) => {
      const more = section.rows.length - MAX_ROWS;
      if (more <= 0) return section;
      const note = say(
        `And ${more} more, which "plumbline impact --json" lists.`,
        `另有 ${more} 条，见 "plumbline impact --json"。`,
      );
      return { ...section, rows: section.rows.slice(0, MAX_ROWS), note };
    });
}
