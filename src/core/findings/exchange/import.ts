import path from 'node:path';
import { groupBy } from '../../collections';
import { FileError, problemOf, type Problem } from '../../errors';
import { keepTree } from '../../git/refs';
import { snapshotWorkingTree } from '../../git/snapshot';
import { snapshotSource, type Source } from '../../git/source';
import { readText } from '../../store/files';
import { branchOnDisk } from '../../store/git-folder';
import { parseJson } from '../../store/json';
import { relativeTo } from '../../store/paths';
import { packageOf } from '../../store/workflow-folders';
import { withBranch } from '../branches';
import type { Finding } from '../finding';
import { Locator } from '../locate/locator';
import { merge, type Located } from '../merge/merge';
import type { Outlines } from '../outline';
import { applyChanges, readFindings, updateFindings, type StoredFindings } from '../store';
import { track } from '../track';
import { bySeverity, type FindingView } from '../view';
import { readForeignFindings, type ForeignFinding } from './foreign-findings';
import { pathsFromCheckout } from './foreign-root';

export interface Imported {
  /** The findings that hold an imported report. */
  findings: FindingView[];
  reports: number;
  problems: Problem[];
}

interface LocatedEntries {
  entries: (ForeignFinding & Located)[];
  outlines: Outlines;
}

/** Locates and merges other tools' findings like Plumbline's own. The files themselves are only read. */
export async function importFindings(root: string, files: string[]): Promise<Imported> {
  const entries: ForeignFinding[] = [];
  const problems: Problem[] = [];
  for (const file of files) {
    const inside = relativeTo(root, path.resolve(file));
    const shown = inside ?? file;
    try {
      const text = await readText(file);
      if (text === undefined) throw new FileError(shown, 'does not exist');
      const read = readForeignFindings(shown, parseJson(shown, text), inside && packageOf(inside));
      entries.push(...read.entries);
      problems.push(...read.problems);
    } catch (error) {
      problems.push(problemOf(shown, error));
    }
  }
  if (!entries.length) return { findings: [], reports: 0, problems };

  const { tree } = await snapshotWorkingTree(root);
  await keepTree(root, 'snapshots', tree);
  const source = snapshotSource(root, tree);
  // Locating is the slow part, so it is done before the lock is taken.
  const located = await locateNew(await readFindings(root), entries, source);
  const keys = new Set(entries.map(({ report }) => report.key));
  const isTouched = ({ reports }: Finding): boolean => reports.some(({ key }) => keys.has(key));
  const branch = await branchOnDisk(root);
  const stored = await updateFindings(root, async (before) => {
    const { findings, outlines } = applyChanges(before, await mergeInto(before, located, source));
    return { findings: findings.filter(isTouched).map((finding) => withBranch(finding, branch)), outlines };
  });
  const touched = stored.findings.filter(isTouched);
  return {
    findings: (await track(touched, stored.outlines, source)).sort(bySeverity),
    reports: entries.length,
    problems,
  };
}

/** The findings that these entries add to, or change in, what is stored. */
export async function absorb(
  stored: StoredFindings,
  entries: ForeignFinding[],
  source: Source,
): Promise<StoredFindings> {
  return mergeInto(stored, await locateNew(stored, entries, source), source);
}

async function locateNew(stored: StoredFindings, entries: ForeignFinding[], source: Source): Promise<LocatedEntries> {
  const held = new Set(stored.findings.flatMap(({ reports }) => reports.map(({ key }) => key)));
  const fresh = entries.filter(({ report }) => !held.has(report.key));
  const locator = new Locator(source);
  const local = new Map<string, Map<string, string>>();
  // Each list may come from another machine.
  for (const [list, members] of groupBy(fresh, ({ list }) => list))
    local.set(
      list,
      await pathsFromCheckout(
        members.flatMap(({ report }) => report.claimedFile ?? []),
        source,
      ),
    );
  const anchors = await locator.locateAll(
    fresh.map(({ report, base, list, toolLines }) => ({
      file: local.get(list)!.get(report.claimedFile ?? '') ?? report.claimedFile,
      toolLines,
      line: report.claimedLine,
      quote: report.quote,
      base,
    })),
  );
  return { entries: fresh.map((entry, i) => ({ ...entry, anchor: anchors[i]! })), outlines: locator.outlines };
}

async function mergeInto(
  stored: StoredFindings,
  { entries, outlines }: LocatedEntries,
  source: Source,
): Promise<StoredFindings> {
  if (!entries.length) return { findings: [], outlines };
  const merged = merge(await track(stored.findings, stored.outlines, source), entries);
  const closings = new Map(entries.map(({ report, closed }) => [report.key, closed]));
  return { findings: merged.map((finding) => closeIfAllAgree(finding, closings)), outlines };
}

// A file's word closes only what that file brought. It never closes a finding that someone else reported.
function closeIfAllAgree(finding: Finding, closings: Map<string, ForeignFinding['closed']>): Finding {
  const [first, ...rest] = finding.reports.map(({ key }) => closings.get(key));
  if (!first || rest.includes(undefined)) return finding;
  if (first.as === 'fixed') return { ...finding, resolution: { reason: first.reason, codeGone: false } };
  return { ...finding, dismissal: { reason: first.reason, at: new Date().toISOString() } };
}
