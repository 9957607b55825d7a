import { expect, it } from 'vitest';
import * as z from 'zod';
import { AGENTS } from '../../../src/core/agents/registry';
import { startRun } from '../../../src/core/runs/lifecycle';
import { withCodex } from '../../../tools/sandbox-agents';
import { setUp } from '../../support/plumbline';
import { shop } from '../review/shop';

const REFUSED = { status: 400, message: 'Your credit balance is too low' };

async function write(claude) {
  const repository = shop();
  const { env, server } = await setUp(
    (request) => (request.protocol === 'anthropic' ? claude(request, repository) : { reply: { done: true } }),
    repository,
  );
  const host = {
    env: withCodex(env, server.url),
    agents: AGENTS,
    signal: new AbortController().signal,
    agents: AGENTS,
    onEvent: () => undefined,
  };
  const snapshot = repository.git('rev-parse', 'HEAD^{tree}');
  const start = { workflow: 'fix', title: 'Fix', snapshot, options: { agents: ['claude', 'codex'] } };
  const run = await startRun(repository.root, host, [], start, {});
  const result = await run.step({
    name: 'fix/edit',
    role: 'implementation',
    context: 'A shop.',
    task: 'Mend it.',
    schema: z.object({ done: z.boolean() }),
    timeoutMs: 120_000,
    access: 'write',
  });
  return { repository, server, result, outcome: await run.finish('passed') };
}

it('does not hand on a writing step that failed after its first edit', async () => {
  const { repository, server, result, outcome } = await write(({ turn }, repository) =>
    turn ? REFUSED : { tools: [{ name: 'Write', input: { file_path: repository.path('half.js'), content: 'half' } }] },
  );
  expect(repository.read('half.js')).toBe('half');
  expect([outcome, result.reason]).toEqual(['incomplete', expect.stringContaining('had already edited files')]);
  expect(server.requests.filter(({ protocol }) => protocol !== 'anthropic')).toEqual([]);
});

it('hands on one that failed before any edit', async () => {
  expect(await write(() => REFUSED)).toMatchObject({ outcome: 'passed', result: { agent: 'codex' } });
});
