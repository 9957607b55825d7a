import pLimit from 'p-limit';
import * as z from 'zod';
import { PROOF_LABELS } from '../findings/explanation';
import type { Proof } from '../findings/finding';
import { languageOf } from '../project-tests/languages';
import { runnerFor } from '../project-tests/runners';
import type { Host } from '../runs/host';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { mayRunTest } from './consent';
import { flawInText } from './judge-test';
import { runOnBase, runProof, type TestOutcome } from './run-proof';
import { whyNotPlaceable, withTestLock, type WrittenTest } from './test-file';
import template from './write.md';

const MAX_ATTEMPTS = 3;
const TIMEOUT_MS = 20 * 60_000;

const replySchema = z.object({
  file: z.string().nullish(),
  content: z.string().nullish(),
  failing: z.string().nullish().describe('The name of the test that fails because of the fault.'),
  control: z.string().nullish().describe('The name of the test that passes through the same code.'),
  cannot: z.string().nullish().describe('Instead of a test: why none can show the fault.'),
});

/** A claim that can be put to a test: a finding, or a requirement. */
export interface ProofSubject {
  id: string;
  /** The claim and its code, for the prompt. */
  brief: string;
  file?: string;
  /** The files before the change. */
  base?: string;
}

interface Setting {
  run: Run;
  host: Host;
  context: string;
  /** The user agreed beforehand. */
  yes: boolean;
}

/** Tests share the working tree, so one runs at a time. */
const inTurn = pLimit(1);
const declined = new WeakSet<Run>();

/** Undefined when no agent answered, or the run was stopped. */
export async function attemptProof(setting: Setting, subject: ProofSubject): Promise<Proof | undefined> {
  const { run, context } = setting;
  const single = subject.file && languageOf(subject.file) ? await runnerFor(run.root, subject.file) : undefined;
  if (typeof single === 'string') return { status: 'not-run', reason: single, run: run.id };
  let outcome: TestOutcome | undefined;
  for (let attempt = 1; attempt <= MAX_ATTEMPTS && !declined.has(run); attempt++) {
    const name = `prove/write ${subject.id}${attempt > 1 ? ` attempt ${attempt}` : ''}`;
    const result = await run.step({
      name,
      role: 'analysis',
      context,
      task: fill(template, {
        runner: single?.runner ?? 'node:test, Vitest, Jest, pytest or Go, whichever the project uses',
        subject: subject.brief,
        earlier: outcome ? describeAttempt(outcome) : '',
      }),
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      salt: `${run.id} ${attempt}`,
      summarize: ({ file }) => oneLine(file ? `wrote ${file}` : 'no test can show it'),
    });
    if (result.kind === 'failed') return undefined;
    const { file, content, failing, control, cannot } = result.value;
    if (!file || !content)
      return { status: 'not-run', reason: `No test can show it. ${cannot ?? ''}`.trim(), run: run.id };
    outcome = await inTurn(() =>
      tryTest(setting, subject, {
        file: file.replace(/^\.\//, ''),
        content,
        failing: failing ?? '',
        control: control ?? '',
      }),
    );
    if (run.isHalted) return undefined;
    run.progress.note(oneLine(`${subject.id}: ${PROOF_LABELS[outcome.status]} ${outcome.reason}`));
    if (outcome.status !== 'not-run' || outcome.reason.startsWith('The test runner could not')) break;
  }
  return outcome && { ...outcome, run: run.id };
}

async function tryTest(
  { run, host, yes }: Setting,
  { id, file, base }: ProofSubject,
  test: WrittenTest,
): Promise<TestOutcome> {
  const { root } = run;
  const flaw = (await whyNotPlaceable(root, test)) ?? flawInText(test, file);
  if (flaw) return { status: 'not-run', reason: flaw, test };
  if (declined.has(run) || !(await mayRunTest(root, host, test, yes))) {
    declined.add(run);
    return { status: 'not-run', reason: 'You chose not to run the test.', test };
  }
  run.progress.activity(`prove/write ${id}`, `Running ${test.file}`);
  return withTestLock(root, true, async () => {
    const outcome = await runProof(root, test, file, host);
    return outcome.status === 'proved' && base
      ? { ...outcome, onBase: await runOnBase(root, base, test, file, host) }
      : outcome;
  });
}

function describeAttempt({ reason, test, output }: TestOutcome): string {
  return paragraphs(
    `Your last attempt proved nothing. ${reason} Write the file anew.`,
    test && fence(`your last attempt, ${test.file}`, test.content),
    output && fence('its output', output),
  );
}
