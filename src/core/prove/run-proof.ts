import { readConfig } from '../config/config';
import { workspaceLink } from '../edits/checkout-obstacles';
import type { FindingBoard } from '../findings/board';
import type { Proof } from '../findings/finding';
import type { FindingView } from '../findings/view';
import { listTree } from '../git/objects';
import { addWorktrees, removeWorktrees } from '../git/worktrees';
import { runOneFile } from '../project-tests/run-one-file';
import { runnerFor } from '../project-tests/runners';
import { suiteName } from '../project-tests/suites';
import type { Host } from '../runs/host';
import { judgeRun } from './judge-test';
import { TestNotPlaced, withTestInPlace, type WrittenTest } from './test-file';

const DEFAULT_SECONDS = 120;

export type TestOutcome = Omit<Proof, 'run'>;
export type Surroundings = Pick<Host, 'env' | 'signal'>;

/** Runs an agent's test alone and twice, in the working tree or another checkout. The caller holds the writer's lock. */
export async function runProof(
  root: string,
  test: WrittenTest,
  flagged: string | undefined,
  { env, signal }: Surroundings,
  { folder = root, times = 2 } = {},
): Promise<TestOutcome> {
  const single = await runnerFor(folder, test.file, [test.failing, test.control], test.content);
  if (typeof single === 'string') return { status: 'not-run', reason: single, test };
  const command = suiteName({
    folder: single.folder,
    command: single.command.map((word) => (/^[\w./=@:-]+$/.test(word) ? word : `'${word}'`)).join(' '),
  });
  const seconds = (await readConfig(root)).fix.testSeconds ?? DEFAULT_SECONDS;
  const once = async (): Promise<TestOutcome> => {
    const run = await runOneFile(folder, single, { test: test.file, watched: flagged, seconds, env, signal });
    return { ...judgeRun(run, test, flagged), test, command, output: run.output };
  };
  try {
    return await withTestInPlace(root, folder, test, async () => {
      const first = await once();
      const second = first.status === 'not-run' || times === 1 ? first : await once();
      return first.status === second.status
        ? first
        : { ...second, status: 'not-run', reason: 'The test is flaky: two runs gave different results.' };
    });
  } catch (error) {
    if (error instanceof TestNotPlaced) return { status: 'not-run', reason: error.message, test };
    throw error;
  }
}

/** Undefined where the test cannot be shown to run on the base's own code. */
export async function runOnBase(
  root: string,
  base: string,
  test: WrittenTest,
  flagged: string | undefined,
  surroundings: Surroundings,
): Promise<Proof['onBase']> {
  if (!flagged || !(await listTree(root, base, [flagged])).has(flagged)) return undefined;
  try {
    await removeWorktrees(root);
    const [folder] = await addWorktrees(root, base, ['base']);
    const { status, command } = await runProof(root, test, flagged, surroundings, { folder, times: 1 });
    // Vitest does not show what it loaded, and a package's name may lead back to the working tree.
    const mayHaveLeft = command?.includes('vitest') && (await workspaceLink(root));
    return status === 'not-run' || mayHaveLeft ? undefined : status === 'proved' ? 'fails' : 'passes';
  } catch {
    return undefined;
  } finally {
    await removeWorktrees(root).catch(() => undefined);
  }
}

/** Runs the tests of proved findings on today's code, and closes those whose test now passes. */
export async function settleByProofs(
  board: FindingBoard,
  findings: FindingView[],
  surroundings: Surroundings,
): Promise<Map<string, TestOutcome>> {
  const { run } = board;
  const outcomes = new Map<string, TestOutcome>();
  for (const { id, file, location, stored } of findings) {
    if (run.isHalted) break;
    const step = `prove/run ${id}`;
    const started = Date.now();
    run.progress.update(step, { state: 'running', detail: stored.proof!.command });
    const outcome = await runProof(
      run.root,
      stored.proof!.test!,
      location === 'gone' ? undefined : (file ?? undefined),
      surroundings,
    );
    const isFixed = outcome.status === 'not-reproduced';
    const reason = isFixed ? `Its test now passes: “${outcome.test!.failing}”.` : outcome.reason;
    run.progress.update(step, {
      state: run.isHalted ? 'stopped' : 'done',
      detail: reason,
      durationMs: Date.now() - started,
    });
    outcomes.set(id, outcome);
    const resolution = { reason, codeGone: location === 'changed' || location === 'gone', run: run.id };
    if (isFixed) await board.amend(new Map([[id, (finding) => ({ ...finding, resolution })]]));
  }
  return outcomes;
}
