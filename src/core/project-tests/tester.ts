import * as z from 'zod';
import type { Host } from '../runs/host';
import type { Run } from '../runs/run';
import { CONFIG_FILE } from '../store/paths';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { isAllowed } from './allowed-commands';
import { compareTests, type TestComparison } from './failing-tests';
import { languageOf } from './languages';
import { runTests, testResultSchema, type TestResult } from './run-tests';
import { suiteName, suitesFor, type Suite, type SuitesFound, type TestChoice } from './suites';

const MAX_NAMED = 5;
const NAME_ONE = `To name a test command, set fix.test in ${CONFIG_FILE}.`;

/** How each suite stood before an edit, by its name, and on which snapshot. */
export const baselinesSchema = z.record(z.string(), testResultSchema.extend({ snapshot: z.string() }));
export type Baselines = z.infer<typeof baselinesSchema>;

export type Trial =
  | { kind: 'cancelled' }
  | { kind: 'broke'; note: string; output: string }
  | { kind: 'fine'; note: string; results: Record<string, TestResult> };

const canRun = (result?: TestResult): boolean => result?.kind !== 'unstartable' && result?.kind !== 'timeout';

/** Runs the project's tests around an edit, and says what the edit did to them. */
export class Tester {
  constructor(
    private readonly run: Run,
    private readonly host: Host,
    private readonly choice: TestChoice | undefined,
    /** Filled in as suites are run. The workflow saves it. */
    readonly baselines: Baselines,
    /** Without a list, any suite may run. */
    private readonly commands?: string[],
  ) {}

  async suitesFor(files: string[]): Promise<SuitesFound> {
    const { suites, untested } = await suitesFor(this.run.root, this.choice, files);
    return { suites: suites.filter((suite) => !this.commands || isAllowed(suite, this.commands)), untested };
  }

  /** Learns what fails before these files are edited. A suite that cannot be run at all is given up. */
  async learnBaseline(files: string[], snapshot: string): Promise<void> {
    for (const suite of (await this.suitesFor(files)).suites) {
      const name = suiteName(suite);
      const known = this.baselines[name];
      if (this.run.isHalted || known?.snapshot === snapshot || known?.kind === 'timeout') continue;
      this.run.phase('testing');
      this.run.progress.note(`Running ${name}, to learn what fails before any edit.`);
      const result = await this.runSuite(suite);
      if (result.kind === 'cancelled') return;
      this.baselines[name] = { ...result, snapshot };
      const why =
        result.kind === 'timeout'
          ? `takes over ${this.choice!.seconds} s`
          : `could not be started (${oneLine(result.output.slice(-300))})`;
      if (!canRun(result)) this.run.progress.warn(`${name} ${why}, before any edit.`);
    }
  }

  /** Whether the tests of these files give in another checkout what they gave in the working tree. */
  async runsAlikeIn(folder: string, files: string[]): Promise<boolean> {
    const { suites } = await this.suitesFor(files);
    for (const suite of suites) {
      const here = this.baselines[suiteName(suite)];
      if (!here || !canRun(here)) return false;
      const there = await this.runSuite(suite, folder);
      if (there.kind !== here.kind || ['broke', 'unclear'].includes(compareTests(here, there).kind)) return false;
    }
    return suites.length > 0;
  }

  /** Tests an edit to these files, as a step of the run. */
  async trial(step: string, files: string[]): Promise<Trial> {
    const { run, baselines } = this;
    const found = await this.suitesFor(files);
    const suites = found.suites.filter((suite) => canRun(baselines[suiteName(suite)]));
    if (!suites.length) {
      const refused = (await suitesFor(run.root, this.choice, files)).suites.length > found.suites.length;
      run.progress.warn(
        `The edits were not tested${refused ? ': their test command is not among the allowed ones.' : `. ${NAME_ONE}`}`,
      );
      return { kind: 'fine', note: 'Not tested.', results: {} };
    }
    const started = new Date();
    const notes = new Map<string, string>();
    const outputs: string[] = [];
    const results: Record<string, TestResult> = {};
    run.phase('testing');
    for (const suite of suites) {
      const name = suiteName(suite);
      run.progress.update(step, { state: 'running', startedAt: started.toISOString(), detail: name });
      const result = (results[name] = await this.runSuite(suite));
      if (result.kind === 'cancelled') {
        run.progress.update(step, { state: 'stopped', detail: 'Cancelled.' });
        return { kind: 'cancelled' };
      }
      const { note, isBroken } = this.judge(name, result);
      notes.set(name, note);
      if (isBroken) outputs.push(result.output);
    }
    const untested = await this.untestedAmong(files, results);
    if (untested.length) run.progress.warn(`No test that ran covers ${namesOf(untested, String)}. ${NAME_ONE}`);
    const isWhole = suites.length === 1 && !untested.length;
    const note = [
      ...(untested.length ? [`Not tested: ${namesOf(untested, String)}.`] : []),
      ...[...notes].map(([name, text]) => (isWhole ? text : `${name}: ${text}`)),
    ].join(' ');
    run.progress.update(step, { state: 'done', durationMs: Date.now() - started.getTime(), detail: note });
    return outputs.length ? { kind: 'broke', note, output: outputs.join('\n\n') } : { kind: 'fine', note, results };
  }

  private judge(name: string, result: TestResult): { note: string; isBroken: boolean } {
    const before = this.baselines[name];
    const hadTests = before?.kind === 'passed' || before?.kind === 'failed';
    if (result.kind === 'timeout') return { note: `The tests took over ${this.choice!.seconds} s.`, isBroken: true };
    if (result.kind === 'empty')
      return { note: hadTests ? 'No test runs any longer.' : 'No test ran.', isBroken: hadTests };
    if (result.kind === 'unstartable' && !before) return { note: 'The tests could not be started.', isBroken: false };
    if (result.kind === 'failed' && !before)
      return {
        note: 'The tests fail. They were not run before the edit, which reached further than expected.',
        isBroken: true,
      };
    const compared = compareTests(before ?? result, result);
    const note = describeComparison(compared);
    if (compared.kind === 'unclear') this.run.progress.warn(`${note} A failure that an edit caused could hide there.`);
    return { note, isBroken: compared.kind === 'broke' };
  }

  /** The files of code for which no test in their language ran. */
  private async untestedAmong(files: string[], results: Record<string, TestResult>): Promise<string[]> {
    const hasRun = (suite: Suite): boolean =>
      ['passed', 'failed', 'timeout'].includes(results[suiteName(suite)]?.kind ?? '');
    const untested: string[] = [];
    for (const file of files.filter(languageOf)) {
      const found = await this.suitesFor([file]);
      if (found.untested.length || !found.suites.some(hasRun)) untested.push(file);
    }
    return untested;
  }

  private runSuite(suite: Suite, root = this.run.root): Promise<TestResult> {
    return runTests(root, suite, this.choice!.seconds, this.host);
  }
}

function describeComparison(compared: TestComparison): string {
  switch (compared.kind) {
    case 'passed':
      return 'The tests pass.';
    case 'unclear':
      return 'The tests fail, as they did before, and their output does not say which.';
    case 'as-before':
      return `No test broke. ${count(compared.tests.length, 'test')} failed before too: ${namesOf(compared.tests)}.`;
    case 'broke':
      return `The edit broke ${compared.tests.length ? namesOf(compared.tests) : 'the tests'}.`;
  }
}

function namesOf(names: string[], show = (name: string): string => `“${name}”`): string {
  const named = names.slice(0, MAX_NAMED).map((name) => show(name));
  return named.join(', ') + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '');
}
