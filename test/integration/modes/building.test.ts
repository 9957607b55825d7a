import { expect, it } from 'vitest';
import { withGemini } from '../../../tools/sandbox-agents';
import { edit, gitState, LINES, PLAN, project, REFUSED, task, withPlan, write } from '../../support/plans';
import { until, useRealCli } from '../../support/plumbline';
import { planning, reply, setUpMode } from './rig';

const APPROVED = reply({ objections: [] });
const objecting = (snippet: string) => reply({ objections: [{ problem: 'It is off by one.', file: 'a.js', snippet }] });

it('swarm plans a task and has five agents, and no more, at work at once', async () => {
  useRealCli();
  const ids = ['T1', 'T2', 'T3', 'T4', 'T5', 'T6'];
  const working = new Set();
  let most = 0;
  const { repository, mode, json, active } = await setUpMode({
    ...planning(...ids.map((id) => task(id, `${id}.js`))),
    'execute/task': async ({ step, turn }) => {
      most = Math.max(most, working.add(step).size);
      await until(() => most >= 5);
      if (turn) working.delete(step);
      return write(`${step.split(' ')[1]}.js`, step);
    },
  });
  const before = gitState(repository);

  const { code, json: result } = await mode('swarm', 'Add six modules');

  expect([code, result.ending, most]).toEqual([0, 'done', 5]);
  expect(ids.map((id) => repository.read(`${id}.js`))).toEqual(ids.map((id) => `execute/task ${id}`));
  expect([result.usage.calls, await active(), gitState(repository)]).toEqual([8, [], before]);
  const { checkpoints } = (await json('checkpoint', 'list')).json;
  expect(checkpoints).toMatchObject([{ id: result.checkpoint, trigger: 'mode-switch' }]);
  const saved = repository.json(`.workflow/checkpoints/${result.checkpoint}.json`);
  expect(JSON.stringify(saved.mode_states)).toContain('swarm');
  expect(repository.git('ls-tree', '--name-only', saved.snapshot.tree)).not.toContain('T1.js');
});

it('team has another CLI review a task, and revises it before the next task builds on it', async () => {
  useRealCli();
  const { repository, server, env, mode, takeSteps } = await setUpMode(
    {
      'execute/task T1': edit('a.js', 'compute(3)', 'three + 1'),
      'execute/peer-review T1 1': objecting('three + 1'),
      'execute/revise T1': edit('a.js', 'three + 1', 'three'),
      'execute/task T2': edit('b.js', 'compute(1)', 'one'),
      'execute/peer-review': APPROVED,
    },
    withPlan(project(), [task('T1', 'a.js'), task('T2', 'b.js', ['T1'])]),
  );
  Object.assign(env, withGemini(env, server.url));

  expect(await mode('team', PLAN, '--agents', 'claude,gemini')).toMatchObject({ code: 0, json: { ending: 'done' } });

  const asked = (step: string) => server.requests.find((request) => request.step === `execute/${step}`);
  expect(asked('peer-review T1 1').protocol).not.toBe(asked('task T1').protocol);
  expect(asked('peer-review T1 1').text).toContain('3 + export const value3 = three + 1;');
  expect(asked('revise T1 1').text).toMatch(/label="summary">\s*Finished[^]*It is off by one\. \(a\.js:3\)/);
  expect(takeSteps().map((step) => step.slice('execute/'.length))).toEqual([
    'task T1',
    'peer-review T1 1',
    'revise T1 1',
    'peer-review T1 2',
    'task T2',
    'peer-review T2 1',
  ]);
  expect(repository.read('a.js')).toBe(LINES.replace('compute(3)', 'three'));
});

it('team stops at two revisions, and at one that changes nothing, with the objections left open', async () => {
  const { mode, takeSteps } = await setUpMode(
    {
      'execute/task': ({ step }) => write(step.endsWith('T1') ? 'c.js' : 'd.js', 'zero'),
      'execute/revise T1': ({ step }) => edit('c.js', 'zero', `zero ${step.at(-1)}`),
      'execute/revise T2': [],
      'execute/peer-review': objecting('no such line'),
    },
    withPlan(project(), [task('T1', 'c.js'), task('T2', 'd.js')]),
  );
  expect(await mode('team', PLAN)).toMatchObject({
    code: 1,
    json: {
      ending: 'limit-reached',
      open: [
        expect.stringMatching(/^T1: limit reached after 2 revisions.*off by one\. \(unlocated\)/),
        expect.stringMatching(/^T2: its revision changed nothing/),
      ],
    },
  });
  expect(takeSteps().filter((step) => step.includes('peer-review'))).toHaveLength(4);
});

