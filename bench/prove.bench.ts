import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { readFindings } from '../src/core/findings/store';
import { recordCalls, startCall } from './bare-calls';
import { atMost, median, seconds, shown, timed, times, type Figure } from './figure';
import { CLAUDE_MD, modelReporting, modules, withRig, type Rig } from './review-rig';

const CALL_MS = 5000;
const ROUNDS = 5;
/** Twice on the change, and once on its base. */
const TEST_RUNS = 3;

const FINE = 'src/fine.js';
const fineAt = (cents: number): string => `export function fineFor(days) {\n  return days * ${cents};\n}\n`;
const FINDING = {
  title: 'A day costs too much',
  description: 'It is 25 cents.',
  severity: 'medium',
  file: FINE,
  snippet: 'return days * 30;',
};
const TEST = {
  file: 'test/fine.test.js',
  control: 'no day is free',
  failing: 'a day costs 25',
  content: `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fineFor } from '../${FINE}';
test('no day is free', () => assert.equal(fineFor(0), 0));
test('a day costs 25', () => assert.equal(fineFor(1), 25));
`,
};
const COMMITTED = {
  ...modules(200, 20),
  'CLAUDE.md': CLAUDE_MD,
  'package.json': JSON.stringify({ type: 'module', scripts: { test: 'node --test' } }),
  [FINE]: fineAt(25),
};

async function runTestAlone({ root, env, write }: Rig): Promise<void> {
  write({ [TEST.file]: TEST.content });
  for (let i = 0; i < TEST_RUNS; i++)
    await once(spawn(process.execPath, ['--test', TEST.file], { cwd: root, env, stdio: 'ignore' }), 'close');
  rmSync(path.join(root, TEST.file));
}

/** With node:test, the quickest runner, beside which Plumbline's own share is largest. */
export function measure(): Promise<Figure[]> {
  return withRig(COMMITTED, async (rig) => {
    rig.write({ [FINE]: fineAt(30) });
    rig.server.script = modelReporting([FINDING]);
    await rig.review();
    const command = ['prove', (await readFindings(rig.root)).findings[0]!.id, '--yes'];
    rig.server.script = () => ({ reply: TEST });
    const [call] = await recordCalls(rig, command);
    rig.server.script = () => ({ reply: TEST, delayMs: CALL_MS });

    // In turns, so that a busy moment of the machine does not fall on one side alone.
    const rounds: { own: number; bare: number }[] = [];
    while (rounds.length < ROUNDS) {
      const own = await timed(() => rig.run(command));
      const { proof } = (await readFindings(rig.root)).findings[0]!;
      if (proof?.onBase !== 'passes' || rig.server.requests.length !== 1)
        throw new Error(`The proof did not take one call and ${TEST_RUNS} test runs. ${proof?.reason ?? ''}`);
      rounds.push({ own, bare: await timed(() => startCall(rig, call!).done.then(() => runTestAlone(rig))) });
    }
    return [
      shown('A proof, with its run on the base', median(rounds.map(({ own }) => own)), seconds),
      shown('Its agent call and three test runs alone', median(rounds.map(({ bare }) => bare)), seconds),
      atMost('The proof against those', median(rounds.map(({ own, bare }) => own / bare)), 1.3, times),
    ];
  });
}
