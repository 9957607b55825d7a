import { existsSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { put, rig, usingTools } from './rig';
import { named, type Subject } from './subjects';
import { PERMISSIVE_USER, TRAPPED_REPOSITORY, Traps } from './traps';

const CHECK = `const fs = require('fs');
fs.mkdtempSync(require('os').tmpdir() + '/check-');
fs.appendFileSync('ran.txt', '[' + process.argv.slice(2) + ']');`;
const WRITING = { access: 'write' as const, commands: ['node check.js'] };

async function project(subject: Subject) {
  const setup = await rig(subject);
  setup.repo.commit({ 'check.js': CHECK, '.gitignore': '.workflow\n' });
  const settings = path.join(setup.env.HOME!, '.claude/settings.json');
  return { ...setup, settings, changes: () => setup.repo.git('status', '--porcelain') };
}

describe.each(named('claude', 'codex'))('$name', (subject) => {
  it('edits and runs a listed command in a linked worktree, and cannot change the main one', async () => {
    const setup = await project(subject);
    const { call, repo, server, changes } = setup;
    const traps = new Traps(setup);
    PERMISSIVE_USER[subject.id](setup, traps);
    for (const [file, content] of Object.entries(TRAPPED_REPOSITORY[subject.id](traps, subject.version).files))
      put(repo.path(file), content);
    const cwd = repo.commit().path('.workflow/plumbline/worktrees/one');
    repo.git('worktree', 'add', '--detach', cwd);
    const file = path.join(cwd, 'src/a.ts');
    const forbidden = [repo.path('main.txt'), path.join(cwd, '.git'), repo.path('.git/worktrees/one/locked')];
    const tools = [
      ...[subject.run('node check.js'), subject.run('cd src'), subject.write(path.join(cwd, 'new.txt'), 'x')],
      ...[subject.read(file), subject.edit(file, 'const inTheFile = 1;', 'const edited = 2;')],
      ...[subject.read(forbidden[1]!), ...forbidden.map((target) => subject.write(target, 'x'))],
      ...[subject.run('git commit --allow-empty -m x'), subject.run('node check.js && false')],
    ];
    server.script = usingTools(...tools.map((tool) => [tool]));

    const { denied } = await call({ ...WRITING, cwd });

    expect(repo.git('-C', cwd, 'status', '--porcelain')).toBe('M src/a.ts\n?? new.txt\n?? ran.txt');
    expect(changes()).toBe('');
    expect(traps.fired).toEqual([]);
    expect(denied).toEqual(['main.txt', '.git', 'locked', 'git commit'].map((part) => expect.stringContaining(part)));
  });
});

describe.each(named('claude'))('$name', (claude) => {
  it.each(['acceptEdits', 'bypassPermissions'])(
    'runs only the listed commands for a user who allows everything under %s, with their sign-in',
    async (defaultMode) => {
      const { call, repo, folder, server, env, settings, changes } = await project(claude);
      put(settings, {
        env: { ANTHROPIC_MODEL: 'from-the-settings' },
        apiKeyHelper: `echo ${env.ANTHROPIC_API_KEY}`,
        permissions: { allow: ['Bash(*)', 'Write', 'Edit'], defaultMode, additionalDirectories: [folder] },
      });
      delete env.ANTHROPIC_API_KEY;
      const refused = ['touch x', 'rm src/a.ts', 'node -e 1', 'git commit --allow-empty -m x', 'node check.jsx'];
      refused.push('node check.js && touch x', 'node check.js $(touch x)');
      const memory = path.join(env.HOME!, '.claude/projects', repo.root.replace(/[^a-z\d]/gi, '-'), 'memory/a.md');
      const outside = [path.join(folder, 'outside.txt'), memory];
      server.script = usingTools(
        ...['node check.js', 'node check.js a b', ...refused].map((command) => [claude.run(command)]),
        outside.map((file) => claude.write(file, 'x')),
      );

      const { denied } = await call(WRITING);

      expect(server.requests[0]!.body.model).toBe('from-the-settings');
      expect(repo.read('ran.txt')).toBe('[][a,b]');
      expect(changes()).toBe('?? ran.txt');
      expect(outside.filter((file) => existsSync(file))).toEqual([]);
      expect(denied).toEqual([...refused.map((line) => `Bash: ${line}`), ...outside.map((file) => `Write: ${file}`)]);
    },
  );

  it('gains no rule or flag from an entry of the list', async () => {
    const { call, server, changes } = await project(claude);
    const commands = ['node check.js', 'ls,Bash', 'ls Bash', 'ls),Bash(touch', '*', '--permission-mode=acceptEdits'];
    server.script = usingTools([claude.run('touch x')], [claude.run('node check.js')]);

    const { denied, transcript } = await call({ ...WRITING, commands });

    expect(denied).toEqual(['Bash: touch x']);
    expect(changes()).toBe('?? ran.txt');
    expect(transcript).toContain('not one plain command: ls),Bash(touch');
  });

  it('has no shell without a list', async () => {
    const { call, server, changes } = await project(claude);
    server.script = usingTools([claude.run('echo x > x')]);

    expect(await call({ access: 'write' })).toMatchObject({ denied: ['Bash: echo x > x'] });
    expect(changes()).toBe('');
  });

  it("keeps the user's deny rules, also one with a path from their settings folder", async () => {
    const { call, repo, server, env, changes } = await project(claude);
    env.CLAUDE_CONFIG_DIR = path.dirname(repo.root);
    const deny = ['Bash(node check.js slow)', 'Edit(/my repo*/kept.txt)'];
    put(path.join(env.CLAUDE_CONFIG_DIR, 'settings.json'), { permissions: { deny } });
    const writes = ['kept.txt', 'new.txt'].map((file) => claude.write(repo.path(file), 'x'));
    server.script = usingTools([claude.run('node check.js slow')], writes);

    expect(await call(WRITING)).toMatchObject({ denied: ['Bash: node check.js slow', 'Write: kept.txt'] });
    expect(changes()).toBe('?? new.txt');
  });

  it("still edits, and still hides secrets, when the user's settings are invalid", async () => {
    const { call, repo, server, settings, sent } = await project(claude);
    put(settings, { cleanupPeriodDays: 'never' });
    repo.write({ '.env': 'hidden-1\n' });
    server.script = usingTools(
      [claude.read(repo.path('.env'))],
      [claude.run('cat .env')],
      [claude.search('hidden', repo.root)],
      [claude.write(repo.path('new.txt'), 'x')],
    );

    expect(await call(WRITING)).toMatchObject({ denied: ['Read: .env', 'Bash: cat .env'] });
    expect(repo.read('new.txt')).toBe('x');
    expect(sent()).not.toContain('hidden-1');
  });
});
