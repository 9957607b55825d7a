import { execFile } from 'node:child_process';
import { readdirSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { latestCheckpoint, listCheckpoints, openCheckpoint } from '../../../src/core/checkpoints/store';
import { briefCheckpoint } from '../../../src/core/checkpoints/work-summary';
import { importFindings } from '../../../src/core/findings/exchange/import';
import { keepTree } from '../../../src/core/git/refs';
import { checkpointWork } from '../../../src/core/memory/checkpoint-work';
import { activateMode } from '../../../src/core/mode-state/active-modes';
import { PROJECT } from '../../../tools/cache';
import { Repository, temporaryFolder } from '../../support/repository';
import { sessionFiles } from '../../support/sessions';

const project = () => new Repository().commit({ 'a.js': 'run(eval(text));\n' });
const take = ({ root }: Repository, more = {}) => checkpointWork(root, { trigger: 'manual', ...more });
const refsOf = (repository: Repository) =>
  repository.git('for-each-ref', '--format=%(refname)', 'refs/plumbline').split('\n');
const fileOf = ({ id }) => `.workflow/checkpoints/${id}.json`;

it('is filled from the tasks, modes and findings, and stays out of git', async () => {
  const tasks = ['completed', 'in_progress', 'pending', 'pending'];
  const repository = project().commit(sessionFiles({ id: 'WFS-cards', title: 'Gift cards', tasks, place: 'active' }));
  const results = new Repository().write({
    'f.json': JSON.stringify({
      findings: [{ title: 'Evaluates input', severity: 'high', file: 'a.js', snippet: 'run(eval(text));' }],
    }),
  });
  await importFindings(repository.root, [results.path('f.json')]);
  await activateMode(repository.root, 'ralph', 'abc', { task: 'Why is it slow?' });
  await activateMode(repository.root, 'team', 'other');
  const checkpoint = await take(repository, { trigger: 'compact', conversation: 'abc' });

  expect(repository.json(fileOf(checkpoint))).toMatchObject({
    id: expect.stringMatching(/^\d{8}-\d{6}-\d{3}-abc$/),
    trigger: 'compact',
    session_id: 'abc',
    project_path: repository.root,
    workflow_state: {
      type: 'session',
      pending: ['IMPL-2 Step 2 (in progress)', 'IMPL-3 Step 3', 'IMPL-4 Step 4'],
      completed: ['IMPL-1 Step 1'],
    },
    memory_context: { keyEntities: ['a.js'], openQuestions: ['Finding (high) at a.js:1: Evaluates input'] },
    todo_summary: { pending: 2, in_progress: 1, completed: 1 },
  });
  expect(Object.keys(checkpoint.mode_states)).toEqual(['ralph']);
  expect(briefCheckpoint(checkpoint)).toMatch(/<data-\w+[^]*Why is it slow\?[^]*Gift cards[^]*IMPL-3[^]*<\/data-\w+>$/);
  expect(repository.git('status', '--porcelain')).toBe('');

  const long = Array.from({ length: 50 }, () => 'x'.repeat(700));
  const memory_context = { summary: long[0], keyEntities: long, decisions: long, openQuestions: long };
  const workflow_state = { type: long[0], phase: '', pending: long, completed: long };
  expect(briefCheckpoint({ ...checkpoint, memory_context, workflow_state }).length).toBeLessThan(4000);
});

it("keeps the last ten of a session with their refs, and never another's or an execution's", async () => {
  const repository = project();
  const other = await take(repository, { conversation: 'o'.repeat(256) });
  await keepTree(repository.root, 'checkpoints', other.snapshot.tree);
  const made = await Promise.all(Array.from({ length: 12 }, () => take(repository, { conversation: 'abc' })));
  const ids = made.map(({ id }) => id).sort();
  expect(new Set(ids).size).toBe(12);
  const kept = [other.id, ...ids.slice(2)];
  expect((await listCheckpoints(repository.root)).checkpoints.map(({ id }) => id).reverse()).toEqual(kept);
  expect(
    refsOf(repository)
      .map((ref) => path.basename(ref))
      .sort(),
  ).toEqual([...kept, other.snapshot.tree].sort());
  expect((await latestCheckpoint(repository.root, 'o'.repeat(256))).id).toBe(other.id);
});

it("drops the ref of a deleted file, but not those of a linked worktree's checkpoints", async () => {
  const repository = project();
  const linked = path.join(temporaryFolder(), 'linked');
  repository.git('worktree', 'add', '--quiet', '--detach', linked);
  const theirs = await checkpointWork(linked, { trigger: 'manual' });
  repository.write({ [fileOf(await take(repository))]: null });
  await take(repository);
  expect(refsOf(repository)).toHaveLength(2);
  expect((await latestCheckpoint(linked)).id).toBe(theirs.id);
});

it('shares one checkpoint among processes that compact at once', async () => {
  const repository = project();
  const outfile = path.join(temporaryFolder(), 'compact.cjs');
  const contents = `import { checkpointWork } from './src/core/memory/checkpoint-work';
    checkpointWork(process.cwd(), { trigger: 'compact', conversation: 'abc' }).then(({ id }) => console.log(id));`;
  buildSync({
    stdin: { contents, resolveDir: PROJECT },
    ...{ bundle: true, platform: 'node', mainFields: ['module', 'main'], outfile },
    ...{ loader: { '.md': 'text' }, define: { 'import.meta.url': '__filename' } },
  });
  const compact = async () => (await promisify(execFile)(process.execPath, [outfile], { cwd: repository.root })).stdout;
  expect(new Set(await Promise.all(Array.from({ length: 5 }, compact))).size).toBe(1);
  repository.write({ 'a.js': 'later' });
  await compact();
  expect((await listCheckpoints(repository.root)).checkpoints).toHaveLength(2);
});

it('takes no automatic checkpoint when nothing has changed', async () => {
  const repository = project();
  const auto = async () => (await take(repository, { trigger: 'auto', conversation: 'abc' })).id;
  const first = await auto();
  expect(await auto()).toBe(first);
  repository.write({ 'a.js': 'later' });
  expect(await auto()).not.toBe(first);
});

it('leaves out a 2 GB file, and names and skips a checkpoint of NUL bytes', async () => {
  const repository = project().write({ 'video.bin': '' });
  truncateSync(repository.path('video.bin'), 2 ** 31);
  const [sound, damaged] = [await take(repository), await take(repository)];
  expect(sound.snapshot.held_out).toEqual([{ file: 'video.bin', reason: 'larger than 2 MB' }]);
  expect(repository.git('ls-tree', '--name-only', sound.snapshot.tree)).toBe('a.js');

  repository.write({ [fileOf(damaged)]: Buffer.alloc(statSync(repository.path(fileOf(damaged))).size) });
  expect(await listCheckpoints(repository.root)).toEqual({
    checkpoints: [sound],
    problems: [{ file: fileOf(damaged), message: expect.stringContaining('is damaged') }],
  });
  expect((await latestCheckpoint(repository.root)).id).toBe(sound.id);
  await expect(openCheckpoint(repository.root, damaged.id)).rejects.toThrow(`${fileOf(damaged)}: is damaged`);
});

it('neither injects, restores nor prunes for a checkpoint that came with a clone', async () => {
  const origin = project();
  const planted = await take(origin, { conversation: 'abc' });
  origin.write({ '.workflow/checkpoints/.gitignore': '# nothing\n' }).commit();
  const clone = path.join(temporaryFolder(), 'clone');
  origin.git('clone', '--quiet', '.', clone);
  expect(await latestCheckpoint(clone, 'abc')).toBeUndefined();
  await expect(openCheckpoint(clone, planted.id)).rejects.toThrow('was not made in this clone');
  await checkpointWork(clone, { trigger: 'manual' });
  expect((await listCheckpoints(clone)).checkpoints).toHaveLength(2);
  expect(origin.git('-C', clone, 'ls-files', '--others', '--exclude-standard')).toBe('');
});

it('writes nothing for a bad session id, or through a link', async () => {
  const [repository, outside] = [project().write({ '.workflow/keep': '' }), temporaryFolder()];
  await expect(take(repository, { conversation: '../x' })).rejects.toThrow('A session id is');
  symlinkSync(outside, repository.path('.workflow/checkpoints'), 'junction');
  await expect(take(repository)).rejects.toThrow('leads out of the repository');
  expect(readdirSync(outside)).toEqual([]);
});
