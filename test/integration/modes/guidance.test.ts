import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { setUpMode } from './rig';

it('without a task switches guidance on, for the named session, the calling one or the next', async () => {
  const { env, server, mode, json, run } = await setUpMode({});
  expect((await run('mode', 'start', 'Ralph')).stdout).toMatch(/next Claude Code prompt[^]*plumbline hooks install/);
  await mode('swarm', '--session', 'abc');
  env.CLAUDE_CODE_SESSION_ID = 'caller';

  expect((await mode('team')).json.modes).toMatchObject([
    { mode: 'team', session: 'caller' },
    { mode: 'swarm', session: 'abc' },
    { mode: 'ralph', session: 'next-prompt' },
  ]);
  expect(await mode('pipeline')).toMatchObject({ code: 2, stderr: expect.stringContaining('swarm is active') });
  expect((await json('mode', 'stop', '--session', 'abc')).json.modes).toHaveLength(2);
  expect((await json('mode', 'stop', 'team')).json.modes).toMatchObject([{ mode: 'ralph' }]);
  expect(server.requests).toEqual([]);
});

it('lists a mode from yesterday as expired, and clears it', async () => {
  const { repository, run } = await setUpMode({});
  const file = '.workflow/modes/sessions/old/swarm-state.json';
  const activatedAt = new Date(Date.now() - 86_400_000).toISOString();
  repository.write({ [file]: JSON.stringify({ active: true, session_id: 'old', activatedAt }) });

  expect((await run('mode', 'list')).stdout).toContain('expired, for session old');
  expect((await run('mode', 'stop')).stdout).toBe('Cleared swarm, which had expired.\n');
  expect(existsSync(repository.path(file))).toBe(false);
});

it.each([
  [['start', 'autopilot'], 'needs a task'],
  [['start', 'turbo', 'Do it'], 'no mode "turbo"'],
  [['start', 'swarm', '--session', '../up'], '--session takes'],
  [['start', 'swarm', ' '], 'Say what should be done'],
  [['start', 'swarm', 'missing.json'], 'no plan at missing.json'],
  [['start', 'ultrawork', 'Do it'], 'no test command'],
  [['start', 'ultraqa', 'Check it'], 'no test command'],
  [['approve'], 'No pipeline is waiting'],
])('refuses mode %j before anything is paid for', async (args, message) => {
  const { repository, server, run } = await setUpMode({});
  expect(await run('mode', ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect([server.requests, existsSync(repository.path('.workflow/modes'))]).toEqual([[], false]);
});
