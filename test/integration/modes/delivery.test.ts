import { expect, it } from 'vitest';
import { copyExample } from '../../../tools/tour/example';
import { exampleScript } from '../../../tools/tour/script';
import { edit, LINES, PLAN, project, task, withPlan } from '../../support/plans';
import { model, useRealCli } from '../../support/plumbline';
import { Repository, temporaryFolder } from '../../support/repository';
import { planning, reply, setUpMode } from './rig';

const unique = (steps: string[]) => [...new Set(steps.map((step) => step.split('/')[0]))];

/** The plan's one criterion is met once a.js says "right". */
function verifying(repository: Repository) {
  const evidence = () => [{ file: 'a.js', snippet: repository.read('a.js').split('\n')[0] }];
  const isRight = () => repository.read('a.js').includes('right');
  const rechecking = model({ recheck: () => (isRight() ? { verdict: 'resolved', ...evidence()[0] } : {}) });
  const table = {
    'execute/task': edit('a.js', 'compute(1)', 'wrong'),
    'verify/round': reply({ findings: [] }),
    'verify/round 1': () => {
      const verdict = isRight() ? 'met' : 'deviates';
      return reply({
        findings: [],
        requirements: [{ id: 'T1.1', verdict, title: 'It is wrong', evidence: evidence() }],
      });
    },
  };
  return { table, otherwise: (request) => rechecking({ ...request, step: request.step.replace(/^\w+\//, 'review/') }) };
}

it('autopilot plans, executes, verifies and fixes, with nobody there', async () => {
  useRealCli();
  const repository = project();
  const { table, otherwise } = verifying(repository);
  const fixing = [...edit('a.js', 'wrong', 'right'), ...reply({ summary: 'Mended.' })];
  const { mode, takeSteps } = await setUpMode(
    { ...planning(task('T1', 'a.js')), ...table, 'fix/edit': fixing },
    repository,
    otherwise,
  );

  const { code, json } = await mode('autopilot', 'Make the first value right');

  expect([code, json.summary]).toEqual([0, expect.stringMatching(/1 of 1 task done\. Verification passed\. 1 of 1/)]);
  expect(repository.read('a.js')).toBe(LINES.replace('compute(1)', 'right'));
  const asked = takeSteps();
  expect([unique(asked), json.usage.calls]).toEqual([['plan', 'execute', 'verify', 'fix'], asked.length]);
});

it('autopilot is not done while a must-fix is left', async () => {
  const repository = withPlan(project(), [task('T1', 'a.js')]);
  const { table, otherwise } = verifying(repository);
  const { mode } = await setUpMode({ ...table, 'fix/edit': reply({ summary: 'It is fine.' }) }, repository, otherwise);
  expect(await mode('autopilot', PLAN)).toMatchObject({
    code: 1,
    json: { ending: 'stalled', open: [expect.stringContaining('It is wrong, a.js:1')] },
  });
});

it('pipeline waits before each stage where there is no terminal, and takes one approval at a time', async () => {
  const repository = project().commit({ '.workflow/plumbline.yml': 'review: { dimensions: [quality] }' });
  const { table, otherwise } = verifying(repository);
  const { mode, json, takeSteps } = await setUpMode(
    { ...planning(task('T1', 'a.js')), ...table, 'execute/task': edit('a.js', 'compute(1)', 'right') },
    repository,
    otherwise,
  );
  const waiting = { code: 3, json: { ending: 'waiting', modes: [] } };

  expect(await mode('pipeline', 'Make the first value right')).toMatchObject(waiting);
  expect(await json('resume')).toMatchObject(waiting);
  expect([unique(takeSteps()), repository.read('a.js')]).toEqual([['plan'], LINES]);
  for (const stage of ['execute', 'verify']) {
    expect(await json('mode', 'approve')).toMatchObject(waiting);
    expect(unique(takeSteps())).toEqual([stage]);
  }
  expect(await json('mode', 'approve')).toMatchObject({ code: 0, json: { ending: 'done' } });
  expect(unique(takeSteps())).toEqual(['review']);
});

it('pipeline with --yes asks the domains that the task names, plans from their report, and runs to its end', async () => {
  useRealCli();
  const root = temporaryFolder('shop');
  const { server, env, mode } = await setUpMode({}, new Repository(root), exampleScript());
  copyExample(root, env);
  const repository = new Repository(root).commit({ '.workflow/plumbline.yml': 'review: { dimensions: [quality] }' });

  const { json } = await mode('pipeline', 'Refund the payment when an order is cancelled', '--yes');

  expect(
    json.stages.map(({ name }) => name),
    json.summary,
  ).toEqual(['route', 'collab', 'plan', 'execute', 'verify', 'review']);
  expect(['done', 'failed']).toContain(json.ending);
  expect(server.requests.find(({ step }) => step === 'plan/draft').text).toContain(
    'crosses business domains, which have analysed it',
  );
  expect(repository.git('diff', '--name-only')).toContain('src/payments/refunds.js');
});
