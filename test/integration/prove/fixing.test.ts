import { expect, it } from 'vitest';
import { findingsIn } from '../../../tools/tour/script';
import { library, P2, FINE as RATE, setUpLibrary } from '../verify/library';
import { FINE, fineWith, lender, RIGHT, setUpProofs, TEST, TOO_DEAR, written, WRONG } from './rig';

const resultsOf = ({ batches }) => batches[0].attempts.map(({ result }) => result);

it('keeps a fix only when the test passes and the rest still do, and then offers the test', async () => {
  const other = written({ failing: 'assert.equal(fineFor(-1), 0);' }).content.replace('costs 25', 'early is free');
  const edits: [string, string, string][] = [
    [FINE, WRONG, 'return days * 20;'],
    [FINE, `if (days < 1) return 0;\n  ${WRONG}`, RIGHT],
    [FINE, WRONG, RIGHT],
  ];
  const rig = await setUpProofs({ edits }, lender({ 'test/early.test.js': other }));
  const { prove, run, server, takeSteps, changes, repository } = rig;
  await prove();
  takeSteps();

  const { code, stdout, stderr } = await run('fix', 'rate', '--test', 'node --test');

  expect(stderr).toMatch(/Undid the edit.*Its test still fails[^]*Undid the edit.*broke “a day early is free”/);
  expect(server.requests[0].text).toContain(written().content);
  expect(server.requests.find(({ step }) => step.endsWith('attempt 2')).text).toContain('40 !== 50');
  expect(takeSteps().filter((step) => !step.startsWith('fix/edit'))).toEqual([]);
  expect([code, repository.read(FINE), changes()]).toEqual([0, fineWith(RIGHT), [`M ${FINE}`]]);
  expect(stdout).toContain('plumbline prove rate --add');

  expect((await run('prove', 'rate', '--add')).code).toBe(0);
  expect(repository.read(TEST)).toBe(written().content);
  expect(await run('prove', 'rate', '--run', '--yes')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('The test passes.'),
  });
});

it("judges a fix by the test as it was written, whatever has become of the project's copy", async () => {
  const edits: [string, string, string][] = [
    [TEST, 'fineFor(2), 50', 'fineFor(2), 60'],
    [FINE, WRONG, RIGHT],
  ];
  const { prove, run, json, repository, changes } = await setUpProofs({ edits });
  await prove();
  await run('prove', 'rate', '--add');
  const mine = repository.edit(TEST, (text) => `// Mine now.\n${text}`).read(TEST);

  expect(resultsOf((await json('fix', 'rate', '--no-test')).json)).toEqual(['not-mended', 'kept']);
  expect([repository.read(TEST), changes()]).toEqual([mine, [`M ${FINE}`, `?? ${TEST}`]]);
});

it('checks a proved finding again with its test, and no agent', async () => {
  const { prove, json, repository, takeSteps } = await setUpProofs();
  await prove();
  takeSteps();
  const recheckWith = async (line: string) => {
    repository.write({ [FINE]: fineWith(line) });
    const { code, json: result } = await json('recheck');
    return [code, result.findings[0].status];
  };

  expect(await recheckWith('return Math.ceil(days) * 20;')).toEqual([1, 'open']);
  expect(await recheckWith(RIGHT)).toEqual([0, 'fixed']);
  expect(takeSteps()).toEqual([]);
});

it("lets neither a review's agent nor a suggested edit close a proved finding", async () => {
  const quality = [{ ...TOO_DEAR, replacement: 'return days * 20;' }];
  const believing = (request) =>
    request.step.startsWith('review/recheck') && {
      reply: { verdicts: findingsIn(request).map(({ id }) => ({ id, verdict: 'resolved', reason: 'Looks right.' })) },
    };
  const repository = lender({ [FINE]: fineWith(RIGHT) }).write({ [FINE]: fineWith(WRONG) });
  const { json } = await setUpProofs({ reviews: { quality }, except: believing }, repository);
  const review = async (...flags: string[]) => (await json('review', '--dimensions', 'quality', ...flags)).json;
  const [{ id }] = (await review('--prove', '--yes')).findings;
  quality.length = 0;

  expect((await json('apply', id)).code).toBe(0);
  const { findings, warnings } = await review();

  expect(findings).toMatchObject([{ id, status: 'outdated' }]);
  expect(warnings.join()).toContain(`plumbline recheck ${id}`);
});

/** Its first requirement is the daily rate, which is wrong. */
async function verified(rate: object | undefined, failing: string[]) {
  const head = `import { fineFor } from '../${RATE}';`;
  const except = ({ step }) => step.startsWith('prove/') && { reply: written({ head, failing: failing.shift() }) };
  const rig = await setUpLibrary(library(undefined, { 'package.json': '{ "type": "module" }' }), { rate, except });
  await rig.verify(...P2);
  return rig;
}

it('puts a requirement that deviates to a test, but not one that is met', async () => {
  const { json, run } = await verified(undefined, []);
  expect((await json('prove', 'r1', '--yes')).json.findings).toMatchObject([{ proof: { status: 'proved' } }]);
  expect(await run('prove', 'R2', '--yes')).toMatchObject({ code: 2, stderr: expect.stringContaining('R2 is “Met”') });
  expect((await run('prove', 'R9', '--yes')).stderr).toContain('There is no finding or requirement "R9"');
});

it('makes a must-fix of a requirement that no agent could judge, once its test fails', async () => {
  const { json } = await verified({ verdict: 'cannot-tell' }, ['assert.ok(fineFor(2));']);

  expect((await json('prove', 'R1', '--yes')).json.proof.status).toBe('not-reproduced');
  expect((await json('findings')).json.findings).toEqual([]);

  expect((await json('prove', 'R1', '--yes')).json.proof.status).toBe('proved');
  expect((await json('findings')).json.findings).toMatchObject([
    { level: 'must-fix', description: 'A test shows that this requirement is not met.', proof: { status: 'proved' } },
  ]);
});
