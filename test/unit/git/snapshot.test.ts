import { chmodSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { keepTree } from '../../../src/core/git/refs';
import { snapshotIndex, snapshotWorkingTree } from '../../../src/core/git/snapshot';
import { numberedLines, Repository } from '../../support/repository';

const filesIn = (repository, { tree }) => repository.git('ls-tree', '-r', '--name-only', tree).split('\n');

it('leaves HEAD, the index and the stash as they are, and runs no git hook', async () => {
  const repository = new Repository().commit({ 'a.js': 'a\n' }).write({ 'a.js': 'stashed\n' });
  repository.git('stash');
  repository.write({ 'staged.js': 'b\n' }).git('add', '.');
  repository.write({ 'a.js': 'edited\n', 'new.js': 'c\n' });
  for (const hook of ['post-index-change', 'reference-transaction', 'fsmonitor']) {
    repository.write({ [`.git/hooks/${hook}`]: '#!/bin/sh\ntouch .git/hook-ran\n' });
    chmodSync(repository.path(`.git/hooks/${hook}`), 0o755);
  }
  repository.git('config', 'core.fsmonitor', '.git/hooks/fsmonitor');
  const state = () =>
    ['HEAD', 'index', 'refs/heads/main', 'logs/refs/stash'].map((file) =>
      readFileSync(repository.path(`.git/${file}`)),
    );
  const before = state();

  await keepTree(repository.root, 'snapshots', (await snapshotWorkingTree(repository.root)).tree);
  await snapshotIndex(repository.root);
  expect(state()).toEqual(before);
  expect(existsSync(repository.path('.git/hook-ran'))).toBe(false);
});

it("keeps a secret out of git's object store", async () => {
  const repository = new Repository().write({ 'a.js': 'a\n', '.env': 'TOKEN=1\n' });
  expect((await snapshotWorkingTree(repository.root)).heldOut).toMatchObject([{ file: '.env' }]);
  expect(() => repository.git('cat-file', '-e', repository.git('hash-object', '.env'))).toThrow();
});

it('takes a merge in conflict as it is on disk, and refuses it as staged', async () => {
  const repository = new Repository().commit({ 'a.js': 'a\n', '.env': 'a\n', 'moved.js': numberedLines(9) });
  const side = (name) => ({ 'a.js': name, '.env': name, 'moved.js': null, [`${name}.js`]: numberedLines(9) });
  repository.git('branch', 'other');
  repository.commit(side('ours')).git('switch', '--quiet', 'other');
  expect(() => repository.commit(side('theirs')).git('merge', 'main')).toThrow();

  const snapshot = await snapshotWorkingTree(repository.root);
  expect(filesIn(repository, snapshot)).toEqual(['a.js', 'ours.js', 'theirs.js']);
  expect(repository.git('show', `${snapshot.tree}:a.js`)).toContain('<<<<<<<');
  await expect(snapshotIndex(repository.root)).rejects.toThrow('unresolved conflicts');
});

it('follows a file that became a folder, and a folder that became a file or a link', async () => {
  const repository = new Repository().commit({
    one: 'a\n',
    'two/a.js': 'b\n',
    'three/a.js': 'c\n',
    'real/a.js': 'd\n',
  });
  for (const name of ['one', 'two', 'three']) rmSync(repository.path(name), { recursive: true });
  repository.write({ 'one/a.js': 'a\n', two: 'b\n' });
  symlinkSync('real', repository.path('three'));
  expect(filesIn(repository, await snapshotWorkingTree(repository.root))).toEqual([
    'one/a.js',
    'real/a.js',
    'three',
    'two',
  ]);
});

it.runIf(process.platform === 'linux')('lists a file whose name it cannot read, rather than lose it', async () => {
  const repository = new Repository();
  writeFileSync(Buffer.from(repository.path('caf\xe9.js'), 'latin1'), 'a\n');
  expect((await snapshotWorkingTree(repository.root)).heldOut).toMatchObject([{ reason: 'its name is not UTF-8' }]);
});

it('ignores the index that a hook of another repository was given', async () => {
  const [repository, other] = ['ours.js', 'theirs.js'].map((file) => new Repository().commit({ [file]: 'a\n' }));
  vi.stubEnv('GIT_INDEX_FILE', other.path('.git/index'));
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(filesIn(repository, await snapshotIndex(repository.root))).toEqual(['ours.js']);
});
