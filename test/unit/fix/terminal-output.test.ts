import { expect, it } from 'vitest';
import { fixBatchesOf } from '../../../src/core/fix/record';
import { whyLeft } from '../../../src/core/fix/terminal-output';

it('gives the reason once when two batches of a file fail alike', () => {
  const findings = [...'abcdef'].map((id) => ({ id, file: 'cart.ts', status: 'open' }));
  const attempts = [{ result: 'broke-tests', note: 'The tests failed.', summary: '' }];
  const batches = fixBatchesOf(findings).map((batch) => ({ ...batch, attempts }));
  expect(batches).toHaveLength(2);
  expect(whyLeft({ batches }, findings)).toEqual(['cart.ts, after 1 attempt: The tests failed.']);
});
