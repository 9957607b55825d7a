import { expect, it } from 'vitest';
import { differsInCode } from '../../../src/core/text/code-lines';
import { isCosmetic, isOnlyComments } from '../../../src/core/verify/cosmetic-changes';

const SOURCE = `/**
 * Caps the fine.
 */
/*
cap(fine);
*/
// cap(fine);
/* at last */ cap(fine);
const area = width
  * height;
`;

it.each([
  ['a documentation comment', 2, 2, true],
  ['code that is commented out in a block', 5, 5, true],
  ['a line comment', 7, 7, true],
  ['a comment with the code below it', 7, 8, false],
  ['a line that begins with a multiplication', 10, 10, false],
])('tells whether %s is only a comment', (_, start, end, expected) => {
  expect(isOnlyComments('a.ts', SOURCE, { start, end })).toBe(expected);
});

it('takes nothing for a comment in a language that it does not know', () => {
  expect(isOnlyComments('README.md', '# Fines\n', { start: 1, end: 1 })).toBe(false);
});

const change = (file, oldText, newText, more = {}) => ({ file, oldText, newText, before: 'a', after: 'b', ...more });

it.each([
  ['indentation, blank lines and comments', 'a.js', 'if (a) {\nb();\n}\n', "// It's `a`\nif (a) {\n\n  b();\n}\n"],
  ['a comment in Python', 'a.py', 'if a:\n  b()\n', 'if a:\n  # why\n  b()\n'],
])('calls a change of %s cosmetic', (_, file, before, after) => {
  expect(isCosmetic(change(file, before, after))).toBe(true);
  expect(isCosmetic(change(file, before, after, { renamedFrom: 'b.js' }))).toBe(false);
});

it.each([
  ['commenting code out', 'a.js', 'check();\n', '// check();\n'],
  ['indentation in Python', 'a.py', 'if a:\n  b()\n  c()\n', 'if a:\n  b()\nc()\n'],
  ['a comment that a tool obeys', 'a.ts', 'a();\n', '// @ts-ignore\na();\n'],
  ['a line in a template', 'a.js', 'const a = `\nx\n`;\n', 'const a = `\n// y\nx\n`;\n'],
  ['a line in a Python text', 'a.py', 'a = """\nx\n"""\n', 'a = """\n# y\nx\n"""\n'],
  ['a line in a here-document', 'a.sh', 'cat <<END\nx\nEND\n', 'cat <<END\n# y\nx\nEND\n'],
  ['anything in an unknown language', 'a.yml', 'a:\n  b: 1\n', 'a:\n\n  b: 1\n'],
])('does not call %s cosmetic', (_, file, before, after) => {
  expect(isCosmetic(change(file, before, after))).toBe(false);
});

it.each([
  ['a.js', 'pay(1);\n', '// Fixed.\n  pay(1); // Really.\r\n', false],
  ['a.py', 'pay(1)\n', 'pay(1)  # Fixed.\n', false],
  ['a.py', 'if a:\n  b()\nc()\n', 'if a:\n  b()\n  c()\n', true],
  ['a.js', "get('a //b');\n", "get('a //c');\n", true],
  ['a.js', "join('');\n", "join(' ');\n", true],
  ['a.yml', 'a:\nb: 1\n', 'a:\n  b: 1\n', true],
])('tells an edit of the code in %s from %j to %j', (file, before, after, expected) => {
  expect(differsInCode(file, before, after)).toBe(expected);
});
