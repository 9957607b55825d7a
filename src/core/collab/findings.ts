import { FindingBoard } from '../findings/board';
import type { Report } from '../findings/finding';
import { snapshotSource } from '../git/source';
import type { Run } from '../runs/run';
import { digest } from '../text/digest';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import type { Analysis, Conflict } from './analysis';
import { describeClash } from './labels';

/** Makes a finding of each conflict that has a checked line. */
export async function reportConflicts(run: Run, { conflicts, title }: Analysis): Promise<void> {
  const placed = conflicts.filter(({ place }) => place?.text);
  if (!placed.length) return;
  const board = await FindingBoard.open(run, snapshotSource(run.root, run.record.snapshot), new Map());
  await board.add(placed.map((conflict) => ({ reports: [reportOf(conflict, title)], files: [conflict.place!.file] })));
}

function reportOf(conflict: Conflict, title: string): Report {
  const { domains, resource, accounts, place } = conflict;
  const reviewer = digest('collab', title);
  const key = digest(reviewer, ...domains.toSorted(), resource, place!.file, place!.text!);
  return {
    id: `con-${key.slice(0, 6)}`,
    key,
    reviewer,
    origin: 'collab',
    dimension: 'cross-domain',
    title: oneLine(`Conflict${resource && ` over ${resource}`} between ${domains.join(' and ')}`),
    // It is about code that is yet to be written, so it must not fail the review of today's.
    severity: 'medium',
    category: 'conflict',
    description: paragraphs(...accounts.map(({ description }) => description)) || describeClash(conflict),
    recommendation: accounts.find(({ suggestion }) => suggestion)?.suggestion ?? '',
    impact: `It must be settled for: ${title}`,
    quote: place!.text!,
    claimedFile: place!.file,
    claimedLine: place!.line,
  };
}
