import { chmodSync, existsSync, lstatSync, readdirSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { expect, it } from 'vitest';
import { listCheckpoints, openCheckpoint } from '../../../src/core/checkpoints/store';
import { withWriter } from '../../../src/core/edits/writer';
import { checkpointWork } from '../../../src/core/memory/checkpoint-work';
import { previewRestore, restoreCheckpoint, type RestoreExtent } from '../../../src/core/memory/restore-checkpoint';
import { activateMode, deactivateModes, listModes } from '../../../src/core/mode-state/active-modes';
import { saveRecord } from '../../../src/core/runs/record';
import { NO_SPEND } from '../../../src/core/runs/usage';
import { gitState } from '../../support/plans';
import { Repository, temporaryFolder } from '../../support/repository';
import { sessionFiles } from '../../support/sessions';

const ALL: RestoreExtent = { files: 'all', state: true };
const project = () => new Repository().commit({ 'a.js': 'a\n', 'src/b.js': 'b\n' });
const take = async ({ root }: Repository, session?: string) =>
  (await checkpointWork(root, { trigger: 'manual', conversation: session })).id;
const filesOf = (some) => some.map(({ file }) => file).sort();

async function restore({ root }: Repository, id: string, extent = ALL) {
  const checkpoint = await openCheckpoint(root, id);
  return restoreCheckpoint(root, checkpoint, extent, await previewRestore(root, checkpoint, extent));
}

it('takes back edits, new files and deletions, and can itself be taken back', async () => {
  const repository = project().write({ 'draft.txt': 'draft\n', 'a.js': 'staged\n' });
  repository.git('add', 'a.js');
  const id = await take(repository);
  repository.write({ 'a.js': 'later\n', 'src/b.js': null, 'new/ü c.js': 'c\n', 'draft.txt': null, ':odd*': 'x' });
  repository.git('gc', '--quiet', '--prune=now');
  const before = gitState(repository);

  const { undo, changes } = await restore(repository, id);
  expect(changes).toHaveLength(5);
  expect(['a.js', 'src/b.js', 'draft.txt'].map((file) => repository.read(file))).toEqual([
    'staged\n',
    'b\n',
    'draft\n',
  ]);
  expect(existsSync(repository.path('new'))).toBe(false);
  expect(gitState(repository)).toEqual(before);

  await restore(repository, undo);
  expect([repository.read('a.js'), repository.read('new/ü c.js')]).toEqual(['later\n', 'c\n']);
  expect(existsSync(repository.path('draft.txt'))).toBe(false);
});

it('keeps a file that was ignored after the checkpoint, also through the undo', async () => {
  const repository = project();
  const id = await take(repository);
  repository.write({ '.gitignore': 'data/\n', 'data/a.db': 'rows' });
  const { undo } = await restore(repository, id);
  expect(existsSync(repository.path('.gitignore'))).toBe(false);
  expect(repository.read('data/a.db')).toBe('rows');
  expect((await restore(repository, undo)).kept).toEqual([
    { file: 'data/a.db', reason: 'ignored when the checkpoint was taken' },
  ]);
  expect([repository.read('.gitignore'), repository.read('data/a.db')]).toEqual(['data/\n', 'rows']);
});

it('overwrites nothing that the safety checkpoint cannot hold, and says what it left', async () => {
  const repository = project().commit({ 'big.bin': 'small', 'hidden.js': '1', 'app.pem': '1' });
  repository.write({ 'out.log': '1', 'lib/x.js': '1', 'lib/y.js': '1', build: '1', 'hidden.js': '2' });
  const id = await take(repository);
  repository.git('update-index', '--assume-unchanged', 'hidden.js');
  const precious = {
    'out.log': 'log',
    'hidden.js': 'mine',
    'app.pem': 'key',
    'lib/x.js': 'nested',
    'build/keep.log': 'log',
  };
  repository.write({ '.gitignore': '*.log\n', build: null, 'lib/y.js': null, 'a.js': 'later' }).write(precious);
  new Repository(repository.path('lib'));
  truncateSync(repository.path('big.bin'), 3_000_000);

  const { kept, changes } = await restore(repository, id);
  expect(filesOf(changes)).toEqual(['.gitignore', 'a.js']);
  expect(filesOf(kept)).toEqual(['app.pem', 'big.bin', 'build', 'hidden.js', 'lib', 'out.log']);
  for (const [file, text] of Object.entries(precious)) expect(repository.read(file)).toBe(text);
  expect(lstatSync(repository.path('big.bin')).size).toBe(3_000_000);
  expect(readdirSync(repository.path('lib')).sort()).toEqual(['.git', 'x.js']);
  expect(readdirSync(repository.root).filter((name) => name.includes('checkpoint'))).toEqual([]);
});

it('does not take a file that was too large to save for a new one', async () => {
  const repository = project().write({ 'data.csv': 'x'.repeat(3_000_000) });
  const id = await take(repository);
  await restore(repository.write({ 'data.csv': 'trimmed' }), id);
  expect(repository.read('data.csv')).toBe('trimmed');
});

it('replaces a link that stands where a folder was, without writing through it', async () => {
  const [repository, outside] = [project(), temporaryFolder()];
  const id = await take(repository);
  rmSync(repository.path('src'), { recursive: true });
  symlinkSync(outside, repository.path('src'), 'junction');
  await restore(repository, id);
  expect(readdirSync(outside)).toEqual([]);
  expect(repository.read('src/b.js')).toBe('b\n');
});

it('touches no file that the preview did not show', async () => {
  const repository = project();
  const checkpoint = await openCheckpoint(repository.root, await take(repository));
  const preview = await previewRestore(repository.write({ 'a.js': 'later' }).root, checkpoint, ALL);
  repository.write({ 'fresh.js': 'just written' });
  await expect(restoreCheckpoint(repository.root, checkpoint, ALL, preview)).rejects.toThrow(
    'fresh.js changed after the preview',
  );
  expect(repository.read('a.js')).toBe('later');
});

it("pushes out none of the user's ten checkpoints", async () => {
  const repository = project();
  const ids = [];
  for (let n = 0; n < 10; n++) ids.push(await take(repository));
  await restore(repository.write({ 'a.js': 'later' }), ids[0]);
  expect((await listCheckpoints(repository.root)).checkpoints.slice(1).map(({ id }) => id)).toEqual(ids.reverse());
});

it("restores one session's modes without its files, and yields to another's exclusive mode", async () => {
  const repository = project();
  const { root } = repository;
  const modes = () =>
    listModes(root)
      .modes.map(({ mode, conversation: session, task }) => `${session} ${mode} ${task}`)
      .sort();
  await activateMode(root, 'autopilot', 'one', { task: 'Gift cards' });
  const id = await take(repository, 'one');
  await deactivateModes(root);
  await activateMode(root, 'ralph', 'one', { task: 'Why' });
  await activateMode(root, 'swarm', 'two', { task: 'Other' });
  repository.write({ 'a.js': 'later' });

  expect((await restore(repository, id, { files: 'none', state: true })).refused).toEqual([
    expect.stringContaining('swarm is active'),
  ]);
  expect(modes()).toEqual(['two swarm Other']);
  await deactivateModes(root);
  await restore(repository, id, { files: 'none', state: true });
  expect(modes()).toEqual(['one autopilot Gift cards']);
  expect(repository.read('a.js')).toBe('later');
});

it("sets a session's tasks back, changing nothing else in their files, and forward again", async () => {
  const repository = project().write(
    sessionFiles({ id: 'WFS-cards', title: 'Cards', place: 'active', tasks: ['pending'] }),
  );
  const file = '.workflow/active/WFS-cards/.task/IMPL-1.json';
  const taskWith = (status: string) => `{\r\n  // 礼品卡\r\n  "id": "IMPL-1",\r\n  "Status": "${status}",\r\n}\r\n`;
  const id = await take(repository);
  const { state, undo } = await restore(repository.write({ [file]: taskWith('completed') }), id);
  expect(state).toEqual(['Set IMPL-1 of WFS-cards to pending']);
  expect(repository.read(file)).toBe(taskWith('pending'));
  await restore(repository, undo);
  expect(repository.read(file)).toBe(taskWith('completed'));
});

it('is refused while another writer is at work, but not by a run that only reads', async () => {
  const repository = project();
  const id = await take(repository);
  repository.write({ 'a.js': 'half fixed\n' });
  await withWriter(repository.root, { activity: 'a fix' }, () =>
    expect(restore(repository, id)).rejects.toThrow('are being edited by a fix'),
  );
  await saveRecord(repository.root, {
    ...{
      id: 'verify-1',
      workflow: 'verify',
      title: '',
      snapshot: '',
      state: 'running',
      phase: 'verifying',
      options: {},
    },
    ...{ owner: { pid: 1, host: 'elsewhere' }, startedAt: '', updatedAt: '', durationMs: 0, spend: NO_SPEND },
    ...{ reasons: [], warnings: [], steps: [] },
  });
  await restore(repository, id);
  expect(repository.read('a.js')).toBe('a\n');
});

it('gives back the bytes and permissions on disk, whatever git would make of them, and so does its undo', async () => {
  const repository = project().commit({ '.gitattributes': '*.nb filter=strip\n*.txt text eol=lf\n' });
  repository.git('config', 'filter.strip.clean', 'sed /^out/d');
  const state = () => [
    repository.read('n.nb'),
    repository.read('w.txt'),
    lstatSync(repository.path('w.txt')).mode & 0o777,
  ];
  chmodSync(repository.write({ 'n.nb': 'code\nout 1\n', 'w.txt': 'a\r\nb\r\n' }).path('w.txt'), 0o600);
  const [then, id] = [state(), await take(repository)];
  chmodSync(repository.write({ 'n.nb': 'code\nout 2\n', 'w.txt': 'a\nb\n' }).path('w.txt'), 0o644);
  const now = state();

  const { undo } = await restore(repository, id);
  expect(state()).toEqual(then);
  await restore(repository, undo);
  expect(state()).toEqual(now);
  expect(repository.git('for-each-ref', '--format=%(objecttype)', 'refs/plumbline')).toMatch(/^(commit\n?)+$/);
});

it('does not prune the checkpoint that it restores, so that it can be tried again', async () => {
  const repository = project();
  const oldest = await openCheckpoint(repository.root, await take(repository, 'restore'));
  for (let n = 0; n < 9; n++) await take(repository, 'restore');
  const preview = await previewRestore(repository.root, oldest, ALL);
  repository.write({ 'a.js': 'later\n' });
  await expect(restoreCheckpoint(repository.root, oldest, ALL, preview)).rejects.toThrow('Try again');
  await restore(repository, oldest.id);
  expect(repository.read('a.js')).toBe('a\n');
});

it("leaves the project's .gitignore alone where the checkpoints' folder is a link to the project", async () => {
  const repository = project().write({ '.gitignore': 'data/\n', '.workflow/keep': '' });
  symlinkSync(repository.root, repository.path('.workflow/checkpoints'), 'junction');
  await expect(take(repository)).rejects.toThrow('behind a link');
  expect(repository.read('.gitignore')).toBe('data/\n');
});
