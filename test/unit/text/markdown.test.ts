import { expect, it } from 'vitest';
import { code, codeBlock, inline, prose } from '../../../src/core/text/markdown';
import { oneLine } from '../../../src/core/text/plain';

it('keeps code spans and escapes all other markup', () => {
  expect(prose('Use `a<b>` not <b> or [x](y)')).toBe('Use `a<b>` not \\<b\\> or \\[x\\](y)');
  expect(prose('Title\n---')).toBe('Title\n\\---');
});

it('lets no blank span free the one after it', () => {
  expect(prose('` ``<img>`')).toBe('`<img>`');
});

it('fences code with more backticks than it holds, also once control characters are gone', () => {
  expect(code('a`b')).toBe('`` a`b ``');
  expect(codeBlock('``\x01`\n<img>')).toBe('````\n```\n<img>\n````');
});

it('keeps a table cell on one line and in one column', () => {
  expect(inline('a | b\n`c | d`')).toBe('a \\| b `c \\| d`');
});

it('removes what would steer a terminal or reorder text', () => {
  expect(oneLine('\x1b[31mred\x07\u202e\r\nnext')).toBe('red next');
});
