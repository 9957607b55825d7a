import pLimit from 'p-limit';
import * as z from 'zod';
import { InputError } from '../errors';
import type { Proof, WrittenTest } from '../findings/finding';
import { describeProof, PROOF_LABELS } from '../findings/proof-labels';
import { gitRecords } from '../git/git';
import { findProgram } from '../process/find-program';
import { languageOf } from '../project-tests/languages';
import { runnerFor } from '../project-tests/runners';
import type { Host } from '../runs/host';
import { findInJournal } from '../runs/journal';
import { fence, fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { mayRunTest } from './consent';
import { runOnBase, runProof, type TestOutcome } from './run-proof';
import { clearLeftTest, withTestLock } from './test-file';
import { whyNotPlaceable } from './test-path';
import { asTestStep } from './test-step';
import { flawInText } from './test-text';
import template from './write.md';

const MAX_ATTEMPTS = 3;
const TIMEOUT_MS = 20 * 60_000;
const ANY_RUNNER = 'node:test, Vitest, Jest, pytest or Go, whichever the project uses';

const replySchema = z.object({
  file: z.string().nullish(),
  content: z.string().nullish(),
  failing: z.string().nullish().describe('The name of the test that fails because of the fault.'),
  control: z.string().nullish().describe('The name of the test that passes through the same code.'),
  cannot: z.string().nullish().describe('Instead of a test: why none can show the fault.'),
});

/** A claim that can be put to a test: a finding, or a requirement. */
export interface Claim {
  id: string;
  /** The claim and its code, for the prompt. */
  brief: string;
  file?: string;
  /** The files before the change. */
  base?: string;
  /** What came of the last time that it was put to a test. */
  earlier?: Proof;
}

/** Has an agent write a test of each claim, and runs it. */
export class Prover {
  /** Tests share the working tree, so one runs at a time. */
  private readonly oneAtATime = pLimit(1);
  private isDeclined = false;

  constructor(
    private readonly run: Run,
    private readonly host: Host,
    private readonly context: string,
    /** The user agreed beforehand. */
    private readonly yes: boolean,
  ) {}

  /** Undefined when no agent answered, or the run was stopped. */
  async prove(claim: Claim): Promise<Proof | undefined> {
    const outcome = await this.attempt(claim);
    return outcome && { ...outcome, run: this.run.id };
  }

  private async attempt(claim: Claim): Promise<TestOutcome | undefined> {
    const { earlier } = claim;
    const runner = await this.runnerOf(claim);
    if ('status' in runner) return runner;
    let outcome: TestOutcome | undefined;
    for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
      const subject = attempt > 1 ? `${claim.id} attempt ${attempt}` : claim.id;
      // A test that was paid for and never run is not written again.
      const waiting = attempt === 1 && earlier?.isPending ? earlier.test : undefined;
      const test = waiting ?? (await this.write(subject, claim, runner.name, outcome));
      if (!test || 'status' in test) return test;
      outcome = await this.oneAtATime(() => this.tryTest(subject, claim, test));
      if (outcome?.status !== 'not-run' || outcome.isPending) break;
    }
    return outcome;
  }

  /** No agent is paid for a test that could not be run. */
  private async runnerOf({ file }: Claim): Promise<{ name: string } | TestOutcome> {
    if (!file || !languageOf(file)) return { name: ANY_RUNNER };
    const single = await runnerFor(this.run.root, file);
    if (typeof single === 'string') return { status: 'not-run', reason: single };
    const program = single.command[0]!;
    const isMissing = !/[/\\]/.test(program) && !findProgram(program, this.host.env);
    return isMissing ? { status: 'not-run', reason: `${program} is not on PATH.` } : { name: single.runner };
  }

  private async write(
    subject: string,
    { brief }: Claim,
    runner: string,
    last: TestOutcome | undefined,
  ): Promise<WrittenTest | TestOutcome | undefined> {
    const task = fill(template, { runner, subject: brief, earlier: last ? describeAttempt(last) : '' });
    const reply = await this.ask(`prove/write ${subject}`, task);
    if (!reply) return undefined;
    const { file, content, failing, control, cannot } = reply;
    if (!file || !content) return { status: 'not-run', reason: `No test can show it. ${cannot ?? ''}`.trim() };
    return { file: file.replace(/^\.\//, ''), content, failing: failing ?? '', control: control ?? '' };
  }

  private async ask(name: string, task: string): Promise<z.infer<typeof replySchema> | undefined> {
    const { run, context } = this;
    // A later attempt's prompt holds a runner's timings, so a resume finds its answer by the step and not the prompt.
    const done = run.record.steps.find((step) => step.name === name && step.state === 'done');
    const saved = done && replySchema.safeParse((await findInJournal(run.root, done))?.value).data;
    if (saved) return saved;
    const result = await run.step({
      name,
      role: 'analysis',
      context,
      task,
      schema: replySchema,
      timeoutMs: TIMEOUT_MS,
      salt: run.id,
      summarize: ({ file }) => oneLine(file ? `wrote ${file}` : 'no test can show it'),
    });
    return result.kind === 'done' ? result.value : undefined;
  }

  private tryTest(subject: string, claim: Claim, test: WrittenTest): Promise<TestOutcome | undefined> {
    const { run, host } = this;
    const describe = (outcome: TestOutcome): string => `${PROOF_LABELS[outcome.status]} ${describeProof(outcome)}`;
    const work = async (): Promise<TestOutcome> => {
      await clearLeftTest(run.root);
      const flaw = (await whyNotPlaceable(run.root, test.file)) ?? flawInText(test, claim.file);
      if (flaw) return { status: 'not-run', reason: flaw, test };
      this.isDeclined ||= !(await mayRunTest(run.root, host, test, this.yes));
      if (this.isDeclined)
        return { status: 'not-run', reason: 'You have not agreed to run it.', test, isPending: true };
      return withTestLock(run.root, () => this.runTest(claim, test));
    };
    // Such as another process that is editing these files.
    const keepForLater = (error: unknown): TestOutcome => {
      if (error instanceof InputError) return { status: 'not-run', reason: error.message, test, isPending: true };
      throw error;
    };
    return asTestStep(run, subject, host.signal, () => work().catch(keepForLater), describe);
  }

  private async runTest({ file: flagged, base }: Claim, test: WrittenTest): Promise<TestOutcome> {
    const { run, host } = this;
    const untracked = (): Promise<string[]> =>
      gitRecords(run.root, ['ls-files', '-z', '--others', '--exclude-standard']);
    const before = new Set(await untracked());
    const outcome = await runProof(run.root, test, host, { flagged });
    // They could be the user's, so they stay.
    const appeared = (await untracked()).filter((file) => !before.has(file));
    if (appeared.length) run.progress.warn(`${oneLine(appeared.join(', '), 300)} appeared while ${test.file} ran.`);
    if (outcome.status !== 'proved' || !base || !flagged) return outcome;
    return { ...outcome, onBase: await runOnBase(run.root, test, host, { base, flagged }) };
  }
}

function describeAttempt({ reason, test, output }: TestOutcome): string {
  return paragraphs(
    `Your last attempt proved nothing. ${reason} Write the file anew.`,
    test && fence(`your last attempt, ${test.file}`, test.content),
    output && fence('its output', output),
  );
}
