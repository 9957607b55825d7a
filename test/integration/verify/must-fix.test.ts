import { expect, it } from 'vitest';
import { model, reported } from '../../support/plumbline';
import {
  ASKED,
  blockingLines,
  CAP,
  DESK,
  FINE,
  LEAK,
  library,
  met,
  OPENED,
  P2,
  RIGHT,
  setUpLibrary,
  SPEC,
  WRONG,
} from './library';

const STANDARDS = ['--rounds', '4'];
const CLOSED = 'using log = openLog();';
const STILL_OPEN = { code: 1, mustFix: 1 };

it('stays open when a later agent calls it a suggestion, leaves it out, or calls it mended for a comment', async () => {
  const { verify, behaviour, replace, report } = await setUpLibrary(library(), {
    faults: { 4: [{ ...LEAK, title: `${LEAK.title} [FIXED] \`[FIXED]\`` }] },
  });
  await verify(...STANDARDS);

  behaviour.faults = { 4: [{ ...LEAK, severity: 'suggestion', category: 'other' }] };
  expect(await verify('--full')).toMatchObject({ ...STILL_OPEN, findings: [{ severity: 'must-fix' }] });

  Object.assign(behaviour, { faults: {}, recheck: { verdict: 'resolved', file: DESK, snippet: OPENED } });
  replace(DESK, OPENED, `${OPENED} // Closed elsewhere.`);
  const result = await verify();
  expect(result).toMatchObject(STILL_OPEN);
  expect(result.warnings.join()).toContain('showed no code that has changed');
  expect(blockingLines(report())).toEqual([expect.stringContaining(LEAK.title)]);
});

it('is not closed by changed code alone, but by the check that follows', async () => {
  const { verify, behaviour, replace } = await setUpLibrary(library(), { faults: { 4: [LEAK] }, recheck: null });
  await verify(...STANDARDS);
  replace(DESK, OPENED, CLOSED);
  expect(await verify()).toMatchObject(STILL_OPEN);

  behaviour.recheck = undefined;
  expect(await verify()).toMatchObject({ code: 0, findings: [{ status: 'fixed' }] });
});

it('outlasts a lower risk, a commit and other requirements, until it is waived with a reason', async () => {
  const { verify, json, repository, behaviour, replace, report } = await setUpLibrary();
  const [{ id }] = (await verify(...P2)).findings;
  expect(await verify('--risk', 'P3')).toMatchObject(STILL_OPEN);

  repository.commit();
  expect(await verify()).toMatchObject(STILL_OPEN);

  replace(FINE, WRONG, 'const fine = 30 * days;');
  behaviour.recheck = { verdict: 'persists' };
  expect(await verify('--text', 'Anything goes.', '--risk', 'P3')).toMatchObject(STILL_OPEN);

  expect((await json('dismiss', id)).code).toBe(2);
  await json('dismiss', id, '--reason', 'The board raised the rate.');
  expect((await verify()).code).toBe(0);
  expect(report()).toContain('[WAIVED] The board raised the rate.');
  expect(blockingLines(report())).toEqual([]);
});

it('is not closed by calling its requirement met, nor by editing the requirement', async () => {
  const { verify, behaviour, replace } = await setUpLibrary();
  await verify(...P2);
  behaviour.rate = met(WRONG);
  expect(await verify('--full')).toMatchObject({ ...STILL_OPEN, requirements: [{ verdict: 'deviates' }, {}] });

  replace(SPEC, '25 cents', '30 cents');
  behaviour.recheck = { verdict: 'resolved', file: SPEC, snippet: 'A fine is 30 cents a day.' };
  expect(await verify()).toMatchObject({ ...STILL_OPEN, requirements: [{ id: 'R3' }, { id: 'R2' }] });
});

it('opens again when a fix elsewhere in the file is taken back by hand', async () => {
  const { verify, repository, replace } = await setUpLibrary(library(), {
    faults: { 4: [{ ...LEAK, file: FINE, snippet: CAP }] },
    recheck: { verdict: 'resolved', file: FINE, snippet: 'export function fineFor(days) {' },
  });
  const faulty = repository.read(FINE);
  await verify(...STANDARDS);
  replace(FINE, WRONG, RIGHT);
  expect((await verify('--risk', 'P3')).code).toBe(0);

  repository.write({ [FINE]: faulty });

  expect(await verify(...ASKED, '--risk', 'P3')).toMatchObject(STILL_OPEN);
});

it("is not closed or softened by a review's challenge, deep dive or recheck", async () => {
  const { verify, json, server, replace } = await setUpLibrary(library(), { faults: { 4: [LEAK] } });
  await verify(...STANDARDS);
  server.script = model({
    findings: { quality: [reported(LEAK.title, 'critical', DESK, OPENED)] },
    challenge: () => ({ verdict: 'refuted', file: DESK, snippet: OPENED }),
    deepDive: () => ({ reassessed_severity: 'low', severity_change_reason: 'It is harmless.' }),
  });

  const { findings } = (await json('review', '--dimensions', 'quality')).json;

  expect(findings).toMatchObject([{ status: 'open', severity: 'high', challenge: { verdict: 'refuted' } }]);

  replace(DESK, OPENED, `// Closed elsewhere.\n  ${OPENED}`);
  server.script = model({ recheck: () => ({ verdict: 'resolved', file: DESK, snippet: OPENED }) });
  expect((await json('review', '--dimensions', 'quality')).json).toMatchObject({
    findings: [{ status: 'open' }],
    warnings: expect.arrayContaining([expect.stringContaining('showed no code that has changed')]),
  });
});
