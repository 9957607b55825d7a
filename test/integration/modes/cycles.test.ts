import { expect, it } from 'vitest';
import { edit, PLAN, project, task, withPlan, write } from '../../support/plans';
import { model, reported, useRealCli } from '../../support/plumbline';
import { planning, reply, setUpMode } from './rig';

/** Its one test passes while a.js holds no "broken", and is named after the word that it found. */
function tested() {
  return project().commit({
    '.workflow/plumbline.yml':
      'fix: { test: node --test --test-reporter=tap }\nreview: { dimensions: [quality], maxIterations: 0 }',
    'a.test.js': [
      "const [word] = /broken\\w*/.exec(require('node:fs').readFileSync('a.js', 'utf8')) ?? [];",
      "require('node:test')(`has no ${word}`, () => require('node:assert').ok(!word));",
    ].join('\n'),
  });
}

const REPAIRED = reply({ summary: 'I have mended it.' });
const breaking = { 'execute/task': edit('a.js', 'compute(1)', 'broken') };
const withOneTask = () => withPlan(tested(), [task('T1', 'a.js')]);

it('ultrawork plans, executes, and repairs with the test output until the tests pass', async () => {
  useRealCli();
  const { repository, server, mode } = await setUpMode(
    {
      ...planning(task('T1', 'a.js')),
      ...breaking,
      'ultrawork/repair 1': [...write('b.test.js', ''), ...REPAIRED],
      'ultrawork/repair 2': [...edit('a.js', 'broken', 'one'), ...REPAIRED],
    },
    tested(),
  );

  const { code, json } = await mode('ultrawork', 'Rename a value');

  expect([code, json.ending, repository.read('a.js').split('\n')[0]]).toEqual([
    0,
    'done',
    'export const value1 = one;',
  ]);
  expect(json.stages.map(({ name }) => name).join()).toBe('plan,execute,test 1,repair 1,test 2,repair 2,test 3');
  expect(server.requests.at(-1).text).toMatch(/not ok \d - has no broken[^]*I have mended it/);
  expect(json.warnings).toEqual([expect.stringContaining('A repair changed b.test.js')]);
});

it('ultrawork stalls when an agent only says that it has mended the tests', async () => {
  const { mode, takeSteps } = await setUpMode({ ...breaking, 'ultrawork/repair': REPAIRED }, withOneTask());
  expect(await mode('ultrawork', PLAN)).toMatchObject({
    code: 1,
    json: { ending: 'stalled', open: ['Failing test: has no broken'] },
  });
  expect(takeSteps()).toEqual(['execute/task T1', 'ultrawork/repair 1']);
});

it('ultrawork ends as "limit reached" when each of five repairs breaks something else', async () => {
  const { mode, takeSteps } = await setUpMode(
    { ...breaking, 'ultrawork/repair': [...edit('a.js', 'broken', 'broken_'), ...REPAIRED] },
    withOneTask(),
  );
  expect(await mode('ultrawork', PLAN)).toMatchObject({
    code: 1,
    json: { outcome: 'failed', ending: 'limit-reached' },
  });
  expect(takeSteps().at(-1)).toBe('ultrawork/repair 5');
});

it('ultraqa repairs the tests and fixes a high finding, then looks again, and leaves a low one open', async () => {
  useRealCli();
  const repository = tested().edit('a.js', (text) => text.replace('compute(1)', 'broken'));
  repository.edit('b.js', (text) => text.replace('compute(2)', 'eval(input)').replace('compute(9)', 'nine'));
  const findings = [
    reported('Input is evaluated', 'high', 'b.js', 'value2 = eval(input)'),
    reported('A name says nothing', 'low', 'b.js', 'value9 = nine'),
  ];
  const gone = { verdict: 'resolved', file: 'b.js', snippet: 'value2 = parse(input)' };
  const { mode, json } = await setUpMode(
    {
      'review/find': () => reply({ findings: repository.read('b.js').includes('eval') ? findings : [] }),
      'ultraqa/repair': [...edit('a.js', 'broken', 'one'), ...REPAIRED],
      'fix/edit': [...edit('b.js', 'eval(input)', 'parse(input)'), ...REPAIRED],
    },
    repository,
    (request) =>
      model({ recheck: (title) => (title.includes('evaluated') ? gone : {}) })({
        ...request,
        step: request.step.replace('fix/', 'review/'),
      }),
  );

  const { code, json: result } = await mode('ultraqa', 'Read values from the input');

  expect([code, result.summary]).toEqual([0, expect.stringContaining('passes. 1 finding below high stays open.')]);
  expect(result.stages.map(({ name }) => name).join()).toBe('test 1,review 1,repair 1,fix 1,test 2,review 2');
  expect(repository.read('a.js') + repository.read('b.js')).toMatch(/value1 = one[^]*parse\(input\)/);
  expect((await json('findings')).json.findings).toMatchObject([{ title: 'A name says nothing' }]);
});
