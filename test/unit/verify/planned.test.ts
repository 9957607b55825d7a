import { expect, it } from 'vitest';
import { readPlanToVerify } from '../../../src/core/verify/plan-to-verify';
import { folderWith } from '../../support/domains';

const PLAN = `# Renewals

### Task 1: Count renewals as the requirements say

**Files:**
- Create: \`src/loans/renewal.ts\`, \`src/loans/index.ts\`
- **Modify:** \`src/loans/desk.ts:12-40\` (to call \`renewal.count\`)
- Test: \`npm test -- test/renewal.test.ts\`
- Modify: \`../outside.ts\`

- [ ] Step 1: write the test

  \`\`\`text
  Create: \`only/an-example.ts\`
  \`\`\`

**Acceptance criteria:**
- A third renewal is refused.

### 任务 2：清理

- 删除：src\\loans\\old.ts（不再使用）
- 修改：\`app/(desk)/page.tsx\`
- Test: N/A

## 验收标准

1. 旧代码已删除
`;

const inUtf16 = Buffer.from(`\ufeff${PLAN.replaceAll('\n', '\r\n')}`, 'utf16le');

it.each([
  ['UTF-8', PLAN],
  ['UTF-16 with CRLF', inUtf16],
])("reads the files and the criteria of ECW's Markdown plan in %s", async (_, content) => {
  const { planned, criteria } = await readPlanToVerify(folderWith({ 'plan.md': content }), 'plan.md');

  expect(planned.files.map(({ task, file, isDeleted }) => `${task} ${isDeleted ? '-' : '+'}${file}`)).toEqual([
    'Task 1 +src/loans/renewal.ts',
    'Task 1 +src/loans/index.ts',
    'Task 1 +src/loans/desk.ts',
    '任务 2 -src/loans/old.ts',
    '任务 2 +app/(desk)/page.tsx',
  ]);
  expect(criteria.map(({ text }) => text)).toEqual(['A third renewal is refused.', '旧代码已删除']);
});

it.each([
  ['missing', null, 'There is no plan at plan.md.'],
  ['empty', ' \n', 'plan.md is empty.'],
  ['too long', '```\n'.repeat(30_000), 'over the limit of 100,000'],
])('refuses a plan that is %s', async (_, content, message) => {
  await expect(readPlanToVerify(folderWith({ 'plan.md': content }), 'plan.md')).rejects.toThrow(message);
});
