import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readExecution } from '../../../src/core/execute/execution';
import {
  completed,
  edit,
  gitState,
  LINES,
  PLAN,
  project,
  setUpPlan,
  statesOf,
  task,
  working,
  write,
} from '../../support/plans';
import { until, useRealCli } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';

const WORKTREES = '.workflow/plumbline/worktrees';
const worktreesOf = (repository) => repository.git('worktree', 'list', '--porcelain').match(/^worktree .*/gm);

it('works side by side on uncommitted files, in a repository with no commit and spaces in its path', async () => {
  useRealCli();
  const repository = new Repository(temporaryFolder('my café')).write({ 'a.js': LINES, 'b.js': LINES });
  const turns = { T1: edit('a.js', 'compute(1)', 'one'), T2: edit('b.js', 'compute(2)', 'two') };
  const { server, execute } = await setUpPlan([task('T1', 'a.js'), task('T2', 'b.js')], turns, repository);
  const before = gitState(repository);
  // Neither gets an answer until both have asked.
  server.script = async (request) => {
    await until(() => new Set(server.requests.map(({ step }) => step)).size > 1);
    return working(turns)(request);
  };

  expect((await execute()).code).toBe(0);

  expect(repository.read('a.js')).toBe(LINES.replace('compute(1)', 'one'));
  expect(repository.read('b.js')).toBe(LINES.replace('compute(2)', 'two'));
  expect([worktreesOf(repository).length, existsSync(repository.path(WORKTREES))]).toEqual([1, false]);
  expect(gitState(repository)).toEqual(before);
});

it('runs tasks that share a file in turn', async () => {
  const { repository, execute } = await setUpPlan([task('T1', 'a.js'), task('T2', 'a.js')], {
    T1: edit('a.js', 'compute(1)', 'first'),
    T2: edit('a.js', 'first', 'second'),
  });
  expect(await execute()).toMatchObject({ code: 0, json: { waves: [['T1', 'T2']] } });
  expect(repository.read('a.js')).toBe(LINES.replace('compute(1)', 'second'));
});

it('edits a planned file that git ignores in place, and names an unplanned one that went with its worktree', async () => {
  const { repository, execute } = await setUpPlan(
    [task('T1', 'c.js'), task('T2', 'local/setup.js')],
    { T1: [...write('c.js', 'c'), ...write('a.log', 'log')], T2: write('local/setup.js', 'setup') },
    project().commit({ '.gitignore': 'local/\n*.log\n' }),
  );
  const warnings = [/a\.log.*not carried over/, /not tested/].map((text) => expect.stringMatching(text));
  expect(await execute()).toMatchObject({ code: 0, json: { warnings } });
  expect(['c.js', 'local/setup.js'].map((file) => repository.read(file))).toEqual(['c', 'setup']);
});

function editingMeanwhile() {
  const repository = project();
  const userEdits = () => {
    repository.edit('a.js', (text) => text.replace('compute(1)', 'mine'));
    repository.edit('b.js', (text) => text.replace('compute(12)', 'mine'));
    return completed();
  };
  return setUpPlan(
    [task('T1', 'a.js'), task('T2', 'b.js')],
    { T1: [...edit('a.js', 'compute(1)', 'theirs'), userEdits], T2: edit('b.js', 'compute(1)', 'theirs') },
    repository,
  );
}

it('stops at a conflict with both sides kept, and goes on without a call once it is resolved', async () => {
  const { repository, execute, json, takeSteps } = await editingMeanwhile();
  const first = await execute();
  expect([first.code, ...statesOf(first)]).toEqual([3, 'conflict', 'ready']);
  expect(repository.read('a.js')).toMatch(/^<{7} .*\n.*mine;\n={7}\n.*theirs;\n>{7} T1\n/);
  takeSteps();
  expect(statesOf(await json('resume'))).toEqual(['conflict', 'ready']);
  expect(statesOf(await execute('--again'))).toEqual(['conflict', 'ready']);

  repository.write({ 'a.js': 'resolved\n' });

  expect((await json('resume')).code).toBe(0);
  expect(repository.read('a.js')).toBe('resolved\n');
  expect(repository.read('b.js')).toBe(LINES.replace('compute(1)', 'theirs').replace('compute(12)', 'mine'));
  expect(takeSteps()).toEqual([]);
});

it("applies a conflict once after a kill between applying and saving, and undoes it to the user's side", async () => {
  const { repository, env, execute, json } = await editingMeanwhile();
  useRealCli();
  const killer = `${env.HOME}/killer.cjs`;
  writeFileSync(
    killer,
    `const children = require('child_process'), { spawn } = children;
    children.spawn = (...call) => spawn(...call).on('exit', () => call[1].includes('checkout-index') && process.kill(process.pid, 'SIGKILL'));`,
  );
  env.NODE_OPTIONS = `--require ${JSON.stringify(killer)}`;
  expect((await execute()).code).toBe(null);
  delete env.NODE_OPTIONS;

  expect(statesOf(await json('resume'))).toEqual(['conflict', 'ready']);
  expect(repository.read('a.js').match(/^<{7}/gm)).toHaveLength(1);

  await json('undo', PLAN);
  expect(repository.read('a.js')).toBe(LINES.replace('compute(1)', 'mine'));
});

it("clears its worktrees after a SIGKILL, repeats no finished task, and leaves the user's own", async () => {
  const { repository, server, start, json, takeSteps } = await setUpPlan([task('T1', 'c.js'), task('T2', 'd.js')], {
    T1: write('c.js', 'c'),
    T2: [{ hang: true }],
  });
  const [present, absent] = ['present', 'absent'].map((name) => `${temporaryFolder()}/${name}`);
  for (const folder of [present, absent]) repository.git('worktree', 'add', '--detach', folder);
  rmSync(absent, { recursive: true });
  const own = worktreesOf(repository);
  const { child, done } = start('execute', PLAN, '--yes');
  await until(async () => (await readExecution(repository.root, PLAN))?.tasks[0].state === 'ready');
  await until(() => server.requests.some(({ step }) => step.endsWith('T2')));
  child.kill('SIGKILL');
  await done;
  expect(worktreesOf(repository)).toHaveLength(5);

  takeSteps();
  server.script = working({ T2: write('d.js', 'd') });

  expect((await json('resume')).code).toBe(0);
  expect([repository.read('c.js'), repository.read('d.js'), takeSteps()]).toEqual(['c', 'd', ['execute/task T2']]);
  expect([worktreesOf(repository), existsSync(repository.path(WORKTREES))]).toEqual([own, false]);
});
