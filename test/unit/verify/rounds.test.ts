import { expect, it } from 'vitest';
import { levelOf, reasonToStopFixing } from '../../../src/core/verify/rounds';

it.each([
  [[], undefined],
  [[3, 3], undefined],
  [[3, 3, 3], 'stalled'],
  [[1, 2, 3], 'stalled'],
  [[3, 4, 3], undefined],
  [[5, 2, 2, 2], 'stalled'],
  [[5, 4, 3, 2], undefined],
  [[5, 4, 3, 2, 1], 'cap'],
  [[2, 2, 1, 1, 0], undefined],
])('after passes with %j must-fix findings, the reason to stop is %s', (counts, expected) => {
  expect(reasonToStopFixing(counts)).toBe(expected);
});

it.each([
  [4, 'resource-leak', 'suggestion', 'must-fix'],
  [3, 'test-first', 'must-fix', 'suggestion'],
  [4, 'naming', 'suggestion', 'suggestion'],
  [2, 'constructor', 'must-fix', 'must-fix'],
] as const)('in round %i, %s that an agent calls a %s is a %s', (round, kind, said, expected) => {
  expect(levelOf(round, kind, said)).toBe(expected);
});
