import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { model, setUp, until, useRealCli } from '../../support/plumbline';
import { EMPTY_ORDER, FIND_ONLY, INJECTION, kindsOf, NO_DIVES, SECURITY, shop } from '../review/shop';
import { finishedSteps, unparsable } from './stored';

const TWO = ['review', '--dimensions', 'security,quality', '--no-challenge', ...NO_DIVES];
const findings = { security: [INJECTION], quality: [EMPTY_ORDER] };

beforeEach(useRealCli);

describe.skipIf(process.platform === 'win32')('a CLI that misbehaves', () => {
  /** The real CLI, except that its quality reviewer runs `fault`. No real one can be made to do these things. */
  async function withFault(fault) {
    const rig = await setUp(model({ findings }), shop());
    const real = rig.env.PLUMBLINE_CLAUDE;
    const script = [
      '#!/bin/sh',
      'prompt=$(cat)',
      `case "$prompt" in *"find quality"*) ${fault}; exit;; esac`,
      `printf '%s\\n' "$prompt" | "${real}" "$@"`,
    ];
    rig.env.PLUMBLINE_CLAUDE = path.join(rig.env.HOME, 'claude');
    writeFileSync(rig.env.PLUMBLINE_CLAUDE, script.join('\n'), { mode: 0o755 });
    const expectResumeToFinish = async () => {
      rig.env.PLUMBLINE_CLAUDE = real;
      rig.takeSteps();
      expect(await rig.json('resume')).toMatchObject({ code: 1, json: { findings: [{}, {}] } });
      expect(rig.takeSteps()).toEqual(['review/find quality']);
    };
    return { ...rig, expectResumeToFinish };
  }

  it.each([
    ['SIGINT', 3],
    ['SIGKILL', null],
  ])('is ended with its child, though both ignore SIGTERM, after a %s', async (signal, code) => {
    // Opening a pipe blocks until it has a reader, and it ends only when every writer is gone.
    const rig = await withFault('trap "" TERM; exec 3>"$HOME/alive"; sleep 600 & echo >&3; wait');
    const pipe = path.join(rig.env.HOME, 'alive');
    execFileSync('mkfifo', [pipe]);
    const alive = createReadStream(pipe);
    const ended = once(alive, 'end');
    const { child, done } = rig.start(...TWO);
    await once(alive, 'data');
    await until(() => finishedSteps(rig.repository).length);
    child.kill(signal);

    expect((await done).code).toBe(code);
    await ended;
    await rig.expectResumeToFinish();
  });

  it('fails its own step alone with a line of 100 MB, in a heap far too small to hold it', async () => {
    const rig = await withFault("head -c 100000000 /dev/zero | tr '\\0' x");
    rig.env.NODE_OPTIONS = '--max-old-space-size=64';
    expect(await rig.json(...TWO)).toMatchObject({
      code: 3,
      json: { reasons: [expect.stringContaining('printed a line of over')], findings: [{ line: 22 }] },
    });
    await rig.expectResumeToFinish();
  });
});

it('stops spending on a full disk, shows what it found, damages no file, and resumes when there is room', async () => {
  const { env, server, json, repository, takeSteps } = await setUp(model({}), shop());
  env.DISK_FULL = path.join(env.HOME, 'full');
  env.NODE_OPTIONS = `--import ${new URL('full-disk.mjs', import.meta.url)}`;
  const except = ({ step }) => void (step.startsWith('review/challenge') && writeFileSync(env.DISK_FULL, ''));
  server.script = model({ findings, except });
  expect(await json(...SECURITY)).toMatchObject({
    code: 3,
    json: {
      reasons: [expect.stringContaining('The disk is full. Free some space, then resume.')],
      findings: [{ line: 22, challenge: { verdict: 'confirmed' } }],
    },
  });
  expect(kindsOf(takeSteps())).toEqual(['challenge', 'find security']);
  expect((await json('findings')).json).toMatchObject({ findings: [{ line: 22 }], problems: [] });
  expect(await json('resume')).toMatchObject({ code: 3, stderr: expect.stringContaining('The disk is full.') });

  rmSync(env.DISK_FULL);
  server.script = model({ findings });
  expect((await json('resume')).code).toBe(1);
  // The challenge's answer had nowhere to go, so it is asked for again.
  expect(kindsOf(takeSteps())).toEqual(['challenge', 'deep-dive']);
  expect(unparsable(repository)).toEqual([]);
});

describe('two processes on one repository', () => {
  /** A model that holds back its answers to some steps until it is released. */
  function held(verb) {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const answer = model({ findings });
    return { release, script: async (request) => (request.step.includes(verb) && (await released), answer(request)) };
  }

  it('that start together make one review and one session, and the second is told why', async () => {
    const { script, release } = held('find');
    const { json, takeSteps } = await setUp(script, shop());
    const both = [json(...FIND_ONLY), json(...FIND_ONLY)];
    expect(await Promise.race(both)).toMatchObject({ code: 2, stderr: expect.stringContaining('already running') });
    expect(await json('resume')).toMatchObject({ code: 2, stderr: expect.stringContaining('already running') });
    release();
    expect((await Promise.all(both)).map(({ code }) => code).sort()).toEqual([1, 2]);
    expect(takeSteps()).toHaveLength(1);
    expect((await json('status')).json.sessions).toHaveLength(1);
  });

  it('lose neither the dismissal made by one nor the verdict stored by the other', async () => {
    const { script, release } = held('challenge');
    const { json, server } = await setUp(script, shop());
    const review = json(...SECURITY);
    await until(() => server.requests.length === 2);
    await json('dismiss', (await json('findings')).json.findings[0].id);
    release();
    expect(await review).toMatchObject({
      code: 0,
      json: { findings: [{ status: 'dismissed', challenge: { verdict: 'confirmed' } }] },
    });
  });
});
