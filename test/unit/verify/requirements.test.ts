import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readRequirements, withIds } from '../../../src/core/verify/requirements';

const parse = (text: string) => readRequirements('spec.md', text).requirements;
const wordsOf = (text: string) => parse(text).map((each) => each.text);

const SPECIFICATION = `---
owner: lending
---
# LIB-42: Renewing loans

Members should not have to come to the desk. A renewal must be logged.

## Background

- Most calls to the desk are renewals.

## Functional requirements

<!-- - FR-0: An example from the template. -->
- **FR-1:** A loan can be renewed twice.
- FR-2: A renewal adds 14 days,
  counted from the due date.
- A renewal is refused when:
  - the book is reserved
  - a fine is unpaid
- [x] Files under \`docs/**\` name the limit.

| Id | Requirement | Priority |
| --- | --- | --- |
| NFR-1 | It answers within 200 ms | high |

\`\`\`js
// - not a requirement
\`\`\`

## Out of scope

- Renewing by telephone must wait.
`;

const CHINESE = `# 续借需求

## 一、需求背景

- 读者经常打电话续借。

## 二、功能需求

1、每本书最多续借两次
2、续借后延长 14 天
（3）有未缴罚款时不得续借

系统必须记录每次续借。记录保留一年。

## 三、不在本期范围

- 电话续借
`;

describe('requirements', () => {
  it('are what a specification has in its section, and any "must" elsewhere, with their own ids and lines', () => {
    expect(parse(SPECIFICATION)).toEqual([
      { text: 'A renewal must be logged.', line: 6, origin: 'guessed' },
      { id: 'FR-1', text: 'A loan can be renewed twice.', line: 15 },
      { id: 'FR-2', text: 'A renewal adds 14 days, counted from the due date.', line: 16 },
      { text: 'A renewal is refused when: the book is reserved', line: 19, origin: 'guessed' },
      { text: 'A renewal is refused when: a fine is unpaid', line: 20, origin: 'guessed' },
      { text: 'Files under `docs/**` name the limit.', line: 21, origin: 'guessed' },
      { id: 'NFR-1', text: 'It answers within 200 ms – high', line: 25 },
    ]);
  });

  it('are the same with Windows line ends', () => {
    expect(parse(SPECIFICATION.replaceAll('\n', '\r\n'))).toEqual(parse(SPECIFICATION));
  });

  it('are read from a Chinese document', () => {
    expect(wordsOf(CHINESE)).toEqual([
      '每本书最多续借两次',
      '续借后延长 14 天',
      '有未缴罚款时不得续借',
      '系统必须记录每次续借。',
      '记录保留一年。',
    ]);
  });

  it.each([
    [
      'every sentence of typed text',
      'A fine is 0.25 a day, e.g. 1.75 for a\nweek. It stops at 10!\nChildren pay nothing',
      ['A fine is 0.25 a day, e.g. 1.75 for a week.', 'It stops at 10!', 'Children pay nothing'],
    ],
    [
      'the items and the obliging sentences beside a list',
      'We lend books. Staff should see fines.\n\n• Fines are daily\n• Fines are daily\n• ---',
      ['Staff should see fines.', 'Fines are daily'],
    ],
    [
      'what stands under a heading that only sounds like an aside',
      '# Context menu\n\n## Background jobs\n\n- Run nightly\n\n## Notes\n\n- Ask Legal',
      ['Run nightly'],
    ],
    ['nothing under a label that excludes it', '- Lend books\n\n**Out of scope:**\n- Sell books', ['Lend books']],
    [
      'a heading with an id together with its detail',
      '# Loans\n\n## REQ-1: Renewal\n\nTwice at most.\n\n### Errors\n\n- Say why\n\n## REQ-2: Return\n\nAny desk.',
      ['Renewal. Twice at most. Errors. Say why', 'Return. Any desk.'],
    ],
    ['a formula as it was written', '- The area is `r ** 2 * pi`, or r ** 2', ['The area is `r ** 2 * pi`, or r ** 2']],
  ])('include %s', (_, text, expected) => {
    expect(wordsOf(text)).toEqual(expected);
  });

  it.each([
    ['a text that is too long', 'a'.repeat(100_001), 'over the limit of 100,000'],
    ['too many', Array.from({ length: 201 }, (_, i) => `- Rule ${i}`).join('\n'), 'has 201 requirements'],
    ['lists nested without end', `${'- '.repeat(200)}Lend books`, 'more than 20 deep'],
  ])('are refused, with the limit, for %s', (_, text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  it.each(['<!--', '[', '`` ', '**a', ' ', '. ', 'A. '])('come from the longest allowed run of %j', (part) => {
    expect(wordsOf(`- Lend books\n\n${part.repeat(99_000 / part.length)}`)).toEqual(['Lend books']);
  });
});

describe('ids', () => {
  const idsOf = (texts: string[], earlier = {}) =>
    withIds(parse(texts.map((text) => `- ${text}`).join('\n')), new Map(Object.entries(earlier))).map(({ id }) => id);

  it("are the author's where there are any, and never given twice", () => {
    expect(idsOf(['Lend', 'R1: Renew', 'R1: Return', 'FR-7: Reserve'])).toEqual(['R2', 'R1', 'R3', 'FR-7']);
  });

  it('stay with their words, and that of a removed or reworded requirement is not given again', () => {
    expect(idsOf(['Reserve', 'Return', 'Lend two'], { R1: 'Lend', R2: 'Return' })).toEqual(['R3', 'R2', 'R4']);
  });

  it('survive any reordering, removal and addition', () => {
    const lists = fc.shuffledSubarray(['a', 'b', 'c', 'd', 'e', 'f']).map((texts) => texts.map((text) => ({ text })));
    fc.assert(
      fc.property(lists, lists, (before, after) => {
        const earlier = new Map(withIds(before, new Map()).map(({ id, text }) => [id, text]));
        const now = withIds(after, earlier);
        expect(new Set(now.map(({ id }) => id)).size).toBe(after.length);
        for (const { id, text } of now)
          expect(earlier.get(id)).toBe([...earlier.values()].includes(text) ? text : undefined);
      }),
      { seed: 6, numRuns: 100 },
    );
  });
});
