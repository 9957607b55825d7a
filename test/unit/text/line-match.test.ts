import fc from 'fast-check';
import { expect, it } from 'vitest';
import { matchLines, UNMATCHED } from '../../../src/core/text/line-match';

it('pairs only equal lines, in rising order', () => {
  const lines = fc.array(fc.integer({ min: 0, max: 20 }), { maxLength: 40 });
  const check = fc.property(lines, lines, (before, after) => {
    const pairs = [...matchLines(before, after).entries()].filter(([, to]) => to !== UNMATCHED);
    expect(pairs.filter(([from, to], i) => before[from] !== after[to] || to <= (pairs[i - 1]?.[1] ?? -1))).toEqual([]);
  });
  fc.assert(check, { seed: 1, numRuns: 300 });
});

it('pairs repeated lines between two changes', () => {
  expect([...matchLines([...'axxyyb'], [...'cxxyyd'])]).toEqual([-1, 1, 2, 3, 4, -1]);
});

it('keeps the lines that survive thousands of changes', () => {
  const before = Array.from({ length: 6000 }, (_, i) => (i % 2 ? '}' : `line ${i}`));
  const matches = matchLines(
    before,
    before.filter((_, i) => i % 4 !== 1),
  );
  expect(matches.filter((to) => to !== UNMATCHED)).toHaveLength(4500);
});
