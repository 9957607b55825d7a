import { expect, it } from 'vitest';
import { reasonToStopCycles } from '../../../src/core/modes/cycles';

/** Each word is one look, whose letters are its problems. */
const looks = (history: string) =>
  history.split(' ').map((word, i) => ({ files: String(i), problems: [...word].map((key) => ({ key, text: key })) }));

it.each([
  ['ab', undefined],
  ['ab ab', undefined],
  ['ab ab ab', 'stalled'],
  ['a ab abc', 'stalled'],
  ['ab ab b b', undefined],
  ['a b c d e', undefined],
  ['a b c d e f', 'limit-reached'],
  ['a b a b a b', 'limit-reached'],
])('after the looks "%s", cycles stop as %s', (history, kind) => {
  expect(reasonToStopCycles(looks(history))?.kind).toBe(kind);
});

it('stalls at once when an attempt changes no file, even if a flaky test went away', () => {
  expect(reasonToStopCycles(looks('ab a').map((look) => ({ ...look, files: 'same' })))?.kind).toBe('stalled');
});
