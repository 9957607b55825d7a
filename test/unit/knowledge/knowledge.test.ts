import { symlinkSync } from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readDomainDocuments } from '../../../src/core/knowledge/documents';
import { readEcwConfig } from '../../../src/core/knowledge/ecw-config';
import { readKnowledge } from '../../../src/core/knowledge/knowledge';
import { domainsOfFiles, ownership } from '../../../src/core/knowledge/mapping';
import { readRules } from '../../../src/core/knowledge/rules';
import { CHINESE_LIBRARY, COMMON, folderWith, LIBRARY, MAPPINGS, REGISTRY, SETTINGS } from '../../support/domains';
import type { Files } from '../../support/repository';

const read = (files: Files) => readKnowledge(folderWith(files));
const mistakes = async (files: Files) =>
  (await read({ ...LIBRARY, ...files })).problems.map(({ file, message }) => `${path.basename(file)} ${message}`);

describe('reading knowledge', () => {
  it('reads the first generation in English, with each row at its line', async () => {
    const knowledge = await read(LIBRARY);
    expect(knowledge.problems).toEqual([]);
    expect(knowledge.domains[1]).toMatchObject({
      id: 'loans',
      name: 'Lending',
      keywords: ['loan', 'borrow'],
      responsibilities: 'Looks after loans.',
      knowledgeRoot: '.claude/knowledge/loans',
      codeRoots: ['src/loans'],
    });
    expect(knowledge.calls![1]).toMatchObject({
      from: 'fines',
      to: 'loans',
      callee: 'Desk.lend()',
      file: `${COMMON}/cross-domain-calls.md`,
      line: 4,
    });
    expect(knowledge.topics).toMatchObject([
      { name: 'copy.taken', publishers: ['catalog'], consumers: ['members'], classes: ['Shelf', 'Card'] },
    ]);
    expect(knowledge.sharedResources).toMatchObject([{ name: 'Shelf', consumers: ['loans', 'fines'] }]);
    expect(knowledge.externalSystems).toMatchObject([
      { system: 'Union Catalogue', endpoint: 'PUT /holdings/{id}', domains: ['catalog'] },
    ]);
    expect(knowledge.paths).toMatchObject([
      { name: 'Borrowing', domains: ['members', 'catalog', 'loans'], steps: { length: 2 } },
    ]);
  });

  it('reads the later generation in Chinese, without its comments and placeholders', async () => {
    const knowledge = await read(CHINESE_LIBRARY);
    expect(knowledge.problems).toEqual([]);
    expect(knowledge.domains).toMatchObject([
      {
        id: 'catalog',
        name: '馆藏',
        keywords: ['图书', '副本', 'ISBN'],
        codeRoots: ['src/catalog', 'src/members'],
        knowledgeRoot: '.claude/knowledge/books',
      },
      { id: 'loans', keywords: ['借阅', '归还'], codeRoots: ['src/loans'], responsibilities: '借书和还书' },
    ]);
    expect(knowledge.calls).toMatchObject([
      { from: 'catalog', callee: '' },
      { from: 'loans', to: 'catalog', line: 12 },
    ]);
    expect(knowledge.topics).toMatchObject([{ publishers: ['catalog'], consumers: ['loans'], external: '联合目录' }]);
    expect(knowledge.sharedResources![0].consumers).toEqual(['catalog', 'loans']);
    expect(knowledge.paths).toBeUndefined();
    const files = ['src/fines/ledger.ts', 'src/common/ShelfCache.java', 'src/common/clock.ts', 'README.md'];
    expect(Object.fromEntries(domainsOfFiles(knowledge, files))).toEqual({ loans: [files[0]], catalog: [files[1]] });
  });

  it.each([
    ['UTF-16 and CRLF', (text: string) => iconv.encode(text.replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true })],
    ['pasted colour codes', (text: string) => text.replace(/^\| .*$/gm, '\x1b[32m$&\x1b[0m')],
    ['GBK', (text: string) => iconv.encode(text, 'gbk')],
  ])('reads files saved with %s like clean ones', async (_, save) => {
    const saved = Object.entries(CHINESE_LIBRARY).map(([file, text]) => [file, save(text)]);
    expect(await read(Object.fromEntries(saved))).toEqual(await read(CHINESE_LIBRARY));
  });

  it('keeps rows that follow an empty line, in any case and with any marks', async () => {
    const calls =
      '| CALLER DOMAIN | callee domain |\n|---|---|\n| Loans | **CATALOG** |\n\n  | `fines` | Lending |\nSee above.\n';
    const knowledge = await read({ ...LIBRARY, [`${COMMON}/cross-domain-calls.md`]: calls });
    expect(knowledge.calls).toMatchObject([
      { from: 'loans', to: 'catalog' },
      { from: 'fines', to: 'loans', line: 5 },
    ]);
  });

  it.each(['Exposed Interface | Domain | Description', '暴露接口 | 所属域 | 描述'])(
    'counts a service that is offered to other systems, under %s',
    async (header) => {
      const table = `| ${header} |\n|-|-|-|\n| DeskFacade | loans | Lends |\n| {{facade}} | {{domain}} | {{text}} |\n`;
      expect(await read({ ...LIBRARY, [`${COMMON}/external-systems.md`]: table })).toMatchObject({
        externalSystems: [{ endpoint: 'DeskFacade', domains: ['loans'], line: 3 }],
        problems: [],
      });
    },
  );

  it('takes a row that says "none" for an empty table', async () => {
    const table = '| Topic | 发布方域 | 消费方域 |\n|-|-|-|\n| 暂无 | - | - |\n';
    expect(await read({ ...LIBRARY, [`${COMMON}/mq-topology.md`]: table })).toMatchObject({ topics: [], problems: [] });
  });

  it("gives no other row's keywords to a domain that is named like a folder of the knowledge", async () => {
    const { domains, problems } = await read({
      ...LIBRARY,
      [REGISTRY]: `${LIBRARY[REGISTRY]}\n## knowledge\n- Code Root: src\n## common\n- Knowledge Root: docs\n`,
      'CLAUDE.md': `${LIBRARY['CLAUDE.md']}| 全局 | 通用 | ${COMMON}/cross-domain-rules.md |\n| gala | Events | .claude/knowledge/events/00-index.md |\n`,
    });
    expect(domains.slice(-2)).toMatchObject([
      { id: 'knowledge', keywords: [] },
      { id: 'common', keywords: [] },
    ]);
    expect(problems).toMatchObject([{ message: expect.stringContaining('"Events" is not a domain') }]);
  });

  it('has defaults and no problem in a project with nothing', async () => {
    expect(await read({ 'CLAUDE.md': LIBRARY['CLAUDE.md'] })).toMatchObject({
      hasRegistry: false,
      domains: [],
      problems: [],
      config: { rules: { enabled: false }, verification: { runTests: true, testTimeout: 300 } },
    });
  });

  it('prefers the configured path, and falls back when nothing is there', async () => {
    const settings = { [SETTINGS]: 'paths:\n  domain_registry: docs\\domains.md\n' };
    expect((await read({ ...LIBRARY, ...settings })).domains).toHaveLength(4);
    expect(
      (await read({ ...LIBRARY, ...settings, 'docs/domains.md': '## loans\n- Code Root: src/loans' })).domains,
    ).toHaveLength(1);
  });
});

