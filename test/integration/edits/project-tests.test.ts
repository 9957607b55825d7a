import { mkdirSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { completed, edit, LINES, PLAN, project, setUpPlan, task } from '../../support/plans';

const CHECK = `const ok = !require('fs').readFileSync('a.js', 'utf8').includes('broken');
console.log(ok ? 'ok 1 - works' : 'not ok 1 - works');
process.exitCode = ok && process.env.MODE === 'test' ? 0 : 1;`;

const tested = () =>
  project().commit({ 'check.cjs': CHECK, '.workflow/plumbline.yml': 'fix:\n  test: MODE=test node check.cjs\n' });

it.each([
  ['fine', 0, 'The tests pass.'],
  ['broken', 1, 'The edit broke “works”.'],
])("runs the team's tests after a plan that leaves the code %s", async (text, code, note) => {
  const { execute } = await setUpPlan([task('T1', 'a.js')], { T1: edit('a.js', 'compute(1)', text) }, tested());
  expect(await execute()).toMatchObject({ code, json: { tests: { note } } });
});

it('works in turn where a worktree would test the unedited package', async () => {
  const repository = project().commit({
    '.gitignore': 'node_modules\n',
    'package.json': '{"scripts":{"test":"node -v"}}',
    'lib/package.json': '{}',
  });
  mkdirSync(repository.path('node_modules'));
  symlinkSync('../lib', repository.path('node_modules/lib'));
  const turns = { T1: edit('a.js', 'compute(1)', 'one'), T2: edit('b.js', 'compute(1)', 'two') };
  const { run } = await setUpPlan([task('T1', 'a.js'), task('T2', 'b.js')], turns, repository);
  expect(await run('execute', PLAN, '--yes')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/in turn, because node_modules\/lib leads/),
  });
});

it('keeps edits off a branch that the user switched to, and shows and applies them on request', async () => {
  const repository = project();
  const switching = () => (repository.git('checkout', '--quiet', '-b', 'other'), completed());
  const { execute, json } = await setUpPlan(
    [task('T1', 'a.js')],
    { T1: [...edit('a.js', 'compute(1)', 'mine'), switching] },
    repository,
  );

  expect([(await execute()).code, repository.read('a.js')]).toEqual([3, LINES]);
  expect((await json('execute', PLAN, '--diff', 'T1')).json.patch).toContain('+export const value1 = mine;');
  expect((await json('resume')).stderr).toContain('begun on main');
  await json('execute', PLAN, '--apply', 'T1');
  expect(repository.read('a.js')).toContain('= mine;');
  expect((await json('checkpoint', 'list')).json.checkpoints.map(({ label }) => label)).toEqual([
    expect.stringMatching(/^Before T1/),
    expect.stringMatching(/^Before the plan/),
  ]);
});
