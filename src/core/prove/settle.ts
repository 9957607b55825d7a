import type { FindingBoard } from '../findings/board';
import type { Anchor, Finding } from '../findings/finding';
import { stampsOf } from '../findings/stamps';
import type { FindingView } from '../findings/view';
import { splitLines } from '../text/lines';
import { runProof, type Surroundings, type TestOutcome } from './run-proof';
import { asTestStep } from './test-step';

/** For a test that once failed, "not reproduced" means fixed. */
function describeRerun({ status, reason, test }: TestOutcome): string {
  if (status === 'not-run') return `Its test could not settle it. ${reason}`;
  return `Its test ${status === 'proved' ? 'still fails' : 'now passes'}: “${test!.failing}”.`;
}

/**
 * Runs the tests of proved findings on today's code, and closes those whose test now passes. The caller holds the
 * writer's lock. A fix may move the code, so a test need not reach the flagged file any longer.
 */
export async function settleByProofs(
  board: FindingBoard,
  findings: FindingView[],
  surroundings: Surroundings,
): Promise<Map<string, TestOutcome>> {
  const { run } = board;
  const outcomes = new Map<string, TestOutcome>();
  for (const finding of findings) {
    const { id, file, location, stored } = finding;
    const runTest = (): Promise<TestOutcome> => runProof(run.root, stored.proof!.test!, surroundings);
    const outcome = await asTestStep(run, id, surroundings.signal, runTest, describeRerun);
    if (!outcome) break;
    const reason = describeRerun(outcome);
    outcomes.set(id, { ...outcome, reason });
    if (outcome.status === 'not-run') continue;
    const codeGone = location === 'changed' || location === 'gone';
    // With this, the next review does not ask an agent what the test has just answered.
    const [lookedAt] = await stampsOf(board.source, [{ file, causedBy: stored.causedBy }]);
    const change: Partial<Finding> =
      outcome.status === 'proved'
        ? { anchor: await anchorToday(board, finding) }
        : { resolution: { reason, codeGone, run: run.id } };
    await board.amend(new Map([[id, (now: Finding) => ({ ...now, ...change, lookedAt })]]));
  }
  return outcomes;
}

/** A finding whose code was edited, and whose test still fails, is open at the lines that took that code's place. */
async function anchorToday({ source, locator }: FindingBoard, finding: FindingView): Promise<Anchor> {
  const { file, line, endLine, location, stored } = finding;
  if (location !== 'changed' || !file || !line) return stored.anchor;
  const lines = splitLines((await source.read([file])).get(file) ?? '');
  const anchor = await locator.locate({ file, line, quote: lines.slice(line - 1, endLine ?? line).join('\n') });
  return anchor.kind === 'located' ? anchor : stored.anchor;
}