describe('mistakes', () => {
  it.each<[string, Files, RegExp]>([
    [
      'a keyword in two domains',
      { 'CLAUDE.md': `${LIBRARY['CLAUDE.md']}| fee / Loan | fines | |\n` },
      /^CLAUDE.md line 7: .*"Loan" already belongs to loans \(line 6\)/,
    ],
    [
      'an unknown domain in the routing table',
      { 'CLAUDE.md': `${LIBRARY['CLAUDE.md']}| x | events | |\n` },
      /^CLAUDE.md line 7: "events" is not a domain/,
    ],
    [
      'an unknown domain in a mapping',
      { [MAPPINGS]: `${LIBRARY[MAPPINGS]}| src/x | lons |\n` },
      /line 4: "lons" is not a domain.*catalog, loans/,
    ],
    [
      'an unknown domain in a table',
      { [`${COMMON}/shared-resources.md`]: LIBRARY[`${COMMON}/shared-resources.md`].replace('fines', 'fees') },
      /line 3: "fees" is not/,
    ],
    [
      'a missing code root',
      { 'src/members/card.ts': null },
      /^domain-registry.md line 35: The code root "src\/members"/,
    ],
    [
      'a code root outside',
      { [REGISTRY]: LIBRARY[REGISTRY].replace('src/fines/', '../fines/') },
      /line 26: "..\/fines\/" leads outside/,
    ],
    [
      'a domain defined twice',
      { [REGISTRY]: `${LIBRARY[REGISTRY]}\n## Loans\n- Code Root: src\n` },
      /line 39: "loans" is already defined on line 12/,
    ],
    ['a mapping outside', { [MAPPINGS]: `${LIBRARY[MAPPINGS]}| ../x | loans |\n` }, /line 4: "..\/x" leads outside/],
    [
      'a table with too few dashes',
      { [MAPPINGS]: '\n| Code Path | Domain |\n|---|\n| a | loans |\n' },
      /line 2: This is not read as a table/,
    ],
    [
      'columns that mean nothing',
      { [`${COMMON}/mq-topology.md`]: '| A | B | C |\n|-|-|-|\n| x | y | z |' },
      /line 3: No row of this file/,
    ],
    [
      'a comment that is never closed',
      { [MAPPINGS]: `${LIBRARY[MAPPINGS]}<!-- old\n| a | loans |` },
      /line 4: This comment is never closed/,
    ],
    [
      'a bad regular expression',
      { [SETTINGS]: 'scan_patterns:\n  good: a\n  bad: (a\n' },
      /^ecw.yml line 3: scan_patterns.bad: "\(a" is not a regular/,
    ],
    [
      'a bad grep pattern',
      { [SETTINGS]: 'component_types:\n  - name: A\n    grep_pattern: "[{name}"\n' },
      /line 3: .*"\[{name}" is not a regular/,
    ],
    [
      'a configured path outside',
      { [SETTINGS]: 'paths:\n  knowledge_root: /srv/notes\n' },
      /line 2: paths.knowledge_root: .* leads outside/,
    ],
    [
      'a value of the wrong kind',
      { [SETTINGS]: 'rules:\n  enabled: perhaps\n' },
      /line 2: rules.enabled: expected true or false/,
    ],
    ['a line past the limit', { [MAPPINGS]: `\n${'（'.repeat(20_001)}` }, /has over 20,000 characters on line 2/],
    ['a binary file', { [MAPPINGS]: Buffer.from([1, 0, 0, 0, 2]) }, /is not a text file/],
    ['a registry with no domain', { [REGISTRY]: '# Domains\n' }, /line 1: No domain is defined/],
  ])('names %s', async (_, files, expected) => {
    expect(await mistakes(files)).toEqual([expect.stringMatching(expected)]);
  });
});

