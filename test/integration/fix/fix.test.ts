import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { edit as editing, gitState, hasLoggedWrite, write } from '../../support/plans';
import { model, reported, until, useRealCli } from '../../support/plumbline';
import { numberedLines, type Repository } from '../../support/repository';
import { DESK, FINE, library, P2, RIGHT, setUpLibrary, WRONG, type Behaviour } from '../verify/library';

const BROKEN = 'const fine = days * BROKEN;';
const TEST = ['--test', 'node check.js'];
const UNTESTED = ['--no-test'];

/** One test always fails. Another does while the code holds BROKEN, and SLOW makes them hang. */
const CHECK = `const code = require('fs').readFileSync('${FINE}', 'utf8');
if (code.includes('SLOW')) setInterval(() => {}, 1000);
console.log('not ok 1 - an old failure');
if (code.includes('BROKEN')) console.log('not ok 2 - charges by the day\\n  BROKEN is not defined');
process.exitCode = 1;
`;

/** Findings that another tool reported, so that no agent is needed to get them. */
async function withImported(
  behaviour: Behaviour,
  repository = library(WRONG, { 'check.js': CHECK }),
  findings?: object[],
) {
  const rig = await setUpLibrary(repository, behaviour);
  repository.write({
    '.workflow/found.json': JSON.stringify({
      findings: findings ?? [reported('A day costs too much', 'high', FINE, WRONG, { id: 'rate' })],
    }),
  });
  expect((await rig.json('import', '.workflow/found.json')).json.problems).toEqual([]);
  const fix = async (...flags: string[]) => {
    const { code, stderr, json } = await rig.json('fix', ...flags);
    return { code, stderr, ...json };
  };
  return { ...rig, fix };
}

const resultsOf = ({ batches }) => batches.flatMap(({ attempts }) => attempts.map(({ result }) => result));
const inTurn =
  (...texts: string[]) =>
  () => [FINE, WRONG, texts.shift()!];

it('gives an agent the findings of one file, five at most', async () => {
  const lines = numberedLines(6).trim().split('\n');
  const findings = [
    ...lines.map((line, i) => reported(`Value ${i + 1} is wrong`, 'high', 'values.js', line)),
    reported('A day costs too much', 'low', FINE, WRONG),
  ];
  const { fix, server } = await withImported({}, library().write({ 'values.js': numberedLines(6) }), findings);

  const result = await fix(...UNTESTED);

  expect(result.batches.map(({ file, findings }) => `${file} ${findings.length}`)).toEqual([
    'values.js 5',
    'values.js 1',
    `${FINE} 1`,
  ]);
  expect(server.requests.map(({ text }) => text.match(/^title: /gm)!.length)).toEqual([5, 1, 1]);
  expect([result.code, ...resultsOf(result)]).toEqual([1, 'no-edit', 'no-edit', 'no-edit']);
});

it("hands over the deep dive's plan", async () => {
  const { json, server, promptOf } = await setUpLibrary();
  const plan = {
    approach: 'Read the rate from the tariff.',
    steps: [{ action: 'Load the tariff.' }],
    rollback_strategy: 'Revert.',
  };
  const fixing = server.script;
  server.script = model({
    findings: { quality: [reported('A day costs too much', 'critical', FINE, WRONG)] },
    deepDive: (_) => ({ remediation_plan: { ...plan, estimated_effort: 'word '.repeat(100) } }),
  });
  await json('review', '--dimensions', 'quality', '--no-challenge');
  server.script = fixing;

  await json('fix', ...UNTESTED);

  expect(promptOf(`fix/edit ${FINE}`)).toContain(
    'remediation plan: Read the rate from the tariff.\n1. Load the tariff.',
  );
});

it('retries with the test output, and tells a test that failed beforehand from one that the edit broke', async () => {
  useRealCli();
  const { fix, repository, promptOf } = await withImported({ edit: inTurn(BROKEN, RIGHT) });

  const result = await fix(...TEST);

  expect(result).toMatchObject({ code: 0, files: [FINE], findings: [{ status: 'fixed' }] });
  expect(result.batches[0].attempts).toMatchObject([
    { result: 'broke-tests', note: 'The edit broke “charges by the day”.' },
    { result: 'kept', note: expect.stringContaining('failed before too: “an old failure”') },
  ]);
  expect(promptOf(`fix/edit ${FINE} attempt 2`)).toContain('BROKEN is not defined');
  expect(repository.read(FINE)).toContain(RIGHT);
});

it('gives up after three attempts, and leaves earlier uncommitted edits byte for byte', async () => {
  const repository = library(WRONG, {
    'check.js': CHECK,
    '.gitattributes': '* text=auto\n',
    '.workflow/plumbline.yml': 'fix:\n  test: node check.js\n  testSeconds: 8\n',
  });
  repository.git('add', DESK);
  repository
    .edit(FINE, (text) => `\ufeff// Mine, with a line end of its own: é\r\n${text}// and none`)
    .edit(DESK, (text) => `${text}// Not staged.\n`)
    .write({ 'notes.txt': 'Untracked.\n' });
  const state = () => [
    gitState(repository),
    ...[FINE, DESK, 'notes.txt'].map((file) => readFileSync(repository.path(file))),
  ];
  const before = state();
  const edit = inTurn(BROKEN, 'const fine = SLOW;', 'const fine = days * 31;');
  const { fix } = await withImported({ edit, recheck: { verdict: 'persists' } }, repository);

  const result = await fix();

  expect(resultsOf(result)).toEqual(['broke-tests', 'broke-tests', 'not-mended']);
  expect(result.batches[0].attempts[1].note).toBe('The tests took over 8 s.');
  expect(result).toMatchObject({ code: 1, files: [], findings: [{ status: 'open', line: 4 }] });
  expect(state()).toEqual(before);
});

