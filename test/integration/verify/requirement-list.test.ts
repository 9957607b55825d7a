import { describe, expect, it } from 'vitest';
import { requirementsIn } from '../../../tools/tour/verify-script';
import { CAP, DESK, fault, FINE, library, met, OPENED, P2, RIGHT, setUpLibrary, SPEC, WRONG } from './library';

const RATE = 'Eine Gebühr beträgt 25 Cent am Tag.';
const GERMAN = `# Gebühren\n\n## Anforderungen\n\n${RATE}\n\n- Bei 1000 Cent ist Schluss.\n\n## Nicht im Umfang\n\n- Mahnungen per Post.\n`;
const ASIDE = { verdict: 'set-aside', reason: 'It is out of scope.', quote: 'Nicht im Umfang' };

/** A model that gives these verdicts by id, finds the others met, and says `more` besides. */
async function setUpAnswering(repository: ReturnType<typeof library>, verdicts: Record<string, object>, more = {}) {
  const answer = { verdicts, more };
  const rig = await setUpLibrary(repository, {
    except: (request) =>
      request.step.startsWith('verify/round') && {
        reply: {
          requirements: requirementsIn(request).map(({ id }) => ({ id, ...(answer.verdicts[id] ?? met(CAP)) })),
          findings: [],
          ...answer.more,
        },
      },
  });
  return { ...rig, answer };
}

const german = (rate = RIGHT) => library(rate, { [SPEC]: GERMAN });

