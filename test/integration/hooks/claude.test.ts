import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { listCheckpoints } from '../../../src/core/checkpoints/store';
import { listModes } from '../../../src/core/mode-state/active-modes';
import { useRealCli } from '../../support/plumbline';
import { SETTINGS, withHooks, workflowSession } from './rig';

const GUIDANCE = 'Plumbline: ultrawork mode is on for this conversation';
const REMINDER = 'Plumbline: ultrawork mode is still on';
const times = (text: string, part: string) => text.split(part).length - 1;

beforeEach(useRealCli);

describe('the real Claude CLI with the installed hooks', () => {
  it('gets the guidance of a keyword, and exactly one reminder, with no node on PATH', async () => {
    const { claude, server, repository, env, faults } = await withHooks();
    rmSync(path.join(env.PATH.split(':')[0], 'node'));
    const during: string[] = [];
    server.script = () => (
      during.push(...listModes(repository.root).modes.map(({ mode }) => mode)),
      { text: 'Paused.' }
    );
    const requests = await claude('use ultrawork to fix the cart', [], { PATH: env.PATH.split(':')[0] });
    expect(requests.map((text) => [times(text, GUIDANCE), times(text, REMINDER)])).toEqual([
      [1, 0],
      [1, 1],
    ]);
    expect(requests[1]).toContain('Open work: "use ultrawork to fix the cart"');
    expect(during).toEqual(['ultrawork', 'ultrawork']);
    expect(listModes(repository.root).modes).toEqual([]);
    expect(faults()).toEqual([]);
    expect(repository.git('status', '--porcelain')).toBe('');
  });

  it('has the checkpoint and the mode in the request after /compact', async () => {
    const { claude, repository, faults } = await withHooks();
    repository.write(workflowSession('WFS-refunds', { 'Add the refund route': 'pending' }));
    const id = randomUUID();
    await claude('use ultrawork on the refunds', ['--session-id', id]);
    await claude('/compact', ['--resume', id]);
    const [next] = await claude('go on', ['--resume', id]);
    const { checkpoints } = await listCheckpoints(repository.root);
    const compacted = checkpoints.filter(({ trigger }) => trigger === 'compact');
    expect(compacted).toMatchObject([{ session_id: id, mode_states: { ultrawork: { active: true } } }]);
    expect(next).toContain(`Plumbline checkpoint ${compacted[0].id}`);
    expect(next).toContain('Still to do: IMPL-1 Add the refund route');
    expect(next).toContain(GUIDANCE);
    expect(faults()).toEqual([]);
  });

  it("names the open tasks of Claude's own list", async () => {
    const { claude, server } = await withHooks();
    const create = { name: 'TaskCreate', input: { subject: 'Round the total', description: 'To cents' } };
    server.script = ({ turn }) => (turn ? { text: 'Paused.' } : { tools: [create] });
    const requests = await claude('ulw fix the cart', [], { CLAUDE_CODE_ENABLE_TODO_TOOLS: '1' });
    expect(requests.at(-1)).toContain(`${REMINDER}. Open work: "Round the total".`);
  });

  it('is not reminded when it closes the mode, or when the reminder is a notice', async () => {
    const closing = await withHooks();
    closing.server.script = () => ({ text: 'All green.\n\n[ultrawork finished]' });
    expect(await closing.claude('ulw fix the cart')).toHaveLength(1);
    const noticed = await withHooks('--stop', 'notice');
    expect(await noticed.claude('ulw fix the cart')).toEqual([expect.stringContaining(GUIDANCE)]);
  });

  it('gets an index at start-up, whose command loads a session', async () => {
    const { claude, repository, run } = await withHooks('--scope', 'user');
    repository.write(workflowSession('WFS-refunds', { 'Add the refund route': 'completed' }, 'completed'));
    const [request, ...others] = await claude('how did partial refunds for orders go');
    expect(others).toEqual([]);
    expect(request).toContain('past work that may bear on this prompt');
    const [, command] = /read it with: (.+) ID/.exec(request)!;
    expect((await run('/bin/sh', ['-c', `${command} WFS-refunds`])).stdout).toContain('Add the refund route');
  });

  it("takes a checkpoint after an edit from the team's settings, which do nothing without Plumbline", async () => {
    const { claude, server, repository, home, hook, env } = await withHooks('--scope', 'project', '--checkpoint-edits');
    expect(repository.read('.claude/settings.json')).not.toContain(path.basename(path.dirname(env.HOME)));
    const write = { name: 'Write', input: { file_path: repository.path('note.txt'), content: 'hello\n' } };
    server.script = ({ turn }) => (turn ? { text: 'Written.' } : { tools: [write] });
    expect((await claude('ulw write a note', ['--permission-mode', 'acceptEdits']))[0]).toContain(GUIDANCE);
    const auto = (await listCheckpoints(repository.root)).checkpoints.find(({ trigger }) => trigger === 'auto')!;
    expect(repository.git('show', `${auto.snapshot.tree}:note.txt`)).toBe('hello');
    rmSync(home(''), { recursive: true });
    expect(await hook('UserPromptSubmit', { prompt: 'ulw' })).toMatchObject({ stdout: '', stderr: '' });
  });

  it("stays out of Plumbline's own runs", async () => {
    const { json, server, repository, hook } = await withHooks('--scope', 'user');
    repository.write({ 'src/cart.js': 'export const total = 2;\n', ...workflowSession('WFS-x', { Open: 'pending' }) });
    server.script = () => ({ reply: { findings: [] } });
    expect((await json('review', '--quick', '--base', 'HEAD')).outcome).toBe('passed');
    expect(server.requests.filter(({ text }) => /Plumbline(:| keeps)/.test(text))).toEqual([]);
    expect((await listCheckpoints(repository.root)).checkpoints).toEqual([]);
    expect((await hook('UserPromptSubmit', { prompt: 'ulw' }, { PLUMBLINE_HEADLESS: '1' })).stdout).toBe('');
  });

  it('passes over settings with a comment, as the status warns', async () => {
    const { claude, repository, json } = await withHooks();
    repository.edit(SETTINGS, (text) => text.replace('{', '{ // mine'));
    expect((await claude('ulw'))[0]).not.toContain(GUIDANCE);
    expect((await json('hooks', 'status')).problems).toMatchObject([{ message: expect.stringContaining('comments') }]);
  });
});