it('team builds nothing on a task that nobody could review', async () => {
  const { mode, takeSteps } = await setUpMode(
    { 'execute/task': edit('a.js', 'compute(1)', 'one'), 'execute/peer-review': [REFUSED] },
    withPlan(project(), [task('T1', 'a.js'), task('T2', 'b.js', ['T1'])]),
  );
  expect(await mode('team', PLAN)).toMatchObject({ code: 3, json: { ending: 'incomplete' } });
  expect(takeSteps()).not.toContain('execute/task T2');
});

it('holds its state while it runs, stops for another process, and resumes without repeating a step', async () => {
  let isStopped = false;
  const { repository, server, start, json, mode, active, takeSteps } = await setUpMode({
    ...planning(task('T1', 'a.js'), task('T2', 'b.js', ['T1'])),
    'execute/task T1': edit('a.js', 'compute(1)', 'one'),
    'execute/task T2': () => (isStopped ? edit('b.js', 'compute(2)', 'two') : [{ hang: true }]),
  });
  const { done } = start('mode', 'start', 'swarm', 'Rename two values', '--session', 'abc', '--json');
  await until(() => server.requests.some(({ step }) => step.endsWith('T2')));

  await expect
    .poll(active, { timeout: 60_000 })
    .toMatchObject([{ mode: 'swarm', session: 'abc', phase: 'executing', openWork: ['T2: Work on T2'] }]);
  expect(await mode('autopilot', 'Something else')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('swarm is active'),
  });
  expect((await json('mode', 'stop')).json).toMatchObject({ modes: [], stopped: [{ mode: 'swarm' }] });
  expect(await done).toMatchObject({ code: 3, json: { ending: 'incomplete', summary: 'The mode was stopped.' } });

  isStopped = true;
  takeSteps();
  expect(await json('resume')).toMatchObject({ code: 0, json: { mode: 'swarm', ending: 'done', modes: [] } });
  expect(takeSteps()).toEqual(['execute/task T2']);
  expect(repository.read('b.js')).toContain('two');
});

it('after a kill in a review, blocks nobody and pays only for that review again', async () => {
  let isKilled = false;
  const { server, start, json, takeSteps } = await setUpMode({
    ...planning(task('T1', 'a.js')),
    'execute/task': edit('a.js', 'compute(1)', 'one'),
    'execute/peer-review': () => (isKilled ? APPROVED : [{ hang: true }]),
  });
  const { child, done } = start('mode', 'start', 'team', 'Rename a value');
  await until(() => server.requests.some(({ step }) => step.includes('peer-review')));
  isKilled = child.kill('SIGKILL');
  await done;

  expect((await json('mode', 'list')).json).toMatchObject({
    modes: [],
    inactive: [{ mode: 'team', status: 'crashed' }],
  });
  takeSteps();
  expect(await json('resume')).toMatchObject({ code: 0, json: { ending: 'done', inactive: [] } });
  expect(takeSteps()).toEqual(['execute/peer-review T1 1']);
});

it('holds one budget over all its stages', async () => {
  const costly = (turns) => turns.map((turn) => ({ ...turn, usage: { output: 20_000 } }));
  const planned = planning(task('T1', 'a.js'), task('T2', 'b.js', ['T1']));
  const { mode, json, takeSteps } = await setUpMode({
    ...planned,
    'plan/direct': costly(planned['plan/direct']),
    'execute/task': ({ step }) => [
      ...costly(write(`${step.at(-1)}.txt`, '')),
      ...edit(step.endsWith('1') ? 'a.js' : 'b.js', 'compute(1)', 'one'),
    ],
  });
  // Each costly turn is $0.20 on this model, so neither planning nor T1 reaches the budget alone.
  const first = await mode('swarm', 'Rename two values', '--model', 'sonnet', '--budget', '0.3');

  expect(first).toMatchObject({ code: 3, json: { summary: expect.stringContaining('budget of $0.30 is spent') } });
  expect(takeSteps()).toEqual(['plan/explore', 'plan/direct', 'execute/task T1']);
  expect(await json('resume')).toMatchObject({ code: 0, json: { usage: { calls: 4 } } });
});
