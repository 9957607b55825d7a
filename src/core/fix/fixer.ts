import { unique } from '../collections';
import { markStart } from '../edits/edit-start';
import { undoEdits } from '../edits/undo-edits';
import { FindingBoard } from '../findings/board';
import { recheck } from '../findings/recheck';
import { isUnresolved, type FindingView } from '../findings/view';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import { readingContext } from '../runs/project-context';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { agentEditOf, rememberBytes, wasEditedLater } from './batch-edit';
import { editStep } from './edit-step';
import { briefForFixing, describeHistory } from './fix-prompt';
import {
  MAX_ATTEMPTS,
  occasionOf,
  readFix,
  saveFix,
  subjectOf,
  type Attempt,
  type Batch,
  type FixRecord,
} from './record';
import type { Tester } from './tester';

interface Background {
  project: string;
  /** The files that say what is wanted. */
  stating?: Set<string>;
}

/** Fixes batches in the working tree, one after another, and keeps its record true as it goes. */
export class Fixer {
  private saved = Promise.resolve();

  private constructor(
    private readonly run: Run,
    readonly record: FixRecord,
    private readonly tester: Tester,
    private readonly background: Background,
  ) {}

  static async open(run: Run, tester: Tester, background: Background): Promise<Fixer> {
    const fresh = { id: run.id, startedAt: run.record.startedAt, batches: [], edits: [] };
    const earlier = await readFix(run.root, run.id);
    return new Fixer(run, earlier && earlier.decision !== 'undone' ? earlier : fresh, tester, background);
  }

  /** Works through these, and any that an earlier run left unfinished. */
  async fixBatches(batches: Batch[]): Promise<void> {
    this.record.batches.push(...batches);
    await this.save();
    for (const batch of this.record.batches) {
      while (!batch.isFinished && !this.run.reasons.length && !this.haltIfDue(batch)) await this.advance(batch);
    }
  }

  private haltIfDue(batch: Batch): boolean {
    const reason = this.run.halted();
    if (reason)
      this.run.progress.update(`fix/edit ${subjectOf(this.record, batch)}`, {
        state: 'stopped',
        detail: reason,
      });
    return reason !== undefined;
  }

  private async advance(batch: Batch): Promise<void> {
    const { editing } = batch;
    if (editing) await this.closeEditing(batch, 'It was cut off while it edited.', editing.calledAt);
    const board = await this.boardOf((await snapshotWorkingTree(this.run.root)).tree);
    const open = this.openIn(board, batch);
    if (batch.unjudged) await this.judge(batch);
    else if (open.length && batch.attempts.length < MAX_ATTEMPTS) await this.attempt(batch, board, open);
    else batch.isFinished = true;
    await this.save();
  }

  private async attempt(batch: Batch, board: FindingBoard, open: FindingView[]): Promise<void> {
    const { run, record, tester } = this;
    record.baseline = await tester.baseline(record.baseline, board.source.snapshot!);
    if (run.isHalted) return;
    run.phase('fixing');
    const restoreBytes = await rememberBytes(run.root, batch.file);
    const editing: Batch['editing'] = (batch.editing = { ...(await markStart(run.root)), calls: [] });
    await this.save();
    const result = await run.step(
      editStep({
        subject: subjectOf(record, batch),
        project: this.background.project,
        findings: await briefForFixing(open, board.source),
        history: describeHistory(batch.attempts, record.baseline),
        testCommand: tester.command,
        onWritingCall: (call) => {
          Object.assign(editing, { calls: unique([...editing.calls, call]), calledAt: Date.now() });
          void this.save();
        },
      }),
    );
    await this.closeEditing(batch, result.kind === 'done' ? result.value.summary : '');
    if (result.kind === 'failed') await this.undo(batch);
    else if (batch.unjudged) await this.judge(batch);
    else {
      batch.attempts.push({ result: 'no-edit', note: 'The agent edited nothing.', summary: result.value.summary });
      // It has said why, and has learned nothing that would make it say otherwise.
      batch.isFinished = true;
    }
    if (!batch.unjudged) await restoreBytes();
  }

  private async closeEditing(batch: Batch, summary: string, cutOffAt?: number): Promise<void> {
    const edit = await agentEditOf(this.run, batch);
    const isMixed = cutOffAt !== undefined && (await wasEditedLater(this.run.root, edit.files, cutOffAt));
    Object.assign(batch, { editing: undefined, unjudged: edit.files.length ? { edit, summary, isMixed } : undefined });
    // Recorded at once, so that it can be shown and undone however the run ends.
    if (edit.files.length) this.record.edits.push(edit);
    await this.save();
  }

