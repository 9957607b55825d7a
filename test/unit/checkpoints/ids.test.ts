import { expect, it } from 'vitest';
import { idAt, surplus } from '../../../src/core/checkpoints/ids';

it('keeps 200 checkpoints over all conversations, besides the manual ones', () => {
  const sessions = ['manual', ...Array.from({ length: 202 }, (_, n) => `s${n}`)];
  const ids = sessions.map((session, n) => idAt(new Date(n), session));
  expect(surplus(ids.toReversed())).toEqual(['19700101-000000-002-s1', '19700101-000000-001-s0']);
});
