import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { temporaryFolder, type Files } from './repository';

/** A folder with these files, for readers that need no git. */
export function folderWith(files: Files) {
  const root = temporaryFolder('project');
  for (const [file, content] of Object.entries(files)) {
    if (content === null) continue;
    mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    writeFileSync(path.join(root, file), content);
  }
  return root;
}

export const REGISTRY = '.claude/ecw/domain-registry.md';
export const MAPPINGS = '.claude/ecw/ecw-path-mappings.md';
export const SETTINGS = '.claude/ecw/ecw.yml';
export const COMMON = '.claude/knowledge/common';

/** A library that lends books. `fines` calls `loans`, which calls `catalog`. */
export const LIBRARY_CODE = {
  'src/catalog/shelf.ts': 'export class Shelf {\n  takeCopy(id: string) {\n    return id;\n  }\n}\n',
  'src/catalog/covers.ts': 'export const cover = 1;\n',
  'src/loans/desk.ts':
    "import { Shelf } from '../catalog/shelf';\nimport { today } from '../common/clock';\nexport class Desk {\n  lend(count: number) {\n    if (count > 5) throw new Error('Too many books');\n  }\n}\n",
  'src/fines/ledger.ts':
    "import { Desk } from '../loans/desk';\nimport { today } from '../common/clock';\nexport class Ledger {}\n",
  'src/members/card.ts': 'export class Card {}\n',
  'src/common/clock.ts': 'export const today = () => new Date();\n',
};

const entry = (id: string, name: string, i: number) => `### ${i + 1}. ${id} -- ${name}

| Attribute | Value |
|---|---|
| **Domain ID** | \`${id}\` |
| **Code Root** | \`src/${id}/\` |

**Responsibilities:** Looks after ${id}.
`;

export const LIBRARY = {
  ...LIBRARY_CODE,
  [SETTINGS]: 'project:\n  language: typescript\nscan_patterns:\n  config_driven: process\\.env\n',
  [REGISTRY]: `# Domains\n\n${Object.entries({
    catalog: 'Catalogue',
    loans: 'Lending',
    fines: 'Fines',
    members: 'Members',
  })
    .map(([id, name], i) => entry(id, name, i))
    .join('\n')}`,
  'CLAUDE.md': `# Library

| Keywords | Domain | Entry Document |
|---|---|---|
| book / shelf | catalog | \`.claude/knowledge/catalog/00-index.md\` |
| loan / borrow | Lending | \`.claude/knowledge/loans/00-index.md\` |
`,
  [MAPPINGS]: '| Code Path | Domain |\n|---|---|\n| `src/common/` | shared layer |\n',
  [`${COMMON}/cross-domain-calls.md`]: `| Caller Domain | Callee Domain | Caller Class | Callee Interface | Call Type |
|---|---|---|---|---|
| loans | catalog | \`Desk\` | \`Shelf.takeCopy()\` | direct |
| fines | loans | \`Ledger\` | \`Desk.lend()\` | direct |
| members | fines | \`Card\` | \`Ledger\` | HTTP |
`,
  [`${COMMON}/mq-topology.md`]: `| Topic | Publisher Domain | Publisher Class | Consumer Domain | Consumer Listener | Business Action |
|---|---|---|---|---|---|
| \`copy.taken\` | catalog | Shelf | members | Card | Count the loan |
`,
  [`${COMMON}/shared-resources.md`]: `| Shared Resource | Type | Consumer Domains (count) | Key Methods | Impact |
|---|---|---|---|---|
| Shelf | Service | loans, fines (2) | \`takeCopy()\` | Lending stops |
`,
  [`${COMMON}/external-systems.md`]: `### Union Catalogue (other libraries)

| Direction | Type | Topic / Interface / Endpoint | Domain | Business Scenario |
|---|---|---|---|---|
| Outbound | HTTP | \`PUT /holdings/{id}\` | catalog | Report holdings |
`,
  [`${COMMON}/e2e-paths.md`]: `| # | Path Name | Domains Involved | Steps |
|---|---|---|---|
| 1 | Borrowing | Members -> Catalogue -> Lending -> External(Post) | 3 |

### 1. Borrowing

1. [members] Show the card
2. [catalog] Take a copy: \`src/catalog/shelf.ts\`
`,
};

