import { expect, it } from 'vitest';
import { AGENTS } from '../../../src/core/agents/registry';
import { startRun } from '../../../src/core/runs/lifecycle';
import { listRecords, saveRecord } from '../../../src/core/runs/record';
import { Repository } from '../../support/repository';

it('keeps the latest 50 runs when a run of any workflow ends', async () => {
  const repository = new Repository().commit({ 'a.js': 'a' });
  const { root } = repository;
  const host = { env: {}, agents: AGENTS, signal: new AbortController().signal, onEvent: () => undefined };
  const snapshot = repository.git('rev-parse', 'HEAD^{tree}');
  const run = await startRun(root, host, [], { workflow: 'plan', title: 'Latest', snapshot, options: {} }, {});
  for (let n = 0; n < 52; n++)
    await saveRecord(root, { ...run.record, id: `fix-${n}`, state: 'passed', startedAt: new Date(n).toISOString() });

  await run.finish('passed');

  const ids = (await listRecords(root)).runs.map(({ id }) => id);
  expect([ids.length, ids[0], ids.at(-1)]).toEqual([50, run.id, 'fix-3']);
  expect(repository.git('for-each-ref', 'refs/plumbline')).toContain(snapshot);
});
