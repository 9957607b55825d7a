import { expect, it } from 'vitest';
import { mentions } from '../../../src/core/knowledge/names';
import { patternFor, searchPattern } from '../../../src/core/knowledge/pattern';

it("reads grep's classes and word ends, and takes a name literally", () => {
  const pattern = patternFor('\\<class[[:space:]]+{name}\\>', '$a.b');
  expect(searchPattern(pattern, [['a.ts', 'class $axb\r\nclass\t$a.b {\nsubclass $a.b']])).toEqual({
    kind: 'done',
    hits: [{ file: 'a.ts', line: 2, text: 'class\t$a.b {' }],
  });
});

it('stops at the limit, and refuses what is no pattern', () => {
  expect(searchPattern('a', [['a', 'a\na\na']], 2)).toMatchObject({ hits: { length: 2 } });
  expect(searchPattern('(a', [])).toMatchObject({
    kind: 'invalid',
    message: expect.stringContaining('unterminated group'),
  });
});

it('finds a name as a whole word, and anywhere in Chinese', () => {
  expect(['Renew a LOAN.', '给loan续期', 'loaned', 'émoloan'].map((text) => mentions(text, 'loan'))).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(mentions('支持借阅续期', '借阅')).toBe(true);
});
