import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { checkpointWork } from '../../../src/core/memory/checkpoint-work';
import { PLAN, project, setUpPlan, statesOf, task, write } from '../../support/plans';
import { setUp, startCli, until } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';
import { SHOP_SESSIONS } from '../../support/sessions';

it('creates, lists, compares, previews and restores', async () => {
  const { repository, run, json, env } = await setUp(undefined, project().commit({ 'src/c.js': 'c\n' }));
  const { id } = (await json('checkpoint', 'create', 'Before', 'the rewrite')).json;
  expect((await json('checkpoint', 'list')).json.checkpoints).toMatchObject([{ id, label: 'Before the rewrite' }]);
  repository.write({ 'notes.txt': 'Yours.\n', 'src/c.js': 'changed\n', 'new.js': '' });
  expect((await run('checkpoint', 'diff', id, '--patch')).stdout).toMatch(
    /added +new.js\nmodified +notes.txt[^]*-Mine.\n\+Yours./,
  );

  const unasked = await run('checkpoint', 'restore', id);
  expect(unasked).toMatchObject({ code: 2, stdout: expect.stringMatching(/Delete new.js[^]*give --yes/) });
  expect((await run('checkpoint', 'restore', id, 'typo.js', '--yes')).stderr).toContain('does not hold typo.js');
  expect((await run('checkpoint', 'restore', id, '../x', '--yes')).stderr).toContain('not in this repository');
  expect((await run('checkpoint', 'restore', 'nonesuch', '--yes')).code).toBe(2);

  await startCli(['checkpoint', 'restore', id, 'c.js', '--yes'], repository.path('src'), env).done;
  expect([repository.read('src/c.js'), repository.read('notes.txt')]).toEqual(['c\n', 'Yours.\n']);
  const { stdout } = await run('checkpoint', 'restore', id, '--yes');
  expect(repository.git('status', '--porcelain')).toBe('');
  await run(.../To undo: plumbline (.+)/.exec(stdout)[1].split(' '), '--yes');
  expect(repository.read('notes.txt')).toBe('Yours.\n');
});

it("takes a plan's progress back with its files, and forward again", async () => {
  const { repository, json, execute } = await setUpPlan([task('T1', 'c.js')], { T1: write('c.js', 'c\n') });
  await execute();
  const done = (await json('checkpoint', 'create')).json;
  expect(done).toMatchObject({
    workflow_state: { completed: ['T1 Work on T1'] },
    memory_context: { keyEntities: ['c.js'], decisions: ['Approach: In small steps.'] },
  });
  await json('undo', PLAN);
  expect(existsSync(repository.path('c.js'))).toBe(false);
  const restored = await json('checkpoint', 'restore', done.id, '--yes');
  expect(restored.json.state).toEqual(['Set shop-2026-01-02 to 1 of 1 task done']);
  expect((await execute()).json.error.message).toContain('Every task of this plan has been carried out');
  await json('checkpoint', 'restore', restored.json.undo, '--yes');
  expect(statesOf(await execute())).toEqual(['done']);
});

it('restores nothing while an agent edits the files', async () => {
  const { repository, server, json, start } = await setUpPlan([task('T1', 'c.js')], { T1: [{ hang: true }] });
  const { id } = (await json('checkpoint', 'create')).json;
  const { child, done } = start('execute', PLAN, '--yes');
  await until(() => server.requests.length);
  expect((await json('checkpoint', 'create')).json).toMatchObject({
    workflow_state: { type: 'execute' },
    todo_summary: { in_progress: 1 },
  });
  repository.write({ 'a.js': 'half done' });
  expect((await json('checkpoint', 'restore', id, '--yes')).json.error.message).toContain(
    'are being edited by the plan',
  );
  child.kill('SIGINT');
  await done;
});

