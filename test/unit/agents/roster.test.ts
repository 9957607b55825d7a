import { existsSync } from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Inspection } from '../../../src/core/agents/agent';
import { agreedAgents, consentFile } from '../../../src/core/agents/consent';
import type { AgentId } from '../../../src/core/agents/ids';
import { AGENTS } from '../../../src/core/agents/registry';
import { Roster } from '../../../src/core/agents/roster';
import { emptyEnvironment } from '../../../tools/sandbox';
import { temporaryFolder } from '../../support/repository';

function machineWith(agent: AgentId, signIn: Inspection['signIn'] = 'signed-in') {
  const env = emptyEnvironment(temporaryFolder());
  const inspect = vi.spyOn(AGENTS[agent], 'inspect').mockResolvedValue({ version: '1.0.0', signIn, warnings: [] });
  const confirm = vi.fn(async (_question: string) => true);
  const executables = { [agent]: process.execPath };
  const newRun = (disabled?: AgentId[]) =>
    new Roster(temporaryFolder(), { env, agents: AGENTS, executables, disabled }, confirm);
  return { env, inspect, confirm, newRun };
}

const unavailable = (words: string, expected: boolean) => ({
  kind: 'unavailable',
  reason: expect.stringContaining(words),
  expected,
});

afterEach(() => vi.restoreAllMocks());

describe('consent', () => {
  it('is not needed for Claude', async () => {
    const { newRun, confirm } = machineWith('claude');
    expect(await newRun().availability('claude', false)).toMatchObject({ kind: 'ready' });
    expect(confirm).not.toHaveBeenCalled();
  });

  it('is asked once, with the vendor named, and holds for later runs but not for other vendors', async () => {
    const { newRun, confirm, inspect, env } = machineWith('gemini');
    const roster = newRun();

    const answers = await Promise.all([1, 2, 3].map(() => roster.availability('gemini', false)));
    expect(inspect).toHaveBeenCalledOnce();
    answers.push(await newRun().availability('gemini', false));

    expect(answers.map((answer) => answer.kind)).toEqual(['ready', 'ready', 'ready', 'ready']);
    expect(confirm).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('sent to Google'), 'Use Gemini CLI');
    expect(await agreedAgents(env)).toEqual(['claude', 'gemini']);
  });

  it('once refused, keeps the agent out of that run and is asked again in the next', async () => {
    const { newRun, confirm } = machineWith('codex');
    confirm.mockResolvedValue(false);
    const roster = newRun();

    await roster.availability('codex', false);
    expect(await roster.availability('codex', false)).toEqual(unavailable('have not agreed', false));
    expect(confirm).toHaveBeenCalledOnce();

    await newRun().availability('codex', false);
    expect(confirm).toHaveBeenCalledTimes(2);
  });

  it('is given by naming the agent, for that run only', async () => {
    const { newRun, confirm, env } = machineWith('codex');
    expect(await newRun().availability('codex', true)).toMatchObject({ kind: 'ready' });
    expect(confirm).not.toHaveBeenCalled();
    expect(existsSync(consentFile(env))).toBe(false);
  });

  it("is kept in the user's configuration folder", () => {
    expect(consentFile({ HOME: '/home/a' })).toBe(path.join('/home/a/.config/plumbline/consent.json'));
    expect(consentFile({ HOME: '/home/a', XDG_CONFIG_HOME: '/x' })).toBe(path.join('/x/plumbline/consent.json'));
  });
});

describe('the roster', () => {
  it('keeps quiet about a missing agent unless it is Claude or was named', async () => {
    const roster = machineWith('codex').newRun();
    expect(await roster.availability('qwen', false)).toEqual(unavailable('not found', true));
    expect(await roster.availability('qwen', true)).toEqual(unavailable('npm install -g @qwen-code/qwen-code', false));
    expect(await roster.availability('claude', false)).toEqual(unavailable('Tried:', false));
  });

  it('leaves out an agent that is switched off, unless it is named', async () => {
    const roster = machineWith('qwen').newRun(['qwen']);
    expect(await roster.availability('qwen', false)).toEqual(unavailable('switched off', true));
    expect(await roster.availability('qwen', true)).toMatchObject({ kind: 'ready' });
  });

  it('gives the remedy for a signed-out agent, without asking for consent', async () => {
    const { newRun, confirm } = machineWith('codex', 'signed-out');
    expect(await newRun().availability('codex', false)).toEqual(unavailable('codex login', false));
    expect(confirm).not.toHaveBeenCalled();
  });

  it('tries an agent whose sign-in cannot be told', async () => {
    expect(await machineWith('qwen', 'unknown').newRun().availability('qwen', true)).toMatchObject({ kind: 'ready' });
  });

  it('says why an executable does not run', async () => {
    const { newRun, inspect } = machineWith('qwen');
    inspect.mockRejectedValue(new Error('It needs Node 22.'));
    expect(await newRun().availability('qwen', true)).toEqual(unavailable('does not run. It needs Node 22.', false));
  });

  it('skips a benched agent for the rest of the run, with the first reason', async () => {
    const { newRun } = machineWith('claude');
    const roster = newRun();
    roster.bench('claude', 'Out of credit.');
    roster.bench('claude', 'Something later.');
    expect(await roster.availability('claude', true)).toEqual(unavailable('Out of credit.', false));
    expect(await newRun().availability('claude', true)).toMatchObject({ kind: 'ready' });
  });
});
