import type { Dimension } from '../config/review-settings';
import { onBranch } from '../findings/branches';
import { needingAnotherLook } from '../findings/recheck';
import { readFindings } from '../findings/store';
import { track } from '../findings/track';
import { bySeverity, isUnresolved, type FindingView } from '../findings/view';
import type { ChangedFile } from '../git/change';
import { workingSource, type Source } from '../git/source';
import { concerns, isReportedBy } from './relevance';
import { readReviewed, type ReviewedFile } from './reviewed-files';

interface Occasion {
  files: ChangedFile[];
  dimensions: Dimension[];
  session?: string;
  /** By default the one that is checked out. */
  branch?: string;
  staged: boolean;
  /** Only some paths were asked for. */
  narrowed: boolean;
  full: boolean;
}

/** What earlier reviews mean for this one. */
export interface EarlierReviews {
  /** By file, the versions that need not be sent again. */
  reviewed: Map<string, ReviewedFile[]>;
  dismissed: FindingView[];
  known: string[];
  recheck: string[];
  /** Findings in code that is not staged, which are no part of a staged review. */
  unstaged: string[];
}

export async function readEarlierReviews(source: Source, occasion: Occasion): Promise<EarlierReviews> {
  const { files, dimensions, session, staged, narrowed, full } = occasion;
  const [stored, entries] = await Promise.all([readFindings(source.root), readReviewed(source.root, session)]);
  const tracked = (await track(await onBranch(stored.findings, source, occasion.branch), stored.outlines, source)).sort(
    bySeverity,
  );

  // Not sending a file again is sound only while the store still holds what was found in it.
  const held = new Set(tracked.flatMap(({ sources }) => sources));
  const isBacked = ({ findings = [] }: ReviewedFile): boolean => findings.every((id) => held.has(id));
  const reviewed = new Map(files.map(({ file }) => [file, entries.get(file)?.filter(isBacked) ?? []]));
  // These stood against the very code that is here now, whatever became of them on another version of it.
  const remaining = new Set(
    files.flatMap(({ file, after }) =>
      reviewed.get(file)!.flatMap((entry) => (entry.after === (after?.blob ?? null) ? (entry.findings ?? []) : [])),
    ),
  );

  const elsewhere = staged ? tracked.filter(({ id, status }) => status === 'outdated' && !remaining.has(id)) : [];
  const today = await track(
    elsewhere.map((finding) => finding.stored),
    stored.outlines,
    workingSource(source.root),
  );
  const unstaged = new Set(today.filter(({ status }) => status === 'open').map(({ id }) => id));
  const own = tracked.filter((finding) => !unstaged.has(finding.id) && isReportedBy(finding, dimensions));

  const names = new Set(files.map(({ file }) => file));
  // Undoing an edit can take its file out of the change, and its findings would then stay outdated for ever.
  const wasUndone = ({ status, stored: finding }: FindingView): boolean =>
    !narrowed && status === 'outdated' && (finding.session === session || !!occasion.branch);
  const relevant = own.filter((finding) =>
    finding.status === 'fixed'
      ? remaining.has(finding.id)
      : isUnresolved(finding) && (concerns(finding, names) || wasUndone(finding)),
  );
  return {
    reviewed: full ? new Map() : reviewed,
    dismissed: tracked.filter(({ status }) => status === 'dismissed'),
    known: own.map(({ id }) => id),
    recheck: (full ? relevant : await needingAnotherLook(source, relevant)).map(({ id }) => id),
    unstaged: [...unstaged],
  };
}
