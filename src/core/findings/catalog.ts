import { unique } from '../collections';
import { InputError, type Problem } from '../errors';
import type { Revision } from '../git/revision';
import { snapshotSource, workingSource, type Source } from '../git/source';
import { isArchived } from '../store/workflow-folders';
import { onBranch } from './branches';
import { findReviewFiles, type ReviewFile } from './exchange/ccw-review-files';
import { absorb } from './exchange/import';
import { applyChanges, readFindings, updateFindings, type StoredFindings } from './store';
import { track } from './track';
import { bySeverity, deviationOf, isUnresolved, type FindingView } from './view';

export interface Catalog {
  findings: FindingView[];
  outlines: StoredFindings['outlines'];
  /** The result files that other tools left in `.workflow` folders. */
  reviewFiles: ReviewFile[];
  problems: Problem[];
}

/** Every finding of this branch as it stands in `source`: the stored ones, and other tools'. Writes no file. */
export async function loadCatalog(source: Source, folders?: string[]): Promise<Catalog> {
  const [stored, { reviewFiles, problems }] = await Promise.all([
    readFindings(source.root),
    findReviewFiles(source.root, folders),
  ]);
  const all = applyChanges(stored, await absorbDiscovered(stored, reviewFiles, source));
  return {
    findings: (await track(await onBranch(all.findings, source), all.outlines, source)).sort(bySeverity),
    outlines: all.outlines,
    reviewFiles,
    problems,
  };
}

function absorbDiscovered(stored: StoredFindings, files: ReviewFile[], source: Source): Promise<StoredFindings> {
  return absorb(
    stored,
    files.filter(({ file }) => !isArchived(file)).flatMap(({ entries }) => entries),
    source,
  );
}

/** Dismisses findings, or with `undefined` reopens them, and returns their ids. One that was only discovered becomes stored. */
export async function setDismissal(source: Source, ids: string[], reason: string | undefined): Promise<string[]> {
  let changed: string[] = [];
  const { reviewFiles } = await findReviewFiles(source.root);
  await updateFindings(source.root, async (stored) => {
    const all = applyChanges(stored, await absorbDiscovered(stored, reviewFiles, source));
    const byId = new Map(all.findings.map((finding) => [finding.id, finding]));
    const findings = ids.map((id) => {
      const finding = byId.get(id) ?? all.findings.find(({ reports }) => reports.some((report) => report.id === id));
      if (!finding) throw new InputError(`There is no finding "${id}". "plumbline findings --all" lists them.`);
      if (reason?.trim() === '' && deviationOf(finding)?.level === 'must-fix')
        throw new InputError(
          `${finding.id} is a must-fix, which is waived only with a reason. Give one with --reason.`,
        );
      if (reason !== undefined) return { ...finding, dismissal: { reason, at: new Date().toISOString() } };
      if (finding.dismissal) return { ...finding, dismissal: undefined };
      // Reopening what an agent closed: the user's word stands, and it is not challenged again.
      const overruled = { verdict: 'unchecked', reason: 'It was refuted, and then reopened by hand.' } as const;
      return {
        ...finding,
        resolution: undefined,
        challenge: finding.challenge?.verdict === 'refuted' ? overruled : finding.challenge,
      };
    });
    changed = findings.map(({ id }) => id);
    return { findings, outlines: all.outlines };
  });
  return changed;
}

/** By their own ids, or those of their reports. */
export function namedAmong(findings: FindingView[], ids: string[]): FindingView[] {
  return unique(
    ids.map((id) => {
      const finding = findings.find((each) => each.id === id) ?? findings.find(({ sources }) => sources.includes(id));
      if (!finding) throw new InputError(`There is no finding "${id}". "plumbline findings" lists them.`);
      return finding;
    }),
  );
}

/** Those that `choose` picks of today's findings. Any that another tool left is taken into the store, so that it can change. */
export async function takeUpFindings(
  root: string,
  choose: (all: FindingView[]) => FindingView[],
): Promise<FindingView[]> {
  const { findings, outlines } = await loadCatalog(workingSource(root));
  const chosen = choose(findings);
  await updateFindings(root, (held) => ({
    findings: chosen.flatMap(({ id, stored }) => (held.findings.some((each) => each.id === id) ? [] : stored)),
    outlines,
  }));
  return chosen;
}

export function requireOpen(findings: FindingView[]): FindingView[] {
  const closed = findings.find((finding) => !isUnresolved(finding));
  if (closed) throw new InputError(`${closed.id} is ${closed.status}. Reopen it first.`);
  return findings;
}

export async function todaysFindings(root: string, ids: string[]): Promise<FindingView[]> {
  return (await loadCatalog(workingSource(root))).findings.filter(({ id }) => ids.includes(id));
}

/** Those of a commit or a pull request, at their lines in that version. */
export async function findingsOfRevision(root: string, revision: Revision): Promise<FindingView[]> {
  const [{ findings, outlines }, source] = [await readFindings(root), snapshotSource(root, revision.to)];
  return (await track(await onBranch(findings, source, revision.key), outlines, source)).map((finding) => ({
    ...finding,
    revision,
  }));
}
