import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { describe, expect, it } from 'vitest';
import { listCheckpoints } from '../../../src/core/checkpoints/store';
import { activateMode, listModes, NEXT_CONVERSATION } from '../../../src/core/mode-state/active-modes';
import { readKeywords } from '../../../src/core/mode-state/keywords/keywords';
import { SETTINGS, withHooks, workflowSession } from './rig';

const active = (root: string) => listModes(root).modes.map(({ mode, conversation: session }) => `${mode} ${session}`);

describe('the prompt hook', () => {
  it('leaves one exclusive mode when twenty processes race', async () => {
    const { say, repository, faults } = await withHooks();
    const modes = ['autopilot', 'swarm', 'pipeline'];
    const replies = await Promise.all(
      Array.from({ length: 20 }, (_, at) => say(`use ${modes[at % 3]} mode`, `s${at}`)),
    );
    const [winner, ...others] = listModes(repository.root).modes;
    expect(others).toEqual([]);
    expect(replies.filter(({ toModel }) => toModel.includes('mode is on'))).toHaveLength(1);
    expect(replies.filter(({ toUser }) => toUser.includes(`${winner.mode} is active`))).toHaveLength(19);
    expect(faults()).toEqual([]);
  });

  it('writes no state for a question, and is set off by nothing that the hooks say', async () => {
    const { say, hook, repository, plumbline } = await withHooks();
    expect((await say('why is autopilot broken?')).stdout).toBe('');
    expect(existsSync(repository.path('.workflow/modes'))).toBe(false);
    const replies = [
      await say('Hello. Use autopilot. Plan this.'),
      await say('use swarm mode', 'b'),
      await hook('Stop'),
    ];
    await hook('PreCompact');
    replies.push(await hook('SessionStart', { source: 'compact' }), await say('cancelomc'));
    const said = replies.flatMap(({ stdout, toModel, toUser = '' }) => [stdout, toModel, `⎿ Stop says: ${toUser}`]);
    for (const text of [...said, (await plumbline(['hooks', 'install'])).stdout])
      expect(readKeywords(text), text).toEqual({ kind: 'use', modes: [], hints: [] });
  });

  it('keeps its bytecode, but runs none that is cut short or of an earlier program', async () => {
    const { say, home, faults } = await withHooks();
    const [cache, program] = [home(`hook-${process.version}.cache`), home('hook.cjs')];
    await say('hello');
    const { ino, size } = statSync(cache);
    expect((await say('use ultrawork')).toUser).toContain('ultrawork mode is on');
    expect(statSync(cache).ino).toBe(ino);

    truncateSync(cache, size - 1000);
    expect((await say('use ultraqa')).toUser).toContain('ultraqa mode is on');
    expect(statSync(cache).size).toBeGreaterThan(size - 1000);

    writeFileSync(program, readFileSync(program, 'utf8').replaceAll('mode is on', 'mode is ON'));
    expect((await say('use team mode')).toUser).toContain('team mode is ON');
    expect(faults()).toEqual([]);
  });

  it('cancels the modes of its own session only', async () => {
    const { say, repository } = await withHooks();
    await say('use ralph and ultraqa');
    await say('team mode: build it', 'b');
    expect((await say('stopomc and use autopilot')).toUser).toMatch(/ended (ralph, ultraqa|ultraqa, ralph)/);
    expect(active(repository.root)).toEqual(['team b']);
  });

  it('gives a mode that was started elsewhere to the next conversation, and guides it once', async () => {
    const { say, repository } = await withHooks();
    await activateMode(repository.root, 'swarm', NEXT_CONVERSATION);
    expect((await say('hello')).toModel).toContain('swarm mode is on');
    expect([(await say('hello')).stdout, (await say('hello', 'b')).stdout]).toEqual(['', '']);
    expect(active(repository.root)).toEqual(['swarm a']);
  });
});

