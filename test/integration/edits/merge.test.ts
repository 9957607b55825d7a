import { chmodSync, existsSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { mergeEdits } from '../../../src/core/edits/merge';
import { replaceFiles } from '../../../src/core/edits/replace-files';
import { reversed } from '../../../src/core/git/edit';
import { editBetween } from '../../../src/core/git/objects';
import { snapshotWorkingTree } from '../../../src/core/git/snapshot';
import { gitState, LINES } from '../../support/plans';
import { Repository, temporaryFolder, type Files } from '../../support/repository';

type Change = Files | ((repository: Repository) => unknown);

const changed = (line: number, to: string, text = LINES) => text.replace(`compute(${line})`, to);
const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const binary = (byte: number) => Buffer.from([0, byte]);

/** Makes a task's change and takes it away again, makes the user's, and then merges the task's into that. */
async function merge(base: Files, theirs: Change, ours: Change) {
  const repository = new Repository().commit(base);
  const { root } = repository;
  const make = (change: Change) => (typeof change === 'function' ? change(repository) : repository.write(change));
  make(theirs);
  const edit = await editBetween(root, 'HEAD^{tree}', (await snapshotWorkingTree(root)).tree);
  repository.git('stash', '--include-untracked');
  make(ours);
  const before = gitState(repository);
  const result = await mergeEdits(root, [edit], 'T1');
  await replaceFiles(root, result.writes);
  expect(gitState(repository)).toEqual(before);
  return { repository, edit, result, conflicts: result.conflicts };
}

const ignoring = (name: string, files: Files) => ({ '.git/info/exclude': `${name}\n`, ...files });

describe('a clean merge', () => {
  it('keeps edits to different lines, and creates and deletes files', async () => {
    const { repository, conflicts } = await merge(
      { 'a.js': LINES, 'old/gone.js': 'x' },
      { 'a.js': changed(1, 'theirs'), 'old/gone.js': null, 'new/é x.js': 'new' },
      { 'a.js': changed(12, 'ours') },
    );
    expect(conflicts).toEqual([]);
    expect(repository.read('a.js')).toBe(changed(1, 'theirs', changed(12, 'ours')));
    expect([repository.read('new/é x.js'), existsSync(repository.path('old'))]).toEqual(['new', false]);
  });

  it('turns a file into a folder, and back', async () => {
    const { repository, edit } = await merge({ lib: 'file' }, { lib: null, 'lib/a.js': 'inner' }, {});
    expect(repository.read('lib/a.js')).toBe('inner');
    await replaceFiles(repository.root, (await mergeEdits(repository.root, [reversed(edit)], 'undo')).writes);
    expect(repository.read('lib')).toBe('file');
  });

  it('carries the executable bit over, and keeps a private file private', async () => {
    const { repository } = await merge(
      { run: LINES, own: LINES },
      (theirs) => chmodSync(theirs.write({ own: 'new' }).path('run'), 0o755),
      (ours) => chmodSync(ours.write({ run: changed(1, 'ours') }).path('own'), 0o600),
    );
    expect([repository.read('run'), repository.read('own')]).toEqual([changed(1, 'ours'), 'new']);
    expect(statSync(repository.path('run')).mode & 0o100).toBe(0o100);
    expect(statSync(repository.path('own')).mode & 0o777).toBe(0o600);
  });

  it.each([
    ['true', 'CRLF', crlf],
    ['true', 'LF', String],
    ['input', 'CRLF', crlf],
  ])('with autocrlf=%s keeps the line ends of a file in %s', async (setting, _, form) => {
    const { repository } = await merge({ 'a.js': LINES }, { 'a.js': changed(1, 'theirs') }, (ours) =>
      ours.write({ 'a.js': form(changed(12, 'ours')) }).git('config', 'core.autocrlf', setting),
    );
    expect(repository.read('a.js')).toBe(form(changed(1, 'theirs', changed(12, 'ours'))));
  });

  it('lets a task change line ends that git does record', async () => {
    const { repository } = await merge({ 'a.js': LINES }, { 'a.js': crlf(LINES) }, {});
    expect(repository.read('a.js')).toBe(crlf(LINES));
  });

  it('makes a link as a link', async () => {
    const { repository } = await merge({ 'a.js': LINES }, (theirs) => symlinkSync('a.js', theirs.path('link')), {});
    expect(readlinkSync(repository.path('link'))).toBe('a.js');
  });
});

describe('a conflict', () => {
  it('keeps both sides of a line between markers', async () => {
    const { repository, conflicts } = await merge({ a: 'base\n' }, { a: 'theirs\n' }, { a: 'ours\n' });
    expect(conflicts).toEqual([{ file: 'a' }]);
    expect(repository.read('a')).toBe('<<<<<<< working tree\nours\n=======\ntheirs\n>>>>>>> T1\n');
  });

  it('puts a binary file beside ours, under a name that is free', async () => {
    const { repository, conflicts } = await merge({ a: binary(1) }, { a: binary(2) }, { a: binary(3), 'a.T1': 'mine' });
    expect(conflicts).toEqual([{ file: 'a', beside: 'a.T1-2' }]);
    expect(['a', 'a.T1', 'a.T1-2'].map((file) => repository.read(file))).toEqual(['\0\x03', 'mine', '\0\x02']);
  });

  it('does not bring back a file that the user deleted', async () => {
    const { repository } = await merge({ a: 'base' }, { a: 'theirs' }, { a: null });
    expect([existsSync(repository.path('a')), repository.read('a.T1')]).toEqual([false, 'theirs']);
  });
});

describe("the user's file is neither overwritten nor deleted", () => {
  const toFile = (repository: Repository) => {
    rmSync(repository.path('lib'), { recursive: true });
    repository.write({ lib: 'theirs' });
  };
  const large = 'x'.repeat(3 * 1024 * 1024);

  it.each<[string, Files, Change, Files]>([
    ['edited, where the task deletes it', { a: 'base' }, { a: null }, { a: 'mine' }],
    ['edited, where the task makes it a folder', { lib: 'base' }, { lib: null, 'lib/a': 'theirs' }, { lib: 'mine' }],
    ['in a folder where the task makes a file', {}, { lib: 'theirs' }, { 'lib/a': 'mine' }],
    ['new in a folder that the task makes a file', { 'lib/a': 'base' }, toFile, { 'lib/b': 'mine' }],
    ['ignored in a folder that the task makes a file', { 'lib/a': 'x' }, toFile, ignoring('*.db', { 'lib/b.db': 'x' })],
    ['ignored, where the task makes a file', {}, { out: 'theirs' }, ignoring('out', { out: 'mine' })],
    ['ignored, where the task makes a folder', {}, { 'out/a': 'theirs' }, ignoring('out', { out: 'mine' })],
    ['secret, where the task deletes it', { '.env': 'base' }, (theirs) => theirs.git('rm', '.env'), { '.env': 'mine' }],
    ['oversized, where the task edits it', { data: 'base' }, { data: 'theirs' }, { data: large }],
  ])('%s', async (_, base, theirs, ours) => {
    const { repository, conflicts } = await merge(base, theirs, ours);
    expect(conflicts).not.toEqual([]);
    for (const [file, content] of Object.entries(ours)) expect(repository.read(file) === content, file).toBe(true);
  });

  it.each(['--assume-unchanged', '--skip-worktree'])('edited under %s', async (flag) => {
    const { repository } = await merge({ a: 'base' }, { a: 'theirs' }, (ours) =>
      ours.write({ a: 'mine' }).git('update-index', flag, 'a'),
    );
    expect(repository.read('a')).toMatch(/working tree\nmine\n=+\ntheirs/);
  });

  it('an ignored link, where the task makes a folder', async () => {
    const outside = temporaryFolder();
    const { repository } = await merge({}, { 'data/a': 'theirs' }, (ours) =>
      symlinkSync(outside, ours.write(ignoring('data', {})).path('data')),
    );
    expect([readlinkSync(repository.path('data')), existsSync(`${outside}/a`)]).toEqual([outside, false]);
    expect(repository.read('data-a.T1')).toBe('theirs');
  });
});