/** The later file generation, in Chinese, with what its templates leave behind. */
export const CHINESE_LIBRARY = {
  ...LIBRARY_CODE,
  [SETTINGS]: 'project:\n  output_language: zh-CN\n',
  '.claude/ecw/routing/domain-registry.md': `# 域注册表

### 1. catalog — 馆藏

| 属性 | 值 |
|------|-----|
| **Domain ID** | \`catalog\` |
| **中文名** | 馆藏 |
| **知识根目录** | \`.claude/knowledge/books/\` |
| **业务规则** | \`common/business-rules.md\` |
| **代码根目录** | \`src/catalog/\` |
| **关联代码目录** | \`src/members/\`，\`{your_root}/other/\` |

**职责:** 管理图书和副本。

<!--
### 9. sample -- 示例

| 属性 | 值 |
|---|---|
| **Domain ID** | \`sample\` |
-->

### {N}. {domain-id} -- {名称}

| 属性 | 值 |
|---|---|
| **Domain ID** | \`{domain-id}\` |

## loans

- 知识目录：.claude/knowledge/loans/
- 代码目录：src/loans/
- 负责人：流通部
- 核心职责：借书和还书

## 匹配规则

| 匹配域数量 | 行为 |
|---|---|
| **0 个域匹配** | 补充描述 |
`,
  'CLAUDE.md': `## 域级知识路由

| 关键词 | 域 | 入口文档 |
|---|---|---|
| 图书/副本/ISBN | 馆藏域 | \`.claude/knowledge/books/00-index.md\` |
| 借阅/归还 | 流通 | \`.claude/knowledge/loans/00-index.md\` |
| 跨域/依赖 | 通用 | \`.claude/knowledge/shared/cross-domain-rules.md\` |
| {关键词} | {域} | {入口} |
`,
  '.claude/ecw/routing/path-mappings.md': `| 路径模式 | 映射规则 |
|---|---|
| \`src/\` | 按子目录名映射到域 |
| \`src/common/\` | 标记为"共享层" |
| \`{infra_root}/\` | 标记为"基础设施层" |

| 子目录 | 所属域 |
|---|---|
<!-- 示例：
| sample | sample |
-->
| fines | loans（罚款） |

| 类名模式 | 映射域 |
|---|---|
| Shelf* | catalog（共享） |
`,
  '.claude/knowledge/shared/cross-domain-calls.md': `## 汇总统计

| 调用方域 | 被调用方域 | 调用次数 |
|---|---|---|
| loans | catalog | 1 |
| catalog | loans | 2 |

## 调用明细

| 调用方域 | 被调用方域 | 调用方类 | 被调用方接口 | 调用类型 | 业务场景 | 数据来源 |
|---|---|---|---|---|---|---|
| loans | 馆藏 | Desk | Shelf.takeCopy() | 注入 | 借书 | 代码扫描 |
| {{caller}} | {{callee}} | {{class}} | {{interface}} | | | |
`,
  '.claude/knowledge/shared/mq-topology.md': `| Topic | 发布方域 | 发布方类 | 外部消费方 | 业务动作 | 备注 |
|---|---|---|---|---|---|
| copy.taken | catalog | Shelf | 联合目录 | 同步 | |

| 监听器类 | 包/目录 | 所属域 | 消费 Topic |
|---|---|---|---|
| TakenListener | src/loans | loans | copy.taken |
`,
  '.claude/knowledge/shared/shared-resources.md': `| 共享资源 | 类型 | 消费方域（数量） | 关键方法 | 影响描述 |
|---|---|---|---|---|
| Shelf | 服务 | catalog、loans（2） | takeCopy() | 无法借书 |
`,
};
