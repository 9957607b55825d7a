import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, utimesSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  activateMode,
  adoptModes,
  deactivateModes,
  listModes,
  modesOfConversation,
  NEXT_CONVERSATION,
  sweepModes,
  touchMode,
} from '../../../src/core/mode-state/active-modes';
import { Repository, temporaryFolder } from '../../support/repository';

const HOUR = 3_600_000;
const fileOf = (session: string, mode = 'autopilot') => `.workflow/modes/sessions/${session}/${mode}-state.json`;
const saved = (session_id: unknown, age = 0) =>
  JSON.stringify({ active: true, session_id, activatedAt: new Date(Date.now() - age).toISOString() });
const statuses = (root: string) => listModes(root).modes.map(({ mode, status }) => `${mode} ${status}`);

describe('mode state', () => {
  it('is kept for each session, out of git', async () => {
    const repository = new Repository();
    await activateMode(repository.root, 'autopilot', 'a');
    expect(repository.json(fileOf('a'))).toEqual({ active: true, session_id: 'a', activatedAt: expect.any(String) });
    expect(modesOfConversation(repository.root, 'b')).toEqual([]);
    expect(repository.git('status', '--porcelain')).toBe('');
  });

  it('refuses a second exclusive mode by naming the first, and lets the others run beside it', async () => {
    const root = temporaryFolder();
    await activateMode(root, 'autopilot', 'a');
    for (const [mode, session] of [
      ['swarm', 'a'],
      ['pipeline', 'b'],
      ['autopilot', 'b'],
    ] as const)
      expect(await activateMode(root, mode, session)).toMatchObject({
        message: expect.stringContaining('autopilot is active'),
      });
    expect((await activateMode(root, 'autopilot', 'a')).kind).toBe('continued');
    expect((await activateMode(root, 'team', 'b')).kind).toBe('started');
  });

  it("shows yesterday's marker as expired, lets it block nothing, and clears it in one call", async () => {
    const { root } = new Repository().write({ [fileOf('a')]: saved('a', 20 * HOUR) });
    expect(statuses(root)).toEqual(['autopilot expired']);
    expect(await touchMode(root, 'autopilot', 'a')).toBe(false);
    expect((await activateMode(root, 'swarm', 'b')).kind).toBe('started');
    await deactivateModes(root, { status: 'expired' });
    expect(statuses(root)).toEqual(['swarm active']);
  });

  it('counts the hour from the last activity', async () => {
    const repository = new Repository().write({ [fileOf('a')]: saved('a', 0.9 * HOUR) });
    await touchMode(repository.root, 'autopilot', 'a', { phase: 'verify' });
    repository.edit(fileOf('a'), (text) => text.replace(/"activatedAt": "\d{4}/, '"activatedAt": "2020'));
    expect(modesOfConversation(repository.root, 'a')).toMatchObject([{ phase: 'verify' }]);
  });

  it('lets a workflow whose process is gone block nothing', async () => {
    const root = temporaryFolder();
    const { pid } = spawnSync(process.execPath, ['--version']);
    const repository = new Repository(root).write({ [fileOf('a')]: saved('a').replace('{', `{"pid":${pid},`) });
    expect(statuses(repository.root)).toEqual(['autopilot crashed']);
    expect((await activateMode(root, 'swarm', 'b', { pid: process.pid })).kind).toBe('started');
    expect((await activateMode(root, 'swarm', 'b')).kind).toBe('refused');
  });

  it('reads the older files, also in UTF-16, and names a damaged one', () => {
    const { root } = new Repository().write({
      '.workflow/modes/ralph-state.json': Buffer.from(`\uFEFF${saved('a')}`, 'utf16le'),
      '.workflow/modes/team-state.json': '{"active": tr',
      '.workflow/modes/swarm-state.json': '{"active": false}',
    });
    expect(modesOfConversation(root, 'a')).toMatchObject([{ mode: 'ralph' }]);
    expect(listModes(root).problems).toMatchObject([{ file: '.workflow/modes/team-state.json' }]);
  });

  it.each(['', '../x', 'a/b', '-a', 'a\n', 'a'.repeat(257)])('touches no path for the session id %j', async (id) => {
    const root = temporaryFolder();
    await expect(activateMode(root, 'team', id)).rejects.toThrow('session id');
    expect(readdirSync(root)).toEqual([]);
  });

  it('takes the longest session id', async () => {
    const [root, id] = [temporaryFolder(), 'a'.repeat(256)];
    await activateMode(root, 'team', id);
    expect(listModes(root).modes).toMatchObject([{ conversation: id }]);
    expect(await deactivateModes(root, { conversation: id })).toHaveLength(1);
  });

  it('sweeps empty and day-old session folders', async () => {
    const repository = new Repository().write({
      [fileOf('old')]: saved('old', 25 * HOUR),
      [fileOf('idle')]: saved('idle', 2 * HOUR),
    });
    mkdirSync(repository.path('.workflow/modes/sessions/empty'));
    await sweepModes(repository.root);
    expect(readdirSync(repository.path('.workflow/modes/sessions'))).toEqual(['idle']);
  });

  it('goes on after a process was killed in its turn', async () => {
    const repository = new Repository().write({ '.workflow/modes/1-x.claim': '' });
    utimesSync(repository.path('.workflow/modes/1-x.claim'), 1, 1);
    expect((await activateMode(repository.root, 'swarm', 'a')).kind).toBe('started');
  });

  it('neither writes nor sweeps through a link out of the repository', async () => {
    const [repository, other] = [
      new Repository(),
      new Repository().write({ [fileOf('old')]: saved('old', 30 * HOUR) }),
    ];
    symlinkSync(other.path('.workflow'), repository.path('.workflow'));
    await sweepModes(repository.root);
    await expect(activateMode(repository.root, 'team', 'a')).rejects.toThrow('leads out');
    expect(existsSync(other.path(fileOf('old')))).toBe(true);
  });

  it("sweeps none of the project's own folders through a link", async () => {
    const repository = new Repository().write({ 'src/a.js': 'a', '.workflow/modes/.gitignore': '*' });
    utimesSync(repository.path('src'), 0, 0);
    symlinkSync(repository.root, repository.path('.workflow/modes/sessions'), 'junction');
    await sweepModes(repository.root);
    expect(repository.read('src/a.js')).toBe('a');
    await expect(activateMode(repository.root, 'team', 'src')).rejects.toThrow('behind a link');
  });

  it('hands a conversation the mode that was started for it here, but none that came with a clone', async () => {
    const { root } = new Repository().write({ [fileOf(NEXT_CONVERSATION)]: saved(NEXT_CONVERSATION) });
    await activateMode(root, 'ralph', NEXT_CONVERSATION);
    await adoptModes(root, 'a');
    expect(modesOfConversation(root, 'a').map(({ mode }) => mode)).toEqual(['ralph']);
  });
});