it('leaves HEAD, the index and every .git as they were when it is killed', async () => {
  const repository = project();
  repository.git('-c', 'protocol.file.allow=always', 'submodule', '--quiet', 'add', project().root, 'library');
  repository.commit().write(Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`many/${n}.txt`, `${n}`])));
  const { start, json, env } = await setUp(undefined, repository);
  const guarded = [
    '.git/HEAD',
    '.git/index',
    '.git/config',
    'library/.git',
    '.git/modules/library/HEAD',
    '.git/modules/library/index',
  ];
  const state = () => [
    repository.git('rev-parse', 'HEAD'),
    ...guarded.map((file) => readFileSync(repository.path(file), 'hex')),
  ];
  const before = state();
  const { child, done } = start('checkpoint', 'create');
  await until(() => readdirSync(env.TMPDIR ?? env.TEMP).length);
  child.kill('SIGKILL');
  expect((await done).stdout).toBe('');
  expect(state()).toEqual(before);
  expect((await json('checkpoint', 'create')).code).toBe(0);
  expect(state()).toEqual(before);
});

it('says what is not covered in a folder of two repositories', async () => {
  const parent = temporaryFolder();
  for (const name of ['api', 'web']) new Repository(path.join(parent, name)).commit({ 'main.js': name });
  const { env } = await setUp();
  const create = () => startCli(['checkpoint', 'create'], parent, env).done;
  expect(await create()).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Go into one of those below it: api, web'),
  });
  new Repository(parent);
  expect((await create()).stdout).toMatch(/Not saved: api\/ \(submodule or nested repository\)\nNot saved: web\//);
});

const tool = (name: string, input: object) => ({ tools: [{ name, input }] });
const todo = (content: string, status: string) => ({ content, status, activeForm: content });

it.each([
  {
    tools: 'TaskCreate,TaskUpdate',
    turns: [
      ...['Read', 'Write', 'Test', 'Drop'].map((subject) => tool('TaskCreate', { subject, description: subject })),
      ...['completed', 'in_progress', 'pending', 'deleted'].map((status, i) =>
        tool('TaskUpdate', { taskId: `${i + 1}`, status }),
      ),
    ],
  },
  {
    tools: 'TodoWrite',
    variables: { CLAUDE_CODE_ENABLE_TASKS: '0' },
    turns: [
      tool('TodoWrite', { todos: [todo('Drop', 'pending')] }),
      tool('TodoWrite', { todos: [todo('Read', 'completed'), todo('Write', 'in_progress'), todo('Test', 'pending')] }),
    ],
  },
])('reads the list that the real Claude keeps with $tools', async ({ tools, variables, turns }) => {
  const { repository, env } = await setUp(({ turn, step }) => (step && turns[turn]) || { text: 'Done.' }, project());
  const options = { cwd: repository.root, env: { ...env, ...variables } };
  const running = promisify(execFile)(env.PLUMBLINE_CLAUDE, ['-p', '--tools', tools, '--allowedTools', tools], options);
  running.child.stdin.end('Step: todo');
  await running;
  const [transcript] = globSync('.claude/projects/*/*.jsonl', { cwd: env.HOME, absolute: true, dot: true });
  expect(await checkpointWork(repository.root, { trigger: 'compact', conversation: 'abc', transcript })).toMatchObject({
    workflow_state: { pending: ['Write (in progress)', 'Test'], completed: ['Read'] },
    todo_summary: { pending: 1, in_progress: 1, completed: 1 },
  });
});

it('searches, loads and clusters sessions', async () => {
  const { run, json } = await setUp(undefined, project().write(SHOP_SESSIONS));
  expect((await json('sessions', 'search', 'refund', 'webhook')).json.matches).toMatchObject([
    { id: 'WFS-webhook', kind: 'session' },
  ]);
  expect((await run('sessions', 'load', 'WFS-webhook')).stdout).toMatch(
    /^<data-\w+ [^]*src\/webhook.js[^]*<\/data-\w+>\n$/,
  );
  expect((await run('sessions', 'load', 'nonesuch')).code).toBe(2);
  expect((await json('sessions', 'clusters')).json.clusters).toHaveLength(2);
});
