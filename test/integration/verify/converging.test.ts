import { expect, it } from 'vitest';
import { gitState } from '../../support/plans';
import { until, useRealCli } from '../../support/plumbline';
import { numberedLines } from '../../support/repository';
import {
  ASKED,
  blockingLines,
  countsOf,
  DESK,
  DOMAINS,
  fault,
  FINE,
  LEAK,
  library,
  OPENED,
  P2,
  RIGHT,
  setUpLibrary,
  WRONG,
} from './library';

const FIX = ['--fix', '--no-test'];

it('converges in two passes, and runs again only the rounds that had a must-fix, on the edited files', async () => {
  useRealCli();
  const naming = fault('`lend` [FIXED] hides a must-fix | log', DESK, OPENED, { severity: 'suggestion' });
  const { verify, repository, steps, promptOf, report } = await setUpLibrary(library(WRONG, DOMAINS), {
    faults: { 4: [naming] },
    edit: () => [FINE, WRONG, RIGHT],
  });
  const before = gitState(repository);

  const result = await verify(...ASKED, ...FIX);

  expect(result).toMatchObject({
    code: 0,
    passes: [
      { mustFix: 1, rounds: [1, 2, 4] },
      { mustFix: 0, rounds: [1] },
    ],
    requirements: [
      { id: 'R1', verdict: 'met', evidence: [{ file: FINE, line: 3 }] },
      { id: 'R2', verdict: 'met' },
    ],
    findings: [
      { severity: 'must-fix', status: 'fixed' },
      { severity: 'suggestion', status: 'open' },
    ],
    fix: { files: [FINE] },
  });
  expect(repository.read(FINE)).toContain(RIGHT);
  expect(gitState(repository)).toEqual(before);
  expect(promptOf('verify/round 1')).toContain(OPENED);
  expect(promptOf('verify/round 1 pass 2')).toContain(RIGHT);
  expect(promptOf('verify/round 1 pass 2')).not.toContain(OPENED);
  expect(steps()).toEqual([
    `fix/edit ${FINE}`,
    'fix/recheck',
    'verify/round 1',
    'verify/round 1 pass 2',
    'verify/round 2',
    'verify/round 4',
  ]);
  expect(report()).toMatch(
    /## Pass 1[^]*### Impl-Verify Round 1 — requirements-tracing[^]*must-fix \[FIXED\] \|[^]*## Pass 2/,
  );
  expect(blockingLines(report())).toEqual([]);

  expect([(await verify()).code, ...steps()]).toEqual([0]);
});

/** Each fix mends all that was reported, and brings `counts[pass]` new faults. */
async function whackAMole(counts: number[]) {
  const code = (pass: number) => numberedLines(counts[pass] ?? 0, `${'abcdef'[pass].repeat(4)}Handle`);
  const faults = counts.flatMap((_, pass) =>
    code(pass)
      .trim()
      .split('\n')
      .map((line) => fault(`${line.split(' ')[2]} leaks`, DESK, line)),
  );
  // Far apart, or the new faults would count as the old ones come back.
  const slot = (pass: number) => `// Slot ${pass}.\n${numberedLines(12, `filler${pass}x`)}`;
  const text = (pass: number) => counts.map((_, at) => (at === pass ? code(pass) : '') + slot(at)).join('');
  let pass = 0;
  const rig = await setUpLibrary(library().write({ [DESK]: text(0) }), {
    faults: { 4: faults },
    edit: () => [DESK, text(pass), text(++pass)],
  });
  return rig.verify('--rounds', '4', ...FIX);
}

it.each([
  ['stalled', [1, 1, 1, 1], [1, 1, 1]],
  ['cap', [3, 2, 2, 1, 1, 1], [3, 2, 2, 1, 1]],
])('stops fixing (%s) and lists what is left', async (stopped, counts, passes) => {
  const result = await whackAMole(counts);
  expect(countsOf(result)).toEqual(passes);
  expect(result).toMatchObject({ code: 1, stopped, mustFix: 1 });
});

it('stops when no fix holds', async () => {
  const result = await (await setUpLibrary()).verify(...P2, ...FIX);
  expect(result).toMatchObject({
    code: 1,
    stopped: 'no-fix',
    fix: { batches: [{ attempts: [{ result: 'no-edit' }] }] },
  });
});

it.each(['SIGINT', 'SIGKILL'] as const)('pays for no finished call again after %s', async (signal) => {
  // Over 25 requirements make two calls of round 1, and what the first reports must not change its own prompt.
  const many = Array.from({ length: 26 }, (_, i) => `- Rule ${i} holds.`).join('\n');
  const asked: string[] = [];
  const { start, json, behaviour, steps } = await setUpLibrary(library(), {
    faults: { 1: [LEAK] },
    except: ({ step, turn }) => !turn && asked.push(step) > 1 && { hang: true },
  });
  const { child, done } = start('verify', '--risk', 'P2', `--text=${many}`, '--concurrency', '1');
  await until(() => asked.length > 1);
  child.kill(signal);
  await done;
  steps();
  Object.assign(behaviour, { except: undefined, faults: undefined });

  const resumed = await json('resume');

  expect(resumed.json).toMatchObject({ outcome: 'failed', passes: [{ mustFix: 1 }], findings: [{ file: DESK }] });
  expect(steps()).toEqual([asked[1]]);
});

it('can pass after the edits that an incomplete pass was about are taken back', async () => {
  const { verify, replace, behaviour } = await setUpLibrary(library(RIGHT));
  await verify('--rounds', '4');
  replace(DESK, 'lent', 'out');
  behaviour.except = () => ({ status: 400 });
  expect((await verify('--rounds', '4')).code).toBe(3);

  replace(DESK, "'out'", "'lent'");

  expect((await verify()).code).toBe(0);
});

it('makes one finding of a fault that three rounds report, and closes it with its requirement', async () => {
  const same = fault('A day costs 30 cents instead of 25', FINE, WRONG, { category: 'wrong-formula' });
  const { verify, replace } = await setUpLibrary(library(WRONG, DOMAINS), { faults: { 2: [same], 4: [same] } });
  const { findings } = await verify(...ASKED);
  expect(findings.map(({ sources }) => sources.length)).toEqual([3]);

  replace(FINE, WRONG, RIGHT);

  expect(await verify()).toMatchObject({
    code: 0,
    requirements: [{ verdict: 'met' }, {}],
    passes: [{}, { rounds: [1, 2, 4] }],
  });
});
