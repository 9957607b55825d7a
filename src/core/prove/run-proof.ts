import { readConfig } from '../config/config';
import type { Proof, WrittenTest } from '../findings/finding';
import { listTree } from '../git/objects';
import { addWorktrees, removeWorktrees } from '../git/worktrees';
import { runOneFile } from '../project-tests/run-one-file';
import { runnerFor } from '../project-tests/runners';
import { typedCommand } from '../project-tests/single-run';
import type { Host } from '../runs/host';
import { judgeRun } from './judge-test';
import { TestNotPlaced, withTestInPlace } from './test-file';

const DEFAULT_SECONDS = 120;

export type TestOutcome = Omit<Proof, 'run'>;
export type Surroundings = Pick<Host, 'env' | 'signal'>;

interface Manner {
  /** The file that the test must reach. */
  flagged?: string;
  /** Another checkout to run it in. */
  folder?: string;
  isOnce?: boolean;
}

/** Runs an agent's test alone and twice. The caller holds the writer's lock. */
export async function runProof(
  root: string,
  test: WrittenTest,
  { env, signal }: Surroundings,
  { flagged, folder = root, isOnce }: Manner = {},
): Promise<TestOutcome> {
  const seconds = (await readConfig(root)).fix.testSeconds ?? DEFAULT_SECONDS;
  const runAt = async (file: string): Promise<TestOutcome> => {
    const single = await runnerFor(folder, file, [test.failing, test.control]);
    if (typeof single === 'string') return { status: 'not-run', reason: single, test };
    const hidden = file === test.file ? undefined : test.file;
    const once = async (watched?: string): Promise<TestOutcome> => {
      const run = await runOneFile(folder, single, { test: file, watched, hidden, seconds, env, signal });
      return { ...judgeRun(run, { ...test, file }, watched), test, command: typedCommand(single), output: run.output };
    };
    const first = await once(flagged);
    if (first.status === 'not-run' || isOnce) return first;
    const second = await once();
    if (first.status === second.status || second.isPending) return second;
    return { ...second, status: 'not-run', reason: 'The test is flaky: two runs gave different results.' };
  };
  return withTestInPlace(root, folder, test, runAt).catch((error: unknown) => {
    if (error instanceof TestNotPlaced) return { status: 'not-run', reason: error.message, test };
    throw error;
  });
}

/**
 * What the test did before the change. Undefined where it cannot run there, as when an installed package leads back to
 * the working tree, so that the base's own file is never reached.
 */
export async function runOnBase(
  root: string,
  test: WrittenTest,
  surroundings: Surroundings,
  { base, flagged }: { base: string; flagged: string },
): Promise<Proof['onBase']> {
  if (!(await listTree(root, base, [flagged])).has(flagged)) return undefined;
  try {
    await removeWorktrees(root);
    const [folder] = await addWorktrees(root, base, ['base']);
    const { status } = await runProof(root, test, surroundings, { flagged, folder, isOnce: true });
    return ({ proved: 'fails', 'not-reproduced': 'passes', 'not-run': undefined } as const)[status];
  } catch {
    // The proof holds without it.
    return undefined;
  } finally {
    await removeWorktrees(root).catch(() => undefined);
  }
}
