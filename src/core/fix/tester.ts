import { compareTests } from '../project-tests/failing-tests';
import { runTests, type TestCommand, type TestResult } from '../project-tests/run-tests';
import type { Host } from '../runs/host';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import type { FixRecord } from './record';

const MAX_NAMED = 5;

type Baseline = FixRecord['baseline'];
type Trial =
  | { kind: 'cancelled' }
  | { kind: 'broke'; note: string; output: string }
  | { kind: 'fine'; note: string; result?: TestResult };

/** Runs the project's tests around each edit, and says what the edit did to them. */
export class Tester {
  constructor(
    private readonly run: Run,
    private readonly host: Host,
    private tests: TestCommand | undefined,
  ) {}

  get command(): string | undefined {
    return this.tests?.command;
  }

  /** How the tests stand before an edit. Tests that cannot be run at all are given up, with a warning. */
  async baseline(known: Baseline, snapshot: string): Promise<Baseline> {
    if (!this.tests) {
      this.run.progress.warn(
        'The edits were not tested. To name a test command, use --test, or fix.test in plumbline.yml.',
      );
      return undefined;
    }
    if (known?.snapshot === snapshot) return known;
    this.run.phase('testing');
    this.run.progress.note(`Running ${this.tests.command}, to learn what fails before any edit.`);
    const result = await runTests(this.run.root, this.tests, this.host);
    if (result.kind === 'passed' || result.kind === 'failed') return { ...result, snapshot };
    if (result.kind === 'cancelled') return undefined;
    const why =
      result.kind === 'timeout' ? `takes over ${this.tests.seconds} s` : `could not be started (${result.output})`;
    this.run.progress.warn(`${this.tests.command} ${why}, before any edit.`);
    this.tests = undefined;
    return this.baseline(undefined, snapshot);
  }

  async trial(baseline: Baseline, subject: string): Promise<Trial> {
    const { tests: plan, run } = this;
    if (!plan || !baseline) return { kind: 'fine', note: 'Not tested.' };
    const [name, started] = [`fix/test ${subject}`, new Date()];
    run.phase('testing');
    run.progress.update(name, { state: 'running', startedAt: started.toISOString(), detail: plan.command });
    const result = await runTests(run.root, plan, this.host);
    if (result.kind === 'cancelled') {
      run.progress.update(name, { state: 'stopped', detail: 'Cancelled.' });
      return { kind: 'cancelled' };
    }
    const compared = compareTests(baseline, result);
    const note =
      result.kind === 'timeout'
        ? `The tests took over ${plan.seconds} s.`
        : compared.kind === 'passed'
          ? 'The tests pass.'
          : compared.kind === 'unclear'
            ? 'The tests fail, as they did before, and their output does not say which.'
            : compared.kind === 'as-before'
              ? `No test broke. ${count(compared.tests.length, 'test')} failed before too: ${namesOf(compared.tests)}.`
              : `The edit broke ${compared.tests.length ? namesOf(compared.tests) : 'the tests'}.`;
    run.progress.update(name, { state: 'done', durationMs: Date.now() - started.getTime(), detail: note });
    if (compared.kind === 'unclear') run.progress.warn(`${note} A failure that an edit caused could hide there.`);
    return compared.kind === 'broke' ? { kind: 'broke', note, output: result.output } : { kind: 'fine', note, result };
  }
}

function namesOf(tests: string[]): string {
  const named = tests.slice(0, MAX_NAMED).map((name) => `“${name}”`);
  return named.join(', ') + (tests.length > MAX_NAMED ? ` and ${tests.length - MAX_NAMED} more` : '');
}
