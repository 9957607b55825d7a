import { FindingBoard } from '../findings/board';
import { recheck } from '../findings/recheck';
import { isProved, isUnresolved, type FindingView } from '../findings/view';
import { snapshotSource } from '../git/source';
import { hasRunProofs } from '../prove/consent';
import { settleByProofs } from '../prove/settle';
import type { Host } from '../runs/host';
import { readingContext } from '../runs/project-context';
import type { Run } from '../runs/run';

export interface Background {
  project: string;
  /** The files that say what is wanted. */
  stating?: Set<string>;
}

export function boardOf(run: Run, tree: string): Promise<FindingBoard> {
  return FindingBoard.open(run, snapshotSource(run.root, tree), new Map());
}

export function openIn({ findings }: FindingBoard, ids: string[]): FindingView[] {
  return findings.filter((finding) => ids.includes(finding.id) && isUnresolved(finding));
}

/** Why a finding is, or is not, fixed. */
export type Checks = Map<string, { reason: string; output?: string; isByTest?: boolean }>;

/**
 * Finds out which of these findings an edit has fixed: a proved one by its test, and any other by a fresh agent. For a
 * proved one, the caller holds the writer's lock.
 */
export async function checkFixed(
  board: FindingBoard,
  findings: FindingView[],
  { project, stating }: Background,
  host: Host,
  suffix?: string,
): Promise<Checks> {
  const mayRunTests = findings.some(isProved) && (await hasRunProofs(board.run.root, host.env));
  const proved = mayRunTests ? findings.filter(isProved) : [];
  const checks: Checks = new Map();
  for (const [id, { reason, output }] of await settleByProofs(board, proved, host))
    checks.set(id, { reason, output, isByTest: true });
  const rest = findings.filter((finding) => !proved.includes(finding));
  const occasion = { workflow: 'fix', context: readingContext(project), suffix, stating, includesProved: true };
  for (const { finding, reason } of await recheck(board, rest, occasion)) checks.set(finding.id, { reason });
  return checks;
}
