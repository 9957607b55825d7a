import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { agree } from '../../../src/core/agents/consent';
import { withCodex } from '../../../tools/sandbox-agents';
import {
  completed,
  edit,
  gitState,
  LINES,
  PLAN,
  project,
  setUpPlan,
  shell,
  statesOf,
  task,
  withPlan,
  working,
  write,
} from '../../support/plans';
import { useRealCli } from '../../support/plumbline';

const IN_TURN = ['--concurrency', '1'];

it('writes task by task, each with the goal, its criteria and earlier results, and leaves the plan as it was', async () => {
  const { repository, server, execute, takeSteps } = await setUpPlan(
    [task('T1', 'a.js', ['T2']), task('T2', 'src/new.js')],
    { T1: edit('a.js', 'compute(1)', 'first()'), T2: write('src/new.js', 'new\n') },
  );
  const before = [gitState(repository), repository.read(`${PLAN}/plan.json`)];

  const result = await execute(...IN_TURN, '--notes', 'Keep it short.');

  expect(result).toMatchObject({ code: 0, json: { outcome: 'passed', waves: [['T2'], ['T1']] } });
  expect(repository.read('a.js')).toBe(LINES.replace('compute(1)', 'first()'));
  expect(repository.read('src/new.js')).toBe('new\n');
  for (const part of ['The shop gives discounts.', 'The criterion of T1.', 'The summary of T2.', 'Keep it short.'])
    expect(server.requests.at(-1)!.text).toContain(part);
  expect(takeSteps()).toEqual(['execute/task T2', 'execute/task T1']);
  expect([gitState(repository), repository.read(`${PLAN}/plan.json`)]).toEqual(before);
  expect(await execute()).toMatchObject({ code: 2, stderr: expect.stringContaining('--again') });
});

it('runs an allowed command, and shows a command that it denied', async () => {
  useRealCli();
  const repository = project().commit({ 'check.js': 'require("fs").writeFileSync("ran", "")' });
  const turns = { T1: [...write('c.js', 'c'), ...shell('node check.js'), ...shell('rm notes.txt')] };
  const { run } = await setUpPlan([task('T1', 'c.js')], turns, repository);

  const { stdout } = await run('execute', PLAN, '--yes', '--allow', 'node check.js');

  expect(['ran', 'notes.txt'].map((file) => existsSync(repository.path(file)))).toEqual([true, true]);
  expect(stdout.match(/Denied: .*/g)).toEqual(['Denied: Bash: rm notes.txt']);
});

it('flags a task that changed none of its planned files, whatever the agent says', async () => {
  const { execute } = await setUpPlan([task('T1', 'types.ts')], { T1: write('other.ts', 'x') });
  expect(await execute()).toMatchObject({
    code: 1,
    json: { outcome: 'failed', tasks: [{ state: 'flagged', untouched: ['types.ts'], files: ['other.ts'] }] },
  });
});

it('blocks only the dependents of a failed task, and repeats no finished one on resume', async () => {
  const { server, execute, json, takeSteps } = await setUpPlan(
    [task('T1', 'one.js'), task('T2', 'two.js', ['T1']), task('T3', 'three.js'), task('T4', 'four.js')],
    { T1: [{ reply: { status: 'failed', summary: 'The schema is missing.' } }], T3: write('three.js', '3') },
  );
  const first = await execute(...IN_TURN);
  expect([first.code, ...statesOf(first)]).toEqual([3, 'failed', 'blocked', 'done', 'flagged']);

  takeSteps();
  server.script = working({ T1: write('one.js', '1'), T2: write('two.js', '2') });
  const resumed = await json('resume');

  expect([resumed.code, ...statesOf(resumed)]).toEqual([1, 'done', 'done', 'done', 'flagged']);
  expect(server.requests[0].text).toContain('The schema is missing.');
  expect(server.requests.at(-1)!.text).not.toContain('An earlier attempt');
  expect(takeSteps()).toEqual(['execute/task T1', 'execute/task T2']);
});

it('gives a plan that is not Low to Codex under Auto, but only once the user has agreed to Codex', async () => {
  const { repository, server, env, execute } = await setUpPlan([], {});
  withPlan(repository, [task('T1', 'c.js')], { complexity: 'Medium' });
  repository.write({ '.workflow/plumbline.yml': 'agents: [codex]\n' });
  Object.assign(env, withCodex(env, server.url));
  const byCodex = { tools: [{ name: 'exec_command', input: { cmd: 'printf codex > c.js' } }] };
  server.script = ({ protocol, turn }) => (protocol === 'anthropic' || turn ? completed() : byCodex);

  expect((await execute('--executor', 'auto')).json.steps).toMatchObject([{ agent: 'claude' }]);
  await agree(env, 'codex');
  expect(await execute('--executor', 'auto')).toMatchObject({ code: 0, json: { steps: [{ agent: 'codex' }] } });
  expect(repository.read('c.js')).toBe('codex');
});

it('holds only what the plan changed to its criteria with --check, and fails when that does', async () => {
  const { repository, server, execute } = await setUpPlan([task('T1', 'c.js')], {});
  repository.write({ 'earlier.js': 'const uncommitted = 1;\n' });
  const work = working({ T1: write('c.js', 'export const discount = 0;\n') });
  const evidence = [{ file: 'c.js', snippet: 'export const discount = 0;' }];
  const verdicts = { requirements: [{ id: 'T1.1', verdict: 'deviates', evidence }], findings: [] };
  server.script = (request) => (request.step.startsWith('execute/') ? work(request) : { reply: verdicts });

  const result = await execute('--check', 'verify');

  expect(result).toMatchObject({
    code: 1,
    json: { outcome: 'failed', check: { findings: [{ file: 'c.js', severity: 'high' }], gate: { passed: false } } },
  });
  const { text } = server.requests.find(({ step }) => step === 'verify/round 1')!;
  expect(text).toContain('T1.1: The criterion of T1.');
  expect(text).not.toContain('const uncommitted');
});
