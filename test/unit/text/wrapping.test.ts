import { expect, it } from 'vitest';
import { wrapFor } from '../../../src/cli/wrapping';

const TEXT = '\x1b[31mUp to\x1b[39m 20 more calls\n\n    at src/a/long/path.js:12 here';

it('breaks lines for a terminal between words, never inside a path, and counts no colour code', () => {
  expect(wrapFor({ isTTY: true, columns: 15 }, TEXT)).toBe(
    '\x1b[31mUp to\x1b[39m 20 more\n  calls\n\n    at\n    src/a/long/path.js:12\n    here',
  );
});

it('leaves lines whole in a pipe', () => {
  expect(wrapFor({ isTTY: false, columns: 13 }, TEXT)).toBe(TEXT);
});

it('counts a Chinese character as two columns', () => {
  expect(wrapFor({ isTTY: true, columns: 10 }, '订单金额没有经过校验')).toBe('订单金额\n  没有经过\n  校验');
});
