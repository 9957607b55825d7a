import pLimit from 'p-limit';
import { unique } from '../collections';
import type { Source } from '../git/source';
import type { Run } from '../runs/run';
import type { LineRange } from '../text/lines';
import { onBranch, withBranch } from './branches';
import type { Finding, Report } from './finding';
import { Locator } from './locate/locator';
import { Likeness } from './merge/likeness';
import { merge } from './merge/merge';
import { stampsOf } from './stamps';
import { applyChanges, readFindings, updateFindings, type StoredFindings } from './store';
import { track } from './track';
import { bySeverity, type FindingView } from './view';

type BoardChange = (stored: StoredFindings) => Promise<Finding[] | Omit<StoredFindings, 'outlines'>>;
type Amendment = (finding: Finding) => Finding;

/** A run's working view of the store: every finding as it stands in the run's snapshot. */
export class FindingBoard {
  readonly locator: Locator;
  findings: FindingView[] = [];
  private stored: StoredFindings = { findings: [], outlines: new Map() };
  private hasUnsaved = false;
  private readonly inTurn = pLimit(1);

  private constructor(
    readonly run: Run,
    readonly source: Source,
    changed: Map<string, LineRange[]>,
  ) {
    this.locator = new Locator(source, changed);
  }

  static async open(run: Run, source: Source, changed: Map<string, LineRange[]>): Promise<FindingBoard> {
    const board = new FindingBoard(run, source, changed);
    await board.show(await readFindings(run.root));
    return board;
  }

  private get branch(): string | undefined {
    return this.run.record.branch;
  }

  /** Locates and merges what reviewers reported, each of whom was looking at some `files`. */
  async add(
    readings: { reports: Report[]; files: string[] }[],
    { onlyWhenSure = false, isCheckDue = false } = {},
  ): Promise<void> {
    const reports = readings.flatMap((reading) => reading.reports);
    if (!reports.length) return;
    const subjects = new Map(readings.flatMap((reading) => reading.reports.map(({ key }) => [key, reading.files])));
    const anchors = await this.locator.locateAll(
      reports.map(({ claimedFile, claimedLine, quote }) => ({ file: claimedFile, line: claimedLine, quote })),
    );
    await this.commit(async (stored) => {
      const here = new Set(await onBranch(stored.findings, this.source, this.branch));
      const candidates = stored.findings.filter(
        (finding) => here.has(finding) || finding.reports.some(({ key }) => subjects.has(key)),
      );
      const known = await track(candidates, stored.outlines, this.source);
      const joined = merge(
        known,
        reports.map((report, i) => ({ report, anchor: anchors[i]! })),
        new Likeness(undefined, onlyWhenSure),
      );
      const untouched = known.filter(({ id, status }) => status === 'fixed' && !joined.some((one) => one.id === id));
      const merged = [...joined, ...(await this.relapsed(untouched, new Set(subjects.keys())))];
      const placed = await track(merged, new Map([...stored.outlines, ...this.locator.outlines]), this.source);
      const caused = placed.map(({ file, stored: finding }) => {
        const files = unique(finding.reports.flatMap(({ key }) => subjects.get(key) ?? []));
        const causedBy = files.includes(file ?? '')
          ? finding.causedBy
          : unique([...(finding.causedBy ?? []), ...files]);
        return { file, causedBy };
      });
      const stamps = await stampsOf(this.source, caused);
      const changed = merged.map((finding, i) => ({
        ...finding,
        run: finding.run ?? this.run.id,
        session: this.run.record.session,
        causedBy: caused[i]!.causedBy,
        lookedAt: stamps[i],
        isAwaitingCheck: (isCheckDue && !finding.challenge) || undefined,
      }));
      // A report that the journal gave again changes nothing in its finding, but brings it to this branch.
      const brought = candidates.filter((finding) => !here.has(finding));
      return [...brought, ...changed].map((finding) => withBranch(finding, this.branch));
    });
  }

  /** When a fix is undone, the journal answers with the very report that found the fault, which merging passes over. */
  private async relapsed(fixed: FindingView[], reported: Set<string>): Promise<Finding[]> {
    const again = fixed.filter(({ stored }) => stored.reports.some(({ key }) => reported.has(key)));
    const stamps = await stampsOf(
      this.source,
      again.map(({ file, stored }) => ({ file, causedBy: stored.causedBy })),
    );
    return again.flatMap(({ stored }, i) =>
      stored.lookedAt === stamps[i] ? [] : { ...stored, resolution: undefined },
    );
  }

  /** Applies changes by id to the findings as they are stored now, so that a dismissal made meanwhile is kept. */
  async amend(changes: Map<string, Amendment>): Promise<void> {
    if (changes.size)
      await this.commit(async ({ findings }) =>
        findings.flatMap(
          (finding) => changes.get(finding.id)?.(finding.branches ? withBranch(finding, this.branch) : finding) ?? [],
        ),
      );
  }

  /** Replaces the findings with these ids by what `change` makes of them, which may be fewer. */
  async rework(ids: string[], change: (findings: Finding[]) => Finding[]): Promise<void> {
    await this.commit(async ({ findings }) => {
      const before = findings.filter(({ id }) => ids.includes(id));
      const after = change(before);
      const places = after.map(({ anchor, causedBy }) => ({ file: anchor.file, causedBy }));
      const stamps = await stampsOf(this.source, places);
      // One that took in a report from another file now rests on that file too.
      const restamped = after.map((finding, i) =>
        finding.causedBy === before.find(({ id }) => id === finding.id)?.causedBy
          ? finding
          : { ...finding, lookedAt: stamps[i] },
      );
      return { findings: restamped, removed: ids.filter((id) => !after.some((finding) => finding.id === id)) };
    });
  }

  /** The same findings against another state of the files. */
  async trackedTo(source: Source, findings: FindingView[]): Promise<FindingView[]> {
    return (
      await track(
        findings.map(({ stored }) => stored),
        this.stored.outlines,
        source,
      )
    ).sort(bySeverity);
  }

  // One at a time, or a slower commit would show its older state last.
  private commit(change: BoardChange): Promise<void> {
    return this.inTurn(() => this.commitNow(change));
  }

  private async commitNow(change: BoardChange): Promise<void> {
    const changesTo = async (stored: StoredFindings): Promise<StoredFindings> => {
      const changed = await change(stored);
      return { ...(Array.isArray(changed) ? { findings: changed } : changed), outlines: this.locator.outlines };
    };
    let saved: StoredFindings | undefined;
    if (!this.hasUnsaved) await this.run.save(async () => (saved = await updateFindings(this.run.root, changesTo)));
    // On a full disk the findings still reach the user, and a resume stores them from the journal.
    this.hasUnsaved = !saved;
    await this.show(saved ?? applyChanges(this.stored, await changesTo(this.stored)));
  }

  private async show(stored: StoredFindings): Promise<void> {
    this.stored = stored;
    const here = await onBranch(stored.findings, this.source, this.branch);
    this.findings = (await track(here, stored.outlines, this.source)).sort(bySeverity);
  }
}
