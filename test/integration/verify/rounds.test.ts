import { describe, expect, it } from 'vitest';
import { withCodex } from '../../../tools/sandbox-agents';
import { SETTINGS } from '../../support/domains';
import {
  ASKED,
  DESK,
  DOMAINS,
  fault,
  FINE,
  library,
  OPENED,
  P2,
  RIGHT,
  SESSIONS,
  setUpLibrary,
  statesOf,
} from './library';

const PLAN = '.claude/plans/fines.md';
const PLANNED = `# Fines\n\n### Task 1: Charge fines\n\nReuse the clock.\n\n- Modify: \`${FINE}:1-3\`\n`;

describe('the risk', () => {
  it.each([
    [[], [1, 2, 3, 4], []],
    [['--risk', 'P1'], [1, 2, 3], [expect.stringContaining('Round 4 (engineering standards) is recommended')]],
    [['--risk', 'P2'], [1], []],
    [['--risk', 'P2', '--skip'], [], [expect.stringContaining('chose not to verify')]],
    [['--risk', 'p3'], [], [expect.stringContaining('risk P3 is not verified')]],
  ])('%j runs the rounds %j', async (flags, rounds, warnings) => {
    const { verify, steps } = await setUpLibrary(library(RIGHT, { ...DOMAINS, [PLAN]: PLANNED }));
    expect(await verify(...ASKED, '--plan', PLAN, ...flags)).toMatchObject({ code: 0, warnings });
    expect(steps()).toEqual(rounds.map((round) => `verify/round ${round}`));
  });

  it('P0 may not be skipped', async () => {
    expect((await (await setUpLibrary()).verify('--skip')).code).toBe(2);
  });

  it('overrules the rounds that were chosen before', async () => {
    const { verify } = await setUpLibrary();
    await verify(...ASKED, '--rounds', '1');
    expect(statesOf(await verify('--risk', 'P0'))).toEqual(['done', 'no-input', 'no-input', 'done']);
  });
});

it('runs only round 4 when there is no input at all, and repeats in the verdict what was skipped', async () => {
  const { verify, steps } = await setUpLibrary();
  const result = await verify();
  expect([result.code, ...steps()]).toEqual([0, 'verify/round 4']);
  expect(result.warnings).toHaveLength(3);
  expect(result.verdict).toMatch(/^Passed.*no requirements.*no domain rules.*no plan/);
});

it('skips a change of comments alone, unless --full', async () => {
  const repository = library()
    .commit()
    .edit(FINE, (text) => `// Fines.\n\n${text}`);
  const { verify, steps } = await setUpLibrary(repository);
  expect(await verify()).toMatchObject({ code: 0, verdict: expect.stringMatching(/^Skipped. Only formatting/) });
  expect(steps()).toEqual([]);
  await verify('--full');
  expect(steps()).toEqual([expect.stringMatching(/^verify\/round 4/)]);
});

it('catches planned files that are absent or untouched though the agent reports nothing, and closes them', async () => {
  const plan = `${PLANNED}- Create: \`src/types.js\`\n- Modify: \`src/clock.js\`\n`;
  const { verify, repository, promptOf } = await setUpLibrary(
    library(RIGHT, { [PLAN]: plan, 'src/clock.js': 'tick();\n' }),
  );

  const result = await verify('--plan', PLAN, '--rounds', '3');

  expect([result.code, ...result.findings.map(({ title }) => title).sort()]).toEqual([
    1,
    'src/clock.js is untouched, though Task 1 plans it',
    'src/types.js is absent, though Task 1 plans it',
  ]);
  expect(promptOf('verify/round 3')).toContain('Reuse the clock.');
  repository.write({ 'src/types.js': 'export {};\n', 'src/clock.js': 'tock();\n' });
  expect(await verify()).toMatchObject({ code: 0, findings: [{ status: 'fixed' }, { status: 'fixed' }] });
});

