import { expect, it } from 'vitest';
import { write } from '../../support/plans';
import { useRealCli } from '../../support/plumbline';
import { reply, setUpMode } from './rig';

const quote = (snippet: string, line = 1) => ({ shows: 'It is computed.', file: 'a.js', line, snippet });
const answer = (status: string, evidence: object[], more = {}) =>
  reply({ status, answer: 'By compute.', evidence, ...more });
const asking = (...questions: string[]) => ({ 'ralph/questions': reply({ questions }) });

it('asks again for an invented quote, follows up, and reports the lines that code found', async () => {
  useRealCli();
  const { repository, server, mode } = await setUpMode({
    ...asking('How is value7 made?'),
    'ralph/answer Q1 1': [
      ...write('a.js', 'overwritten'),
      ...answer('answered', [quote('const invented = nowhere();')], { follow_ups: ['And value9?'] }),
    ],
    'ralph/answer Q1 2': answer('answered', [quote('value7 = compute(7)', 2)]),
    'ralph/answer Q2': answer('answered', [quote('value9 = compute(9)')], { missing: 'What compute costs.' }),
    'ralph/conclude': reply({ conclusion: 'Both are computed. ![x](https://example.invalid/x.png)' }),
  });

  const { code, json } = await mode('ralph', 'Where do values come from?');

  expect([code, json.summary, json.checkpoint]).toEqual([0, '2 of 2 questions answered.', null]);
  expect(server.requests.find(({ step }) => step === 'ralph/answer Q1 2').text).toMatch(/not be located.*invented/);
  const report = repository.read(json.report);
  expect(report).toMatch(
    /Both are computed[^]*\[`a\.js:7`\]\(\.\.\/\.\.\/a\.js#L7\)[^]*And value9[^]*What compute costs[^]*a\.js:9/,
  );
  expect(report).not.toMatch(/invented|Still open|!\[x\]/);
  expect(repository.git('diff', '--name-only')).toBe('');
});

it('stalls when a round locates nothing new, and says which questions stayed open and why', async () => {
  const { repository, mode, takeSteps } = await setUpMode({
    ...asking('Is it cached?', 'How often is it called in production?'),
    'ralph/answer Q1': answer('answered', []),
    'ralph/answer Q2': answer('beyond', [], { missing: 'Only the logs could say.' }),
  });

  const { code, json } = await mode('ralph', 'Is compute slow?');

  expect([code, json.ending, json.open.length]).toEqual([1, 'stalled', 2]);
  expect(takeSteps().sort()).toEqual([
    'ralph/answer Q1 1',
    'ralph/answer Q1 2',
    'ralph/answer Q2 1',
    'ralph/questions',
  ]);
  expect(repository.read(json.report)).toMatch(
    /Stalled[^]*Still open[^]*No code was quoted[^]*Unconfirmed[^]*Only the logs/,
  );
});

it('ends after five rounds as "limit reached"', async () => {
  const { run, takeSteps } = await setUpMode({
    ...asking('How are all values made?'),
    'ralph/answer': ({ step }) => answer('partial', [quote(`value${step.at(-1)} = compute`)]),
  });
  const { code, stdout } = await run('mode', 'start', 'ralph', 'Explain the values');
  expect([code, takeSteps().at(-1)]).toEqual([1, 'ralph/answer Q1 5']);
  expect(stdout).toMatch(/Ralph: limit reached\. 0 of 1 question answered\.\nStill open:\n {2}- Q1: How are all/);
});

it('reports what it has when the budget is spent, and goes on from there', async () => {
  const { repository, mode, json, takeSteps } = await setUpMode({
    'ralph/questions': [{ reply: { questions: ['How is value1 made?'] }, usage: { output: 50_000 } }],
    'ralph/answer': answer('answered', [quote('value1 = compute(1)')]),
  });
  const first = await mode('ralph', 'Explain value1', '--budget', '0.1');
  expect([first.code, takeSteps()]).toEqual([3, ['ralph/questions']]);
  expect(repository.read(first.json.report)).toMatch(/Incomplete.*budget[^]*No agent has worked on it yet/);

  expect(await json('resume')).toMatchObject({ code: 0, json: { report: first.json.report } });
  expect(takeSteps()).toEqual(['ralph/answer Q1 1']);
});