describe('a passage that is no requirement', () => {
  it('is shown with its reason to the user and to round 1', async () => {
    const { verify, run, promptOf, report } = await setUpAnswering(german(), {});

    const { leftOut } = await verify(...P2);

    expect(leftOut).toEqual([{ text: RATE, file: SPEC, line: 5, reason: expect.stringContaining('Beside a list') }]);
    expect(promptOf('verify/round 1')).toContain(`- line 5: ${RATE}`);
    expect(report()).toMatch(/## Not Taken as Requirements[^#]*25 Cent am Tag.*fines\.md:5/);
    expect((await run('verify', ...P2)).stdout).toMatch(/Not taken as requirements: 1 passage\.\n.*Eine Gebühr/);
  });

  it('becomes one when round 1 quotes it, and is then followed like any other', async () => {
    const missed = [{ quote: RATE, ...met(WRONG), verdict: 'deviates', title: 'A day costs 30 cents' }];
    const { verify, replace, answer, repository } = await setUpAnswering(german(WRONG), {}, { missed });
    const added = { id: 'R3', text: RATE, origin: 'added', file: SPEC, line: 5 };
    expect(await verify(...P2)).toMatchObject({
      code: 1,
      leftOut: [],
      requirements: [{}, {}, { ...added, state: 'must-fix' }],
      findings: [{ title: 'R3 deviates: A day costs 30 cents', line: 3 }],
    });

    replace(FINE, WRONG, RIGHT);
    Object.assign(answer, { verdicts: { R3: met(RIGHT) }, more: {} });
    expect(await verify()).toMatchObject({ code: 0, requirements: [{}, {}, { ...added, verdict: 'met' }] });

    repository.write({ [SPEC]: GERMAN.replace(RATE, '') });
    expect((await verify(...P2)).requirements).toHaveLength(2);
  });

  it('gets no id for a quote that is invented or has one, but the fault is kept', async () => {
    const missed = [
      { quote: 'A day costs 25 cents.', ...met(WRONG), verdict: 'deviates', title: 'A day costs 30 cents' },
      { quote: 'Bei 1000 Cent ist Schluss.', ...met(CAP) },
    ];
    const { verify } = await setUpAnswering(german(WRONG), {}, { missed });

    expect(await verify(...P2)).toMatchObject({
      code: 1,
      requirements: [{ id: 'R1' }, { id: 'R2' }],
      findings: [{ title: 'A day costs 30 cents', severity: 'must-fix', line: 3 }],
      warnings: [expect.stringContaining('not in the text')],
    });
  });
});

describe('setting a requirement aside', () => {
  it('passes in plain sight, and the user can overrule it', async () => {
    const { verify, json } = await setUpAnswering(german(), { R2: ASIDE });
    expect(await verify(...P2)).toMatchObject({
      code: 0,
      verdict: 'Passed. 1 of 1 requirement met, 1 set aside, no must-fix.',
      requirements: [{}, { state: 'set-aside', reason: 'It is out of scope. The text says: “Nicht im Umfang”' }],
    });

    expect((await json('rule', 'reject', 'R2')).json).toMatchObject({ outcome: 'failed', mustFix: 1 });
  });

  it.each([
    ['its quote is not in the text', GERMAN, { R2: { ...ASIDE, quote: 'Out of scope' } }, 'quoted nothing'],
    ['the author gave it an id', GERMAN.replace('- Mahn', '- R2: Mahn'), { R2: ASIDE }, 'listed as a requirement'],
    ['nothing else is left to judge', GERMAN, { R1: ASIDE, R2: ASIDE }, 'out of scope'],
  ])('is left to the user when %s', async (_, text, verdicts, reason) => {
    const { verify } = await setUpAnswering(library(RIGHT, { [SPEC]: text }), verdicts);

    expect(await verify(...P2)).toMatchObject({
      code: 1,
      requirements: [{}, { state: 'needs-ruling', reason: expect.stringContaining(reason) }],
    });
  });

  it('closes no must-fix', async () => {
    const { verify, answer } = await setUpAnswering(german(), { R2: { verdict: 'missing' } });
    await verify(...P2);

    answer.verdicts = { R2: ASIDE };

    expect(await verify(...P2, '--full')).toMatchObject({ code: 1, requirements: [{}, { verdict: 'missing' }] });
  });
});

describe('a requirement that something be removed', () => {
  const LETTERS = 'src/letters.js';
  const removing = (rest: string) =>
    library(RIGHT, {
      [SPEC]: '- No paper reminder is posted.\n',
      [LETTERS]: "import print from 'letter-press';\nexport const postReminder = print;\n",
      'README.md': 'We once had postReminder.\n',
    }).write({ [LETTERS]: rest });

  it.each([
    [
      'met when the names have left the code',
      '\n',
      ['postReminder', 'letter-press'],
      'met',
      'No code holds postReminder, letter-press.',
    ],
    [
      'not met while a name is left',
      "import 'letter-press';\n",
      ['postReminder', 'letter-press'],
      'cannot-tell',
      `${LETTERS} still holds letter-press`,
    ],
    ['not met by a name that no code ever held', '\n', ['sendPaper'], 'cannot-tell', 'quoted no code'],
  ])('is %s', async (_, rest, absent, verdict, reason) => {
    const { verify } = await setUpAnswering(removing(rest), { R1: { verdict: 'met', absent } });

    expect(await verify(...P2)).toMatchObject({
      code: verdict === 'met' ? 0 : 1,
      requirements: [{ verdict, reason: expect.stringContaining(reason) }],
    });
  });
});

it('makes a must-fix of a regression, even when the agent calls it a suggestion', async () => {
  const softly = (category: string) => ({
    findings: [fault('Lending now throws', DESK, OPENED, { category, severity: 'suggestion' })],
  });
  const other = await setUpAnswering(library(RIGHT), {}, softly('other'));
  const regression = await setUpAnswering(library(RIGHT), {}, softly('Regression'));

  expect(await other.verify(...P2)).toMatchObject({ code: 0, findings: [{ severity: 'suggestion' }] });
  expect(await regression.verify(...P2)).toMatchObject({
    code: 1,
    findings: [{ severity: 'must-fix', category: 'regression' }],
  });
});

it('offers an OpenSpec change, and reads every delta in its folder', async () => {
  const folder = 'openspec/changes/add-fines';
  const delta = (name: string) => `## ADDED Requirements\n\n### Requirement: ${name}\nIt SHALL hold.\n`;
  const files = { [`${folder}/specs/cap/spec.md`]: delta('Cap'), [`${folder}/specs/rate/spec.md`]: delta('Rate') };
  const { verify, run } = await setUpAnswering(library(RIGHT, files), {});

  expect((await run('verify')).stdout.replace(/\s+/g, ' ')).toContain(`plumbline verify --requirements ${folder}`);
  expect((await verify('--requirements', folder, '--risk', 'P2')).requirements).toMatchObject([
    { text: 'Cap: It SHALL hold.', file: `${folder}/specs/cap/spec.md`, line: 3 },
    { text: 'Rate: It SHALL hold.', file: `${folder}/specs/rate/spec.md` },
  ]);
  expect(await run('verify', '--requirements', 'src')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('src is a folder with none of'),
  });
});
