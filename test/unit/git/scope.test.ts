import { describe, expect, it } from 'vitest';
import { resolveRange } from '../../../src/core/git/scope';
import { beginSession } from '../../../src/core/runs/begin-session';
import { numberedLines, Repository } from '../../support/repository';

const filesOf = async ({ root }, scope, paths?) =>
  (await resolveRange(root, scope, paths)).changes.map(({ file }) => file);

function onBranch() {
  const repository = new Repository().commit({ 'old.js': 'a\n' });
  repository.git('branch', 'feature');
  repository.commit({ 'later-on-main.js': 'b\n' }).git('switch', '--quiet', 'feature');
  return repository.commit({ 'src/branch.js': 'c\n' });
}

it('takes staged, unstaged and untracked work by default, and only the index when asked for that', async () => {
  const repository = new Repository().commit({ '.gitignore': '*.log\n', 'edited.js': 'a\n' });
  repository.write({ 'staged.js': 'staged\n' }).git('add', 'staged.js');
  repository.write({ 'staged.js': 'later\n', 'edited.js': 'b\n', 'my dir/naïve 文件.js': 'c\n', 'out.log': 'd\n' });
  expect(await filesOf(repository, { kind: 'default' })).toEqual(['edited.js', 'my dir/naïve 文件.js', 'staged.js']);
  const { changes } = await resolveRange(repository.root, { kind: 'staged' });
  expect(changes.map(({ after }) => repository.git('show', after.blob))).toEqual(['staged']);
});

it('falls back to the branch against its merge base when nothing but a lock file is uncommitted', async () => {
  const repository = onBranch().write({ 'yarn.lock': 'x\n' });
  const { label, changes } = await resolveRange(repository.root, { kind: 'default' });
  expect([label, ...changes.map(({ file }) => file)]).toEqual(['feature against main', 'src/branch.js', 'yarn.lock']);
});

it('takes commits and uncommitted work since a base, or whole files, narrowed by paths', async () => {
  const repository = onBranch().write({ 'new.js': 'd\n' });
  expect(await filesOf(repository, { kind: 'base', ref: 'main' })).toEqual(['new.js', 'src/branch.js']);
  expect(await filesOf(repository, { kind: 'base', ref: 'main' }, ['src', 'old.js'])).toEqual(['src/branch.js']);
  expect(await filesOf(repository, { kind: 'whole-files' }, ['src', 'old.js'])).toEqual(['old.js', 'src/branch.js']);
});

it('tells a rename from a deletion and an addition', async () => {
  const repository = new Repository().commit({ 'a.js': numberedLines(20), 'gone.js': 'x\n' });
  repository.write({ 'a.js': null, 'b.js': `${numberedLines(20)}more\n`, 'gone.js': null });
  expect((await resolveRange(repository.root, { kind: 'uncommitted' })).changes).toMatchObject([
    { file: 'b.js', renamedFrom: 'a.js' },
    { file: 'gone.js', after: undefined },
  ]);
});

it('works in a repository with no commit', async () => {
  expect(await filesOf(new Repository().write({ 'a.js': 'a\n' }), { kind: 'default' })).toEqual(['a.js']);
});

describe('a session', () => {
  it('runs from its baseline, across commits, without the work that was there before', async () => {
    const repository = new Repository().commit({ 'a.js': 'a\n' }).write({ 'before.js': 'b\n' });
    const session = await beginSession(repository.root, 'Refunds');
    repository.git('gc', '--quiet', '--prune=now');
    repository.commit({ 'committed.js': 'c\n' }).write({ 'open.js': 'd\n' });
    const files = await filesOf(repository, { kind: 'session', session });
    expect(files.filter((file) => !file.startsWith('.workflow'))).toEqual(['committed.js', 'open.js']);
  });

  it("of CCW's runs from its start time, in that time's own zone, and shows the range", async () => {
    const repository = new Repository()
      .commit({ 'before.js': 'a\n' }, '2025-03-01T01:00:00Z')
      .commit({ 'after.js': 'b\n' }, '2025-03-01T03:00:00Z');
    const session = { id: 'WFS-a', startedAt: '2025-03-01T10:00:00.1234567+08:00' };
    const { label, changes } = await resolveRange(repository.root, { kind: 'session', session });
    expect(changes.map(({ file }) => file)).toEqual(['after.js']);
    expect(label).toContain(`${repository.git('rev-parse', '--short', 'HEAD~')}..working tree (1 commit since`);
    await expect(filesOf(repository, { kind: 'session', session: { id: 'WFS-a' } })).rejects.toThrow('--base');
  });
});
