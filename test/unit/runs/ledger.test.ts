import { appendFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { appendToLedger, ledgerPath, reopenLedger } from '../../../src/core/runs/ledger';
import { temporaryFolder } from '../../support/repository';

it('adds up the calls that were made, and goes on after half a line', async () => {
  const root = temporaryFolder();
  const append = (entry) => appendToLedger(root, 'run', { step: 'é', agent: 'claude', result: 'answered', ...entry });
  mkdirSync(path.dirname(ledgerPath(root, 'run')), { recursive: true });
  await append({ costUsd: 0.25, outputTokens: 10 });
  await append({ result: 'skipped' });
  appendFileSync(ledgerPath(root, 'run'), '{"step":"rev');
  await reopenLedger(root, 'run');
  await append({ costUsd: null, outputTokens: 5 });
  expect(await reopenLedger(root, 'run')).toMatchObject({
    calls: 2,
    costUsd: 0.25,
    outputTokens: 15,
    unpricedCalls: 1,
  });
});
