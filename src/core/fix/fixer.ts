import { unique } from '../collections';
import { editWithAgent, stopIfHeadMoved } from '../edits/agent-edit';
import { keepEdits, readAuthorship, type Authorship } from '../edits/authorship';
import { obstacleToCheckout } from '../edits/checkout-obstacles';
import { dropLog } from '../edits/edit-start';
import { applyEdit, EditsRefused, takeOffBranch, undoEdits, type Written } from '../edits/undo-edits';
import type { Writer } from '../edits/writer';
import type { FindingBoard } from '../findings/board';
import { isProved, type FindingView } from '../findings/view';
import type { Edit } from '../git/edit';
import { snapshotWorkingTree } from '../git/snapshot';
import { commandsFor, suiteName, type TestChoice } from '../project-tests/suites';
import { Tester } from '../project-tests/tester';
import type { Host } from '../runs/host';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { boardOf, checkFixed, openIn, type Background } from './check';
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

export interface FixTools {
  host: Host;
  writer: Writer;
  tests: TestChoice | undefined;
}

/** Fixes batches in the working tree, one after another, and keeps its record true as it goes. */
export class Fixer {
  private saved = Promise.resolve(true);
  private readonly tester: Tester;
  private readonly writer: Writer;
  private readonly host: Host;

  private constructor(
    private readonly run: Run,
    readonly record: FixRecord,
    { host, writer, tests }: FixTools,
    private readonly background: Background,
  ) {
    const { baseline } = record;
    record.baselines ??= tests?.command && baseline ? { [tests.command]: baseline } : {};
    this.tester = new Tester(run, host, tests, record.baselines);
    this.writer = writer;
    this.host = host;
  }

  static async open(run: Run, tools: FixTools, background: Background): Promise<Fixer> {
    const fresh = { id: run.id, startedAt: run.record.startedAt, batches: [], edits: [] };
    const earlier = await readFix(run.root, run.id);
    return new Fixer(run, earlier && earlier.decision !== 'undone' ? earlier : fresh, tools, background);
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
    const { run } = this;
    if (await stopIfHeadMoved(this.writer, run)) return;
    if (batch.editing)
      await this.closeEditing(batch, await readAuthorship(run.root, batch.editing), 'It was cut off while it edited.');
    if (batch.unjudged?.isWaiting) await this.applyWaiting(batch);
    const board = await boardOf(run, (await snapshotWorkingTree(run.root)).tree);
    const open = openIn(board, batch.findings);
    if (batch.unjudged) await this.judge(batch);
    else if (open.length && batch.attempts.length < MAX_ATTEMPTS) await this.attempt(batch, board, open);
    else batch.isFinished = true;
    await this.save();
  }

  private async attempt(batch: Batch, board: FindingBoard, open: FindingView[]): Promise<void> {
    const { run, record, tester } = this;
    const files = unique([...(batch.file ? [batch.file] : []), ...(batch.touched ?? [])]);
    await tester.learnBaseline(files, board.source.snapshot!);
    if (run.isHalted) return;
    run.phase('fixing');
    const { suites } = await tester.suitesFor(files);
    const errand = {
      subject: subjectOf(record, batch),
      project: this.background.project,
      findings: await briefForFixing(open, board.source),
      history: describeHistory(
        batch.attempts,
        suites.flatMap((suite) => tester.baselines[suiteName(suite)] ?? []),
      ),
      suites,
    };
    const { result, waiting, ...authorship } = await editWithAgent(this.writer, run, {
      step: (isApart) => editStep({ ...errand, isApart }),
      onStart: (start) => ((batch.editing = start), this.save()),
      obstacle: () => obstacleToCheckout(run.root, files, commandsFor(suites), tester),
    });
    const summary = result.kind === 'done' ? result.value.summary : '';
    if (waiting) {
      record.unapplied = waiting;
      if (result.kind === 'done') batch.unjudged = { edit: waiting, summary, isWaiting: true };
    }
    await this.closeEditing(batch, authorship, summary);
    if (waiting || (run.isHalted && !batch.unjudged)) return;
    if (result.kind === 'failed') await this.undo(batch);
    else if (batch.unjudged) await this.judge(batch);
    else {
      batch.attempts.push({ result: 'no-edit', note: 'The agent edited nothing.', summary });
      // It has said why, and has learned nothing that would make it say otherwise.
      batch.isFinished = true;
    }
  }

  private async closeEditing(batch: Batch, { edit, others, unproven }: Authorship, summary: string): Promise<void> {
    const { run, record } = this;
    const start = batch.editing!;
    const meanwhile = others.files.filter((file) => !unproven.includes(file));
    if (meanwhile.length)
      run.progress.warn(
        `${meanwhile.join(', ')} changed meanwhile, with no sign that the agent did it. Undo leaves that alone.`,
      );
    if (unproven.length)
      run.progress.warn(
        `The agent may have changed ${unproven.join(', ')}. Its part cannot be shown, so that cannot be undone.`,
      );
    await keepEdits(run.root, edit);
    batch.editing = undefined;
    batch.touched = unique([...(batch.touched ?? []), ...edit.files, ...unproven]);
    if (edit.files.length || unproven.length) batch.unjudged = { edit, summary, unproven };
    // Recorded at once, so that it can be shown and undone however the run ends.
    if (edit.files.length) record.edits.push(edit);
    if (await this.save()) await dropLog(run.root, start);
  }