  /** Tests the edit, then has it checked. One that cannot be judged now stays, for a resume to judge. */
  private async judge(batch: Batch): Promise<void> {
    const { run, record } = this;
    const subject = subjectOf(record, batch);
    const { tree } = await snapshotWorkingTree(run.root);
    const trial = await this.tester.trial(record.baseline, subject);
    if (trial.kind === 'cancelled') return;
    if (trial.kind === 'broke')
      return this.reject(batch, { result: 'broke-tests', note: trial.note, output: trial.output });

    run.phase('checking');
    const board = await this.boardOf(tree);
    const open = this.openIn(board, batch);
    const rulings = await this.check(board, open, occasionOf(record, batch));
    if (run.reasons.length) return;
    const left = this.openIn(board, batch);
    const why = left.map(
      ({ id }) => `${id}: ${rulings.find(({ finding }) => finding.id === id)?.reason ?? 'no verdict'}`,
    );
    if (open.length && left.length === open.length) {
      // The check has moved them to code that is about to go.
      await board.amend(
        new Map(
          open.map(({ id, stored: { anchor, persistedIn, lookedAt } }) => [
            id,
            (now) => ({ ...now, anchor, persistedIn, lookedAt }),
          ]),
        ),
      );
      return this.reject(batch, { result: 'not-mended', note: `The check found nothing fixed. ${why.join(' ')}` });
    }
    const note = [
      trial.note,
      left.length > 0 && `${count(left.length, 'finding remains', 'findings remain')}. ${why.join(' ')}`,
    ];
    batch.attempts.push({ result: 'kept', note: note.filter(Boolean).join(' '), summary: batch.unjudged!.summary });
    batch.unjudged = undefined;
    record.baseline = trial.result ? { ...trial.result, snapshot: tree } : record.baseline;
  }

  private async reject(batch: Batch, attempt: Omit<Attempt, 'summary'>): Promise<void> {
    const subject = oneLine(subjectOf(this.record, batch));
    batch.attempts.push({ ...attempt, summary: batch.unjudged!.summary });
    const backup = await this.undo(batch);
    if (backup)
      this.run.progress.note(
        `Undid the edit for ${subject}. ${oneLine(attempt.note, 300)} To get it back: git restore --source ${backup.slice(0, 12)} FILE`,
      );
  }

  /** Returns the snapshot of the files before that, if it could be done. */
  private async undo(batch: Batch): Promise<string | undefined> {
    if (!batch.unjudged) return undefined;
    const { edit, isMixed } = batch.unjudged;
    const undone = isMixed ? undefined : await undoEdits(this.run.root, [edit]);
    batch.unjudged = undefined;
    if (undone?.kind === 'undone') {
      this.record.edits = this.record.edits.filter(({ after }) => after !== edit.after);
      return undone.backup;
    }
    batch.isFinished = true;
    this.run.progress.warn(
      `A failed edit is still in ${(undone ?? edit).files.join(', ')}: it has been edited since, and undoing would lose that.`,
    );
    return undefined;
  }

  /** Has edits judged that were made elsewhere, and keeps them whatever comes of it. */
  async checkOnly(ids: string[], edit: FixRecord['edits'][number]): Promise<void> {
    this.record.batches = [{ file: null, findings: ids, attempts: [], isFinished: true }];
    this.record.edits = edit.files.length ? [edit] : [];
    await this.save();
    if (!edit.files.length) return;
    this.run.phase('checking');
    const board = await this.boardOf(edit.after);
    await this.check(board, this.openIn(board, this.record.batches[0]!));
  }

  private check(board: FindingBoard, findings: FindingView[], suffix?: string): ReturnType<typeof recheck> {
    const { project, stating } = this.background;
    return recheck(board, findings, { workflow: 'fix', context: readingContext(project), suffix, stating });
  }

  private boardOf(tree: string): Promise<FindingBoard> {
    return FindingBoard.open(this.run, snapshotSource(this.run.root, tree), new Map());
  }

  private openIn({ findings }: FindingBoard, batch: Batch): FindingView[] {
    return findings.filter((finding) => batch.findings.includes(finding.id) && isUnresolved(finding));
  }

  private save(): Promise<void> {
    this.saved = this.saved.then(() => this.run.save(() => saveFix(this.run.root, this.record)));
    return this.saved;
  }
}