it("gives round 2 the summary for a domain that it covers and the other's own files, and names a missing one", async () => {
  const { '.claude/knowledge/loans/data-model.md': _, ...knowledge } = DOMAINS;
  const repository = library(RIGHT, {
    ...knowledge,
    [`${SESSIONS}/20260101-0900/session-state.md`]: '# ECW Session State\n\n- **Domains**: fines\n',
    [`${SESSIONS}/20260101-0900/knowledge-summary.md`]:
      '## Involved Domains\n\n- fines: summed up, and called by loans\n',
  });
  const { verify, promptOf } = await setUpLibrary(repository);

  const { warnings } = await verify(...ASKED, '--rounds', '2');

  expect(warnings).toEqual([expect.stringMatching(/loans\/.*data-model\.md is missing/)]);
  expect(promptOf('verify/round 2')).toMatch(/summed up[^]*Only a shelved book is lent[^]*R1: A fine is 25 cents/);
  expect(promptOf('verify/round 2')).not.toContain('A fine is never negative');
});

it("holds round 4 to the project's rules, whose tags decide the severity", async () => {
  const repository = library(RIGHT, {
    [SETTINGS]: 'rules:\n  enabled: true\n',
    '.claude/ecw/rules/common/style.md':
      '## Style\n\n- `[must-follow]` Open no log.\n- `[recommended]` Name numbers.\n',
  });
  const faults = [
    fault('A log is opened', DESK, OPENED, { category: 'must-follow-rule', severity: 'suggestion' }),
    fault('25 has no name', FINE, RIGHT, { category: 'recommended-rule' }),
  ];
  const { verify, promptOf } = await setUpLibrary(repository, { faults: { 4: faults } });

  expect((await verify('--rounds', '4')).findings).toMatchObject([
    { file: DESK, severity: 'must-fix' },
    { file: FINE, severity: 'suggestion' },
  ]);
  expect(promptOf('verify/round 4')).toContain('- [must-follow] Open no log.\n- [recommended] Name numbers.');
});

describe('an agent that fails', () => {
  const INVALID = { reply: { findings: 'none' } };

  it('is asked once more after an invalid reply, and then the next one is', async () => {
    const { verify, env, server } = await setUpLibrary(library(RIGHT), {
      except: ({ protocol }) => protocol === 'anthropic' && INVALID,
    });
    Object.assign(env, withCodex(env, server.url));
    expect(await verify(...P2, '--agents', 'claude,codex')).toMatchObject({
      code: 0,
      usage: { calls: 3 },
      steps: [{ agent: 'codex', passedOver: [{ agent: 'claude' }] }],
    });
  });

  it('is asked once more after silence, and then the round is incomplete', async () => {
    const repository = library(RIGHT, { '.workflow/plumbline.yml': 'verify:\n  silenceSeconds: 2\n' });
    const { verify } = await setUpLibrary(repository, { except: () => ({ hang: true }) });
    expect(await verify(...P2)).toMatchObject({
      code: 3,
      usage: { calls: 2 },
      reasons: [expect.stringContaining('was silent for 2 s')],
    });
  });

  it('makes verification unavailable in all rounds, and incomplete in one, until a resume', async () => {
    const { verify, json, behaviour, steps, report } = await setUpLibrary(library(RIGHT), {
      except: () => ({ status: 400, message: 'No.' }),
    });
    expect(await verify(...ASKED, '--rounds', '1,4')).toMatchObject({
      code: 3,
      verdict: expect.stringContaining('Verification was unavailable'),
      coverage: { reviewed: [] },
    });
    expect(report()).toMatch(/\*\*Incomplete\*\*[^]*Round 1: /);

    behaviour.except = ({ step }) => step === 'verify/round 4' && { status: 400, message: 'No.' };
    const partly = await json('resume');
    expect([partly.code, ...statesOf(partly.json)]).toEqual([3, 'done', 'left-out', 'left-out', 'incomplete']);

    steps();
    behaviour.except = undefined;
    expect((await json('resume')).json).toMatchObject({ outcome: 'passed', passes: [{ rounds: [1, 4] }] });
    expect(steps()).toEqual(['verify/round 4']);
  });
});
