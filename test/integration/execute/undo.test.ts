import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  completed,
  edit,
  gitState,
  hasLoggedWrite,
  LINES,
  PLAN,
  project,
  setUpPlan,
  statesOf,
  task,
  working,
  write,
} from '../../support/plans';
import { until } from '../../support/plumbline';

it('undoes one task and then all, and keeps earlier and later edits byte for byte', async () => {
  const earlier = `${LINES}// earlier\n`.replaceAll('\n', '\r\n');
  const { repository, execute, json } = await setUpPlan(
    [task('T1', 'a.js'), task('T2', 'src/new.js')],
    { T1: edit('a.js', 'compute(1)', 'theirs'), T2: write('src/new.js', 'new') },
    project().write({ 'a.js': earlier }),
  );
  const before = gitState(repository);
  await execute();
  repository.edit('a.js', (text) => text.replace('compute(8)', 'later'));

  expect((await json('undo', PLAN, 'T2')).json.files).toEqual(['src/new.js']);
  expect([existsSync(repository.path('src')), repository.read('a.js')]).toEqual([
    false,
    expect.stringMatching('theirs'),
  ]);

  const edited = repository.read('a.js');
  repository.write({ 'a.js': edited.replace('theirs', 'mine') });
  expect(await json('undo', PLAN)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Nothing was undone.*a\.js/),
  });
  expect(repository.read('a.js')).toContain('mine');

  repository.write({ 'a.js': edited });
  const { backup } = (await json('undo', PLAN)).json;
  expect(repository.read('a.js')).toBe(earlier.replace('compute(8)', 'later'));
  expect(repository.git('show', `${backup}:a.js`)).toBe(edited.trim());
  expect(gitState(repository)).toEqual(before);
});

it("leaves what the user wrote while a task ran, but takes back the agent's unplanned file", async () => {
  const repository = project();
  const userEdits = () => {
    repository.write({ 'notes.txt': 'Written meanwhile.\n', 'idea.js': 'idea' });
    return completed();
  };
  const turns = { T1: [...write('c.js', 'c'), ...write('extra/idea.js', 'extra'), userEdits] };
  const { execute, json } = await setUpPlan([task('T1', 'c.js')], turns, repository);

  expect((await execute()).json.tasks).toMatchObject([{ meanwhile: ['idea.js', 'notes.txt'] }]);
  expect((await json('undo', PLAN)).json.files).toEqual(['c.js', 'extra/idea.js']);
  expect([repository.read('notes.txt'), repository.read('idea.js')]).toEqual(['Written meanwhile.\n', 'idea']);
});

it('deletes no file that a task only brought into view of git, or took out of it', async () => {
  const { repository, execute, json } = await setUpPlan(
    [task('T1', '.gitignore', [], { files: ['data/', 'logs/'] })],
    { T1: edit('.gitignore', 'data/', 'logs/') },
    project().commit({ '.gitignore': 'data/\n' }).write({ 'data/a.db': 'rows', 'logs/a.log': 'lines' }),
  );
  await execute();
  expect((await json('undo', PLAN)).json.files).toEqual(['.gitignore']);
  expect([repository.read('data/a.db'), repository.read('logs/a.log')]).toEqual(['rows', 'lines']);
});

it('undoes a task that was killed halfway, and not what the user did afterwards', async () => {
  const { repository, server, start, json } = await setUpPlan([task('T1', 'c.js')], {
    T1: [...write('half.js', 'half'), { hang: true }],
  });
  const { child, done } = start('execute', PLAN, '--yes');
  await until(() => server.requests.some(({ turn }) => turn === 1));
  await until(() => hasLoggedWrite(repository));
  child.kill('SIGKILL');
  await done;
  repository.write({ 'notes.txt': 'A day of work.\n' });

  expect((await json('undo', PLAN)).json.files).toEqual(['half.js']);
  expect(repository.read('notes.txt')).toBe('A day of work.\n');
});

it('judges a task afresh with --again, and can still undo the first time', async () => {
  const { repository, server, execute, json } = await setUpPlan([task('T1', 'a.js')], {
    T1: edit('a.js', 'compute(1)', 'first'),
  });
  await execute();
  server.script = working({});

  expect(statesOf(await execute('--again'))).toEqual(['flagged']);

  await json('undo', PLAN);
  expect(repository.read('a.js')).toBe(LINES);
});