describe('whose a file is', () => {
  it.each([
    ['src/loans/renewals/a.ts', 'fines'],
    ['src/loans/a.ts', 'loans'],
    ['src/loans-old/a.ts', undefined],
    ['src/loans/cards/a.ts', 'loans'],
    ['test/cards/a.ts', 'members'],
    ['web/listener/books/a.ts', 'catalog'],
    ['db/2024/fines_up.sql', 'fines'],
    ['vendor/src/catalog/a.ts', undefined],
  ])('%s', async (file, id) => {
    const rows =
      '| src/loans/renewals/** | fines |\n| cards | members |\n| listener/books | catalog |\n| db/**/fines_*.sql | fines |\n';
    expect(ownership(await read({ ...LIBRARY, [MAPPINGS]: LIBRARY[MAPPINGS] + rows }))(file)).toEqual(
      id && { kind: 'domain', id },
    );
  });
});

describe('documents and rules', () => {
  it('finds a document with or without common/, and names what is missing', async () => {
    const root = folderWith({
      ...CHINESE_LIBRARY,
      '.claude/knowledge/books/business-rules.md': 'a\r\n',
      '.claude/knowledge/books/common/data-model.md': 'b',
    });
    expect(await readDomainDocuments(root, (await readKnowledge(root)).domains[0])).toMatchObject({
      documents: [{ kind: 'business-rules', text: 'a\n' }, { kind: 'data-model' }],
      missing: [{ kind: 'index', file: '.claude/knowledge/books/00-index.md' }],
    });
  });

  it('reads no document through a link to a secret or out of the repository', async () => {
    const root = folderWith({ ...LIBRARY, '.env': 'KEY=1', '.claude/knowledge/catalog/notes.md': '' });
    symlinkSync(path.join(root, '.env'), path.join(root, '.claude/knowledge/catalog/00-index.md'));
    symlinkSync(
      path.join(folderWith({ 'a.md': 'a' }), 'a.md'),
      path.join(root, '.claude/knowledge/catalog/data-model.md'),
    );
    expect((await readDomainDocuments(root, (await readKnowledge(root)).domains[0])).documents).toEqual([]);
  });

  it("reads tagged rules when they are enabled, a language's section replacing the common one", async () => {
    const files = {
      '.claude/ecw/rules/common/style.md':
        '## Size\n- `[must-follow]` 60 lines\n## Names\n* **[Recommended]** Plain `names`,\n  always\n- [ ] a task\n- `[must-folow]` Oops\n',
      '.claude/ecw/rules/common/own.md': '---\nscope: ecw-internal\n---\n## A\n- `[must-follow]` Not ours\n',
      '.claude/ecw/rules/go/style.md': '## 1. Size\n- `[must-follow]` 80 lines\n',
      '.claude/ecw/rules/java/style.md': '## Size\n- `[must-follow]` 40 lines\n',
    };
    const rulesWith = async (settings: string) => {
      const root = folderWith({ ...files, [SETTINGS]: settings });
      return readRules(root, await readEcwConfig(root));
    };
    expect(await rulesWith('project:\n  language: Go\nrules:\n  enabled: yes\n')).toMatchObject({
      rules: [
        { level: 'must-follow', text: '80 lines', line: 2 },
        { level: 'recommended', text: 'Plain `names`, always', line: 4 },
      ],
      problems: [{ line: 7 }],
    });
    expect(await rulesWith('')).toEqual({ rules: [], problems: [] });
  });
});
