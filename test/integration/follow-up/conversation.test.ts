import { expect, it } from 'vitest';
import { REFUSED } from '../../support/plans';
import { model, setUp, useRealCli } from '../../support/plumbline';
import { EMPTY_ORDER, FIND_ONLY, GUARD, INJECTION, kindsOf, ORDERS, QUERY, shop } from '../review/shop';

const SAFE = "const rows = db.query('select * from orders where id = ?', [id]);";

async function reviewed(behaviour = {}) {
  const rig = await setUp(model({ findings: { security: [INJECTION, EMPTY_ORDER] }, ...behaviour }), shop());
  const [injection, empty] = (await rig.json(...FIND_ONLY)).json.findings.map(({ id }) => id);
  rig.takeSteps();
  const statuses = async () => {
    const { findings } = (await rig.json('findings', '--all')).json;
    return [injection, empty].map((id) => findings.find((each) => each.id === id).status);
  };
  return { ...rig, injection, empty, statuses };
}

it('settles every outdated finding with one call', async () => {
  useRealCli();
  const stillThere = { file: 'orders.js', snippet: 'sum + row.cents' };
  const recheck = (title) => (title === INJECTION.title ? { verdict: 'resolved' } : stillThere);
  const { json, run, repository, takeSteps, statuses } = await reviewed({ recheck });
  expect(await run('recheck')).toMatchObject({ code: 2, stderr: expect.stringContaining('No finding is outdated') });
  repository.write({ 'orders.js': ORDERS.replace(QUERY, SAFE).replace('row.price', 'row.cents') });
  expect(await statuses()).toEqual(['outdated', 'outdated']);

  const { code } = await json('recheck');

  expect([code, kindsOf(takeSteps()), await statuses()]).toEqual([1, ['recheck'], ['fixed', 'open']]);
});

it('leaves a finding outdated when the call fails, and settles it on resume', async () => {
  let isDown = true;
  const except = ({ step }) => isDown && step.startsWith('review/recheck') && REFUSED;
  const { json, repository, injection, statuses } = await reviewed({
    except,
    recheck: () => ({ verdict: 'resolved' }),
  });
  repository.write({ 'orders.js': ORDERS.replace(QUERY, SAFE) });

  expect([(await json('recheck', injection)).code, await statuses()]).toEqual([3, ['outdated', 'open']]);
  isDown = false;
  expect([(await json('resume')).code, await statuses()]).toEqual([0, ['fixed', 'open']]);
});

it('answers with checked places, remembers the conversation, and leaves its offers to the user', async () => {
  useRealCli();
  const answers = [
    {
      answer: 'The guard is never called.',
      evidence: [
        { file: 'guard.js', line: 40, snippet: GUARD },
        { file: 'guard.js', line: 2, snippet: 'an invented line();' },
      ],
      replacement: SAFE,
    },
    { answer: 'You are right.', dismissal: 'The router checks $(id).' },
  ];
  const except = ({ step }) => step.startsWith('review/reply') && { reply: answers.shift() };
  const { run, server, repository, injection, statuses } = await reviewed({ except });

  const first = await run('reply', injection, 'Is the id not checked?');
  const second = await run('reply', injection, 'The router does it.');

  expect(first.stdout.match(/guard\.js:\d+/g)).toEqual(['guard.js:1']);
  expect(first.stdout).toContain(`- ${QUERY}\n+ ${SAFE}`);
  expect(second.stdout).toContain(`dismiss ${injection} --reason 'The router checks $(id).'`);
  expect(server.requests.at(-1)!.text).toMatch(/Is the id not checked[^]*never called[^]*The router does it/);
  expect([repository.read('orders.js'), await statuses()]).toEqual([ORDERS, ['open', 'open']]);
  await run('apply', injection);
  expect(repository.read('orders.js')).toBe(ORDERS.replace(QUERY, SAFE));
});

it('keeps a question whose answer failed, and asks it once on resume', async () => {
  const answers = [REFUSED, { reply: { answer: 'It is not.' } }];
  const { json, injection } = await reviewed({
    except: ({ step }) => step.startsWith('review/reply') && answers.shift(),
  });

  expect((await json('reply', injection, 'Is it checked?')).code).toBe(3);
  const { code, json: resumed } = await json('resume');

  expect([code, ...resumed.findings[0].thread.map(({ by, text }) => `${by}: ${text}`)]).toEqual([
    0,
    'user: Is it checked?',
    'agent: It is not.',
  ]);
});
