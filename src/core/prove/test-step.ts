import type { Run } from '../runs/run';
import { oneLine } from '../text/plain';
import type { TestOutcome } from './run-proof';

/** Shows a test's run as a step. One that was cancelled leaves the run incomplete, and gives no outcome. */
export async function asTestStep(
  run: Run,
  id: string,
  signal: AbortSignal,
  work: () => Promise<TestOutcome>,
  describe: (outcome: TestOutcome) => string,
): Promise<TestOutcome | undefined> {
  const [step, started] = [`prove/run ${id}`, new Date()];
  run.progress.update(step, { state: 'running', startedAt: started.toISOString(), detail: undefined });
  const outcome = await work();
  if (signal.aborted) {
    run.progress.update(step, { state: 'stopped', detail: 'Cancelled.' });
    return undefined;
  }
  const durationMs = Date.now() - started.getTime();
  run.progress.update(step, { state: 'done', durationMs, detail: oneLine(describe(outcome)) });
  return outcome;
}
