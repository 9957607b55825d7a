import { chmodSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { readRecord } from '../../../src/core/runs/record';
import { reported, setUp, until, useRealCli } from '../../support/plumbline';
import { Repository } from '../../support/repository';
import { put } from '../agents/rig';

beforeEach(useRealCli);

const RESET = Math.floor(Date.now() / 1000) + 7200;
const NONE = { reply: { findings: [] } };
const FAULT = reported('Runs twice', 'high', 'a.js', 'run();');
const limit = (claim: string) => ({
  status: 429,
  headers: {
    'anthropic-ratelimit-unified-status': 'rejected',
    'anthropic-ratelimit-unified-reset': String(RESET),
    'anthropic-ratelimit-unified-representative-claim': claim,
  },
});

async function subscriber(script) {
  const rig = await setUp(script, new Repository().commit().write({ 'a.js': 'run();\n' }));
  const login = {
    accessToken: 'dummy',
    refreshToken: 'dummy',
    expiresAt: 4e12,
    scopes: ['user:inference'],
    subscriptionType: 'max',
  };
  put(path.join(rig.env.HOME, '.claude/.credentials.json'), { claudeAiOauth: login });
  Object.assign(rig.env, { ANTHROPIC_API_KEY: undefined, HTTPS_PROXY: rig.server.url, NO_PROXY: '127.0.0.1' });
  const review = (...flags: string[]) =>
    rig.json('review', '--no-challenge', '--concurrency', '1', '--dimensions', 'security,quality', ...flags);
  return { ...rig, review };
}

/** Claude Code with something else in front of it. */
function wrap(env, lines: string) {
  const wrapper = put(path.join(env.HOME, 'claude'), `#!/bin/sh\n${lines}\nexec "${env.PLUMBLINE_CLAUDE}" "$@"\n`);
  chmodSync((env.PLUMBLINE_CLAUDE = wrapper), 0o755);
}

it('makes no further call at a usage limit, and keeps when it resets', async () => {
  const { review, server, repository } = await subscriber(() => limit('five_hour'));
  const { code, json } = await review();
  expect([code, server.requests.length]).toEqual([3, 1]);
  expect(json.reasons).toEqual([expect.stringMatching(/usage limit.*resets \d/)]);
  expect((await readRecord(repository.root, json.run)).resetsAt).toBe(new Date(RESET * 1000).toISOString());
});

it.each([
  ['at its limit', limit('seven_day_opus')],
  ['unknown to the gateway', { status: 404 }],
  ['forbidden', { status: 403, message: 'You do not have access to the model' }],
])('goes on with another model when its default is %s, but not when the user named it', async (_, refusal) => {
  const { review } = await subscriber(({ body }) => (/opus/.test(body.model) ? refusal : NONE));
  const { code, json } = await review('--quick');
  expect([code, json.warnings]).toEqual([0, [expect.stringMatching(/sonnet.* answers in place of opus/)]]);
  expect((await review('--quick', '--full', '--model', 'opus')).code).toBe(3);
});

it.each([429, 529])('waits out a run of %i, and says so', async (status) => {
  const { review, server, env } = await subscriber(() => (server.requests.length <= 4 ? { status } : NONE));
  env.PLUMBLINE_OUTAGE_SECONDS = '60';
  const { code, stderr } = await review('--quick');
  expect([code, stderr]).toEqual([0, expect.stringContaining('is not answering')]);
});

it('can be cancelled while it waits', async () => {
  const { start, server, env } = await subscriber(() => ({ status: 500 }));
  delete env.PLUMBLINE_OUTAGE_SECONDS;
  const { child, done } = start('review', '--quick');
  await until(() => server.requests.length > 1);
  child.kill('SIGINT');
  expect(await done).toMatchObject({ code: 3, stderr: expect.stringMatching(/trying again for 2 min[^]*Cancelled/) });
});

it('takes no empty reply for a clean review after findings were rejected, and asks for their repair', async () => {
  const { review, server } = await subscriber(({ turn, text }) => {
    if (text.includes('the earlier reply')) return { reply: { findings: [FAULT] } };
    return turn ? NONE : { reply: { findings: [{ ...FAULT, line: 'about 1' }] } };
  });
  expect((await review('--quick')).json.findings).toMatchObject([{ title: 'Runs twice' }]);
  expect(server.requests.at(-1).text).toContain('about 1');
});

describe.skipIf(process.platform === 'win32')('the program', () => {
  it('is refused when it is too old, in doctor and before a run', async () => {
    const { review, run, env, server } = await subscriber(() => NONE);
    wrap(env, '[ "$1" = --version ] && echo 2.1.138 && exit');
    expect(await run('doctor')).toMatchObject({ code: 1, stdout: expect.stringContaining('2.1.299 or later') });
    expect([(await review()).code, server.requests]).toEqual([3, []]);
  });

  it('works under a managed MCP configuration, and never sees ELECTRON_RUN_AS_NODE', async () => {
    const { review, env } = await subscriber(() => NONE);
    env.ELECTRON_RUN_AS_NODE = '1';
    const refusal = 'You cannot use --strict-mcp-config when an enterprise MCP config is present';
    wrap(
      env,
      `[ -n "$ELECTRON_RUN_AS_NODE" ] && exit 9\ncase "$*" in *--strict-mcp-config*) echo "${refusal}" >&2; exit 1;; esac`,
    );
    expect((await review('--quick')).code).toBe(0);
  });
});
