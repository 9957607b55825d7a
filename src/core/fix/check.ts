import { FindingBoard } from '../findings/board';
import { recheck } from '../findings/recheck';
import { isUnresolved, type FindingView } from '../findings/view';
import { snapshotSource } from '../git/source';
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

/** Has a fresh agent say which of these findings an edit has fixed. */
export function checkFixed(
  board: FindingBoard,
  findings: FindingView[],
  { project, stating }: Background,
  suffix?: string,
): ReturnType<typeof recheck> {
  return recheck(board, findings, { workflow: 'fix', context: readingContext(project), suffix, stating });
}