describe('the stop hook', () => {
  it('passes in a forced turn, at the context limit and on an abort', async () => {
    const { say, hook } = await withHooks();
    await say('autopilot: add coupons');
    for (const payload of [{ stop_hook_active: true }, { stopReason: 'context_limit' }, { user_requested: true }])
      expect((await hook('Stop', payload)).stdout).toBe('');
    expect((await hook('Stop')).toModel).toContain('"autopilot: add coupons"');
  });

  it('keeps a limit of its own, and records that it was reached', async () => {
    const { say, hook, repository } = await withHooks();
    await say('autopilot: add coupons');
    const reminded = [];
    for (let stop = 0; stop < 9; stop++) reminded.push(Boolean((await hook('Stop')).toModel));
    expect(reminded).toEqual([...Array(5).fill(true), ...Array(4).fill(false)]);
    expect(listModes(repository.root).modes).toMatchObject([{ status: 'active', note: 'reminder limit reached' }]);
    await say('go on');
    expect((await hook('Stop')).toModel).toContain('still on');
  });

  it('is bound by no mode of another session, and by none without an owner', async () => {
    const { say, hook, repository } = await withHooks();
    await say('ulw', 'other');
    const ownerless = (session_id?: string | null) => JSON.stringify({ active: true, session_id });
    repository.write({
      '.workflow/modes/ralph-state.json': ownerless(''),
      '.workflow/modes/team-state.json': ownerless('null'),
      '.workflow/modes/ultraqa-state.json': ownerless(),
      '.workflow/modes/sessions/a/swarm-state.json': ownerless(null),
    });
    for (const session_id of ['a', 'null', '']) expect((await hook('Stop', { session_id })).stdout).toBe('');
  });

  it('names a running workflow, then a workflow session once, then a mode', async () => {
    const { say, hook, repository } = await withHooks();
    repository.write(workflowSession('WFS-refunds', { 'Add the route': 'completed', 'Test the route': 'pending' }));
    await say('ulw');
    expect((await hook('Stop')).toModel).toContain(
      '"WFS-refunds" is not finished. Open work: "IMPL-2 Test the route".',
    );
    expect((await hook('Stop')).toModel).toContain('ultrawork mode is still on');
    await activateMode(repository.root, 'swarm', 'a', { pid: process.pid, phase: 'executing', openWork: ['T2'] });
    expect((await hook('Stop')).toModel).toContain('swarm workflow is still running (executing). Open work: "T2".');
    for (const name of ['.task', 'workflow-session.json'])
      utimesSync(repository.path(`.workflow/active/WFS-refunds/${name}`), 1, 1);
    expect((await hook('Stop', { session_id: 'b' })).stdout).toBe('');
  });

  it('tells only the user when it is set to a notice', async () => {
    const { say, hook } = await withHooks('--stop', 'notice');
    await say('ulw fix the cart');
    expect(await hook('Stop')).toMatchObject({ toModel: undefined, toUser: expect.stringContaining('fix the cart') });
  });
});

describe('the hooks of a session', () => {
  it('share one checkpoint between concurrent compactions, and print nothing', async () => {
    const { hook, repository } = await withHooks();
    const replies = await Promise.all([1, 2, 3].map(() => hook('PreCompact', { trigger: 'auto' })));
    expect(replies.map(({ stdout }) => stdout)).toEqual(['', '', '']);
    expect((await listCheckpoints(repository.root)).checkpoints).toMatchObject([{ trigger: 'compact' }]);
  });

  it('end its modes, and bring back on resume those that were not cancelled', async () => {
    const { say, hook, repository } = await withHooks();
    await say('autopilot: add coupons');
    await hook('SessionEnd');
    expect(active(repository.root)).toEqual([]);
    expect((await hook('SessionStart', { source: 'resume', session_id: 'b' })).stdout).toBe('');
    expect((await hook('SessionStart', { source: 'resume' })).toModel).toMatch(/autopilot mode is on[^]*checkpoint/);
    await say('cancelomc');
    await hook('SessionStart', { source: 'resume' });
    expect(active(repository.root)).toEqual([]);
  });

  it('end its modes although no checkpoint can be taken', async () => {
    const { say, hook, repository, faults } = await withHooks();
    await say('ulw');
    repository.write({ '.workflow/checkpoints': 'in the way' });
    expect((await hook('PreCompact')).stdout).toBe('');
    await hook('SessionEnd');
    expect(active(repository.root)).toEqual([]);
    expect(faults()).toEqual([expect.stringContaining('PreCompact in'), expect.stringContaining('SessionEnd in')]);
  });
});

describe('a hook at fault', () => {
  it('exits 0 in silence and logs once, for any bad payload', async () => {
    const { hook, repository, faults, plumbline, json } = await withHooks();
    const payloads = ['{"session_id":', JSON.stringify({ session_id: '../x', prompt: 'ulw' })];
    const events = Object.keys(repository.json(SETTINGS).hooks);
    for (const event of events) for (const payload of payloads) expect((await hook(event, payload)).stdout).toBe('');
    expect(faults()).toHaveLength(events.length * payloads.length);
    expect(readdirSync(repository.root).sort()).toEqual(['.claude', '.git', 'src']);
    expect(await plumbline(['hook', 'Nonsense', '--what'], '{}')).toMatchObject({ code: 0, stdout: '' });
    expect((await json('hooks', 'status')).log.last).toContain('no such hook');
  });

  it('exits 0 when its own program is damaged or gone', async () => {
    const { hook, home, faults } = await withHooks();
    writeFileSync(home('plumbline.cjs'), 'const = ;');
    await hook('PreCompact');
    rmSync(home('plumbline.cjs'));
    await hook('SessionEnd');
    expect(faults()).toHaveLength(2);
  });
});

it('answers as "plumbline hook EVENT", and uninstalls', async () => {
  const { plumbline, json, repository } = await withHooks();
  const { stdout } = await plumbline(['hook', 'user-prompt-submit'], '{"session_id":"a","prompt":"ulw"}');
  expect(JSON.parse(stdout).hookSpecificOutput.hookEventName).toBe('UserPromptSubmit');
  expect(await json('hooks', 'uninstall')).toMatchObject({ changed: true, installed: false });
  expect(repository.json(SETTINGS)).toEqual({});
});