it('takes a fix back with --undo, keeps later edits, and fails the verification again', async () => {
  const { verify, json, repository, report } = await setUpLibrary(library(), { edit: inTurn(RIGHT) });
  const faulty = repository.read(FINE);
  await verify(...P2);
  expect((await json('fix', ...UNTESTED)).code).toBe(0);
  expect(await verify()).toMatchObject({ code: 0, requirements: [{ verdict: 'met' }, {}] });
  repository.edit(FINE, (text) => `${text}// Later.\n`);

  const undone = await json('fix', '--undo');

  expect(undone.json).toMatchObject({ files: [FINE], findings: [{ status: 'open' }] });
  expect(repository.read(FINE)).toBe(`${faulty}// Later.\n`);
  expect(report()).toMatch(/\| R1 \|.*\| Deviates \|[^]*Did not pass/);
  expect((await json('fix', '--undo')).code).toBe(2);
});

function withIdentity(repository: Repository) {
  repository.git('config', 'user.name', 'Test');
  repository.git('config', 'user.email', 'test@example.invalid');
  return repository;
}

it("commits with --commit the fix alone, and leaves the user's staged work staged", async () => {
  const repository = withIdentity(library().commit()).write({ 'staged.txt': 'Mine.\n' });
  repository.git('add', 'staged.txt');
  const { fix } = await withImported({ edit: inTurn(RIGHT) }, repository);

  expect(await fix('--commit', ...UNTESTED)).toMatchObject({ code: 0, decision: 'committed' });

  expect(repository.git('show', '--name-only', '--format=%s')).toBe(`Fix: A day costs too much\n\n${FINE}`);
  expect(repository.git('diff', '--cached', '--name-only')).toBe('staged.txt');
});

it("commits nothing where the fixed file holds the user's uncommitted work", async () => {
  const { fix, repository } = await withImported({ edit: inTurn(RIGHT) }, withIdentity(library()));
  const before = gitState(repository);
  expect(await fix('--commit', ...UNTESTED)).toMatchObject({
    code: 3,
    reasons: [expect.stringContaining('Nothing was committed')],
  });
  expect(gitState(repository)).toEqual(before);
  expect(repository.read(FINE)).toContain(RIGHT);
});

/** Ends a fix at the first request that `isLast`, and lets the model answer everything afterwards. */
async function interrupted(signal: NodeJS.Signals, edit: Behaviour['edit'], isLast) {
  const rig = await withImported({ edit, except: (request) => isLast(request) && { hang: true } });
  const { child, done } = rig.start('fix', ...TEST);
  await until(() => rig.server.requests.some(isLast));
  if (signal === 'SIGKILL') await until(() => hasLoggedWrite(rig.repository));
  child.kill(signal);
  await done;
  rig.behaviour.except = undefined;
  rig.steps();
  return rig;
}

const afterTheEdit = ({ turn }) => turn === 2;

it('takes back an edit that is cancelled half-way, and makes it anew on resume', async () => {
  const { json, repository, steps } = await interrupted('SIGINT', inTurn(BROKEN, RIGHT), afterTheEdit);
  expect(repository.read(FINE)).toContain(WRONG);
  expect([(await json('resume')).code, ...steps()]).toEqual([0, `fix/edit ${FINE}`, 'fix/recheck']);
});

it.each([
  ['SIGINT', 'while it is checked', ({ step }) => step.startsWith('fix/recheck')],
  ['SIGKILL', 'as it is made', afterTheEdit],
] as const)('does not pay for an edit again after %s %s', async (signal, _, isLast) => {
  const { json, steps } = await interrupted(signal, inTurn(RIGHT), isLast);
  expect([(await json('resume')).code, ...steps()]).toEqual([0, 'fix/recheck']);
});

it('does not undo on resume what the user wrote after a crash', async () => {
  const { json, repository } = await interrupted('SIGKILL', inTurn(BROKEN), afterTheEdit);
  expect(await json('fix', '--undo')).toMatchObject({ code: 2, stderr: expect.stringContaining('plumbline resume') });
  repository.edit(FINE, (text) => `${text}\n\n// An hour of my work.\n`);

  await json('resume');

  expect(repository.read(FINE)).toContain('// An hour of my work.');
  expect(repository.read(FINE)).not.toContain(BROKEN);
});

it('leaves the index as it was when a hook refuses the commit of a new file', async () => {
  const repository = withIdentity(library().commit());
  writeFileSync(repository.path('.git/hooks/pre-commit'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
  const turns = [
    ...write('src/rate.js', 'export const RATE = 25;\n'),
    ...editing(FINE, WRONG, RIGHT),
    { reply: { summary: 'Done.' } },
  ];
  const { fix } = await withImported(
    { except: ({ step, turn }) => step.startsWith('fix/edit') && turns[turn] },
    repository,
  );
  const before = gitState(repository);

  const result = await fix('--commit', ...UNTESTED);

  expect(result).toMatchObject({
    code: 3,
    files: [FINE, 'src/rate.js'],
    reasons: [expect.stringContaining('git commit failed')],
  });
  expect(gitState(repository)).toEqual(before);
  expect(repository.read('src/rate.js')).toContain('RATE');
});