  private async applyWaiting(batch: Batch): Promise<void> {
    const { edit, summary } = batch.unjudged!;
    const written = await unlessRefused(applyEdit(this.writer, edit));
    batch.unjudged = written && { edit: edit.isExact ? edit : written.edit, summary };
    if (!batch.unjudged) return;
    await keepEdits(this.run.root, batch.unjudged.edit);
    this.record.edits.push(batch.unjudged.edit);
    this.record.unapplied = undefined;
    await this.save();
  }

  /** Tests the edit, then has it checked. One that cannot be judged now stays, for a resume to judge. */
  private async judge(batch: Batch): Promise<void> {
    const { run, record } = this;
    const { edit, summary, unproven = [] } = batch.unjudged!;
    const { tree } = await snapshotWorkingTree(run.root);
    const trial = await this.tester.trial(`fix/test ${subjectOf(record, batch)}`, [...edit.files, ...unproven]);
    if (trial.kind === 'cancelled' || (await this.stopIfMoved(batch))) return;
    if (trial.kind === 'broke')
      return this.reject(batch, { result: 'broke-tests', note: trial.note, output: trial.output });

    run.phase('checking');
    const board = await boardOf(run, tree);
    const open = openIn(board, batch.findings);
    const checks = await checkFixed(board, open, this.background, this.host, occasionOf(record, batch));
    if ((await this.stopIfMoved(batch)) || run.reasons.length) return;
    const left = openIn(board, batch.findings);
    const why = left.map(({ id }) => `${id}: ${checks.get(id)?.reason ?? 'no verdict'}`);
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
      return this.reject(batch, {
        result: 'not-mended',
        note: `The check found nothing fixed. ${why.join(' ')}`,
        output: [...checks.values()].flatMap(({ output }) => output ?? []).join('\n\n') || undefined,
      });
    }
    const isGreen = [...checks.values()].some(({ isByTest }) => isByTest) && !left.some(isProved);
    const note = [
      isGreen && 'The test that proved it now passes.',
      trial.note,
      left.length > 0 && `${count(left.length, 'finding remains', 'findings remain')}. ${why.join(' ')}`,
    ];
    batch.attempts.push({ result: 'kept', note: note.filter(Boolean).join(' '), summary });
    batch.unjudged = undefined;
    record.unapplied = undefined;
    for (const [name, result] of Object.entries(trial.results))
      this.tester.baselines[name] = { ...result, snapshot: tree };
  }

  /** After a switch of branch, the edit waits for its own. */
  private async stopIfMoved(batch: Batch): Promise<boolean> {
    const move = await stopIfHeadMoved(this.writer, this.run);
    const { edit } = batch.unjudged!;
    if (move?.isOtherBranch && edit.files.length) {
      await takeOffBranch(this.writer, edit);
      batch.unjudged!.isWaiting = true;
      this.setAside(edit);
    }
    return move !== undefined;
  }

  private async reject(batch: Batch, attempt: Omit<Attempt, 'summary'>): Promise<void> {
    const subject = oneLine(subjectOf(this.record, batch));
    const { summary } = batch.unjudged!;
    const isUndone = await this.undo(batch);
    batch.attempts.push({ ...attempt, summary });
    if (isUndone) this.run.progress.note(`Undid the edit for ${subject}. ${oneLine(attempt.note, 300)}`);
  }

  /** False when any of the batch's edit is still in the files. */
  private async undo(batch: Batch): Promise<boolean> {
    if (!batch.unjudged || (await this.stopIfMoved(batch))) return false;
    const { edit, isMixed, unproven = [] } = batch.unjudged;
    const undone = !isMixed && (await unlessRefused(undoEdits(this.writer, [edit])));
    batch.unjudged = undefined;
    if (undone && edit.files.length) this.setAside(edit);
    const left = undone ? unproven : [...edit.files, ...unproven];
    if (!left.length) return true;
    batch.isFinished = true;
    this.run.progress.warn(`A failed edit is still in ${left.join(', ')}: undoing it could lose edits of yours.`);
    return false;
  }

  private setAside(edit: Edit): void {
    this.record.edits = this.record.edits.filter(({ before, after }) => before !== edit.before || after !== edit.after);
    this.record.unapplied = edit;
  }

  private save(): Promise<boolean> {
    this.saved = this.saved.then(() => this.run.save(() => saveFix(this.run.root, this.record)));
    return this.saved;
  }
}

function unlessRefused(writing: Promise<Written>): Promise<Written | undefined> {
  return writing.catch((error: unknown) => {
    if (error instanceof EditsRefused) return undefined;
    throw error;
  });
}
