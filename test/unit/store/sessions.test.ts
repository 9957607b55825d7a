import { readdirSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  archiveSession,
  createSession,
  findSession,
  isActive,
  listSessions,
  restoreSession,
} from '../../../src/core/store/sessions';
import { Repository, temporaryFolder } from '../../support/repository';

function repositoryWith(files: Record<string, unknown>) {
  const texts = Object.entries(files).map(([file, json]) => [
    file,
    typeof json === 'string' ? json : JSON.stringify(json),
  ]);
  return new Repository().write(Object.fromEntries(texts));
}

const sessionsOf = async ({ root }: Repository) => (await listSessions(root)).sessions;

describe('reading', () => {
  it('finds sessions wherever they lie and however they are spelt, newest first', async () => {
    const sessions = await sessionsOf(
      repositoryWith({
        '.workflow/active/WFS-done/workflow-session.json': {
          project: '\x1b[32mDone',
          status: 'Completed.',
          created_at: '2026-01-04',
        },
        '.workflow/archives/WFS-old/workflow-session.json':
          '\ufeff{\r\n"description": "旧的", "status": "active", "created": "2026-01-03"}',
        '.workflow/scratch/idea/workflow-session.json': {
          status: 'phase-1',
          timestamp: '2026-01-02T10:00:00.1234567+08:00',
        },
        'packages/api/.workflow/active/WFS-api/workflow-session.json': { initialized_at: '2026-01-05T00:00:00Z' },
        '.workflow/.lite-plan/quick/.task/TASK-T03.json': { title: 'Quick' },
      }),
    );
    expect(sessions.map((session) => [session.title, session.status, session.archived, isActive(session)])).toEqual([
      ['WFS-api', 'unknown', false, true],
      ['Done', 'completed', false, false],
      ['旧的', 'active', true, false],
      ['idea', 'phase-1', false, true],
      ['quick', 'unknown', false, false],
    ]);
  });

  it('reads tasks of every form in natural order, and names a broken file with its line', async () => {
    const folder = '.workflow/active/WFS-a';
    const repository = repositoryWith({
      [`${folder}/workflow-session.json`]: '{\n"lines": 1,200\n}',
      [`${folder}/.task/IMPL-10.json`]: { task_id: 'IMPL-10', dependencies: ['IMPL-1', 'IMPL-2'] },
      [`${folder}/.task/IMPL-2.json`]: {
        id: 'IMPL-2',
        title: 'Two',
        status: 'completed',
        context: { depends_on: ['IMPL-1'] },
      },
      [`${folder}/.task/IMPL-1.json`]: { depends_on: [] },
      [`${folder}/.task/IMPL-1.1.json`]: {},
      [`${folder}/.task/IMPL-3.json`]: '{}\n\nDone.',
    });
    const { sessions, problems } = await listSessions(repository.root);
    expect(sessions[0]!.tasks).toMatchObject([
      { id: 'IMPL-1', status: 'pending', dependsOn: [] },
      { id: 'IMPL-1.1' },
      { id: 'IMPL-2', title: 'Two', status: 'completed', dependsOn: ['IMPL-1'] },
      { id: 'IMPL-10', dependsOn: ['IMPL-1', 'IMPL-2'] },
    ]);
    expect(problems).toMatchObject([
      { file: `${folder}/.task/IMPL-3.json`, line: 3 },
      { file: `${folder}/workflow-session.json`, line: 2 },
    ]);
  });

  it('finds a session by a short name, and asks for the folder when two share it', async () => {
    const folders = [
      '.workflow/archives/WFS-a',
      '.workflow/active/WFS-a',
      '.workflow/active/WFS-b',
      'p/.workflow/active/WFS-b',
    ];
    const sessions = await sessionsOf(
      repositoryWith(Object.fromEntries(folders.map((folder) => [`${folder}/workflow-session.json`, {}]))),
    );
    expect(findSession(sessions, 'A').folder).toBe(folders[1]);
    expect(() => findSession(sessions, 'b')).toThrow('Give the folder');
    expect(() => findSession(sessions, 'c')).toThrow('no session named "c"');
  });
});

describe('writing', () => {
  it('gives each new session a folder of its own', async () => {
    const repository = new Repository();
    for (let i = 0; i < 2; i++) await createSession(repository.root, 'Café ../login', 'a'.repeat(40));
    const sessions = await sessionsOf(repository);
    expect(sessions.map(({ id }) => id).sort()).toEqual(['WFS-cafe-login', 'WFS-cafe-login-2']);
    expect(sessions[0]!.baseline).toBe('a'.repeat(40));
  });

  it('archives and restores within the package, keeping unknown keys and sparing a namesake', async () => {
    const file = (folder: string) => `p/.workflow/${folder}/workflow-session.json`;
    const repository = repositoryWith({ [file('active/WFS-a')]: { status: 'paused', own: 1 } });
    await archiveSession(repository.root, (await sessionsOf(repository))[0]!);
    expect(repository.json(file('archives/WFS-a'))).toEqual({
      status: 'completed',
      own: 1,
      archived_at: expect.any(String),
    });

    const [archived] = await sessionsOf(repository);
    repository.write({ [file('active/WFS-a')]: '{}' });
    await restoreSession(repository.root, archived!);
    expect(repository.json(file('active/WFS-a-2'))).toEqual({ status: 'active', own: 1, session_id: 'WFS-a-2' });
    expect(repository.read(file('active/WFS-a'))).toBe('{}');
  });

  it('puts nothing outside the repository through a link', async () => {
    const outside = temporaryFolder();
    const repository = repositoryWith({ '.workflow/scratch/a/workflow-session.json': {} });
    for (const place of ['active', 'archives']) symlinkSync(outside, repository.path(`.workflow/${place}`));
    await expect(archiveSession(repository.root, (await sessionsOf(repository))[0]!)).rejects.toThrow('link out of');
    await expect(createSession(repository.root, 'New', '')).rejects.toThrow('link out of');
    expect(readdirSync(outside)).toEqual([]);
  });
});
