import { expect, it } from 'vitest';
import { CAP, DESK, FINE, library, met, OPENED, P2, RIGHT, setUpLibrary, SPEC, WRONG } from './library';

it('asks once more for a requirement that was left out, and then does not pass at any risk', async () => {
  const { verify, steps } = await setUpLibrary(library(RIGHT), { rate: null });

  const result = await verify(...P2);

  expect(result).toMatchObject({ code: 1, mustFix: 0, requirements: [{ verdict: 'cannot-tell' }, { verdict: 'met' }] });
  expect(result.verdict).toMatch(/^Waiting for your ruling/);
  expect(steps()).toEqual(['verify/round 1', 'verify/round 1 left out']);
  expect((await verify('--risk', 'P3')).code).toBe(1);
});

it.each([
  ['invented', met(RIGHT), 'what it quoted is not in the code'],
  ['only a comment', met('// A day costs 25 cents.'), 'quoted only a comment'],
  ['the requirement itself', met('A fine is 25 cents a day.', SPEC), 'only the text that asks for it'],
])('does not take "met" with evidence that is %s until the user rules on it', async (_, rate, reason) => {
  const { verify, json, report } = await setUpLibrary(library(), { rate });
  expect(await verify(...P2)).toMatchObject({
    code: 1,
    requirements: [{ verdict: 'cannot-tell', state: 'needs-ruling', reason: expect.stringContaining(reason) }, {}],
  });

  const ruled = await json('rule', 'accept', 'r1', '--reason', 'I tried it.');

  expect(ruled.json.outcome).toBe('passed');
  expect(report()).toMatch(/\| R1 \|.*\| Ruled met \|.*I tried it\./);
});

it('makes a must-fix of a requirement that is ruled not met, and asks for a new ruling after the fix', async () => {
  const { verify, json, replace, behaviour } = await setUpLibrary(library(), {
    rate: { ...met(WRONG), verdict: 'cannot-tell' },
  });
  await verify(...P2);
  expect((await json('rule', 'reject', 'R1')).json).toMatchObject({ outcome: 'failed', mustFix: 1 });
  expect((await json('rule', 'accept', 'R1')).code).toBe(2);

  replace(FINE, WRONG, RIGHT);
  behaviour.rate = { verdict: 'cannot-tell' };

  expect(await verify()).toMatchObject({ code: 1, mustFix: 0, requirements: [{ state: 'needs-ruling' }, {}] });
  expect((await json('rule', 'accept', 'R1')).json.outcome).toBe('passed');
});

it('lists unrequested changes, keeps an accepted one, and passes only when a rejected one is gone', async () => {
  const { verify, json, replace } = await setUpLibrary(library(RIGHT), {
    unrequested: [
      { title: 'Loans are logged', file: DESK, snippet: OPENED },
      { title: 'Books have a state', file: DESK, snippet: "book.state = 'lent';" },
    ],
  });
  const waiting = { state: 'needs-confirmation', file: DESK };
  expect(await verify(...P2)).toMatchObject({ code: 0, unrequested: [{ ...waiting, line: 2 }, waiting] });
  await json('rule', 'accept', 'U2');
  await json('rule', 'reject', 'U1');
  expect(await verify()).toMatchObject({ code: 1, findings: [{ title: 'Not asked for: Loans are logged', line: 2 }] });

  replace(DESK, `  ${OPENED}\n`, '');

  expect(await verify()).toMatchObject({
    code: 0,
    unrequested: [{ state: 'removed' }, { state: 'accepted', line: 2 }],
  });
});

it('asks three questions of a bug fix, in round 1 alone', async () => {
  const { verify, promptOf, steps } = await setUpLibrary();

  const result = await verify('--risk', 'bug', '--text', 'Fines grow without end.');

  expect(result).toMatchObject({
    code: 0,
    requirements: ['B1', 'B2', 'B3'].map((id) => ({ id, evidence: [{ quote: expect.stringContaining(CAP) }] })),
  });
  expect(promptOf('verify/round 1')).toContain('Fines grow without end.');
  expect(steps()).toEqual(['verify/round 1']);
});
