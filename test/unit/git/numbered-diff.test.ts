import fc from 'fast-check';
import { expect, it } from 'vitest';
import { numberedDiff } from '../../../src/core/git/numbered-diff';
import { numberedLines } from '../../support/repository';

it('numbers rows by the new file, and gives a removed row no number', () => {
  expect(numberedDiff('a\nb\nc\n', 'new\na\nc\n')).toEqual({
    rows: ['    1 + new', '    2   a', '      - b', '    3   c'],
    changed: [
      { start: 1, end: 1 },
      { start: 3, end: 3 },
    ],
    changedLines: 2,
  });
});

it('shows ten lines around an edit, and marks what it leaves out', () => {
  const { rows } = numberedDiff(numberedLines(100), numberedLines(100).replace('compute(50)', 'other(50)'));
  expect([rows[0], rows.at(-1)].map((row) => row.trim())).toEqual(['⋮', '⋮']);
  expect([rows[1], rows.at(-2)].map((row) => Number.parseInt(row))).toEqual([40, 60]);
});

it('sees no change in line ends alone, but sees one in indentation', () => {
  expect(numberedDiff('a\nb\n', 'a\r\nb').changedLines).toBe(0);
  expect(numberedDiff('if a:\n  b\n', 'if a:\nb\n').changedLines).toBe(2);
});

it('gives rows from which both versions can be read back, each at its true line', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', 'c', '', '}', '  a'), { maxLength: 10 });
  const textOf = (list) => list.map((line) => `${line}\n`).join('');
  const property = fc.property(lines, lines, (before, after) => {
    fc.pre(textOf(before) !== textOf(after));
    const { rows } = numberedDiff(textOf(before), textOf(after));
    expect(rows.filter((row) => row[6] !== '+').map((row) => row.slice(8))).toEqual(before);
    expect(rows.filter((row) => row[6] !== '-').map((row) => [Number.parseInt(row), row.slice(8)])).toEqual(
      after.map((line, i) => [i + 1, line]),
    );
  });
  fc.assert(property, { seed: 1 });
});
