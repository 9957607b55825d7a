import pLimit from 'p-limit';
import { readConfigAt } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { FindingBoard } from '../findings/board';
import { withBranch } from '../findings/branches';
import { recheck } from '../findings/recheck';
import { isUnresolved, type FindingView } from '../findings/view';
import { currentBranch } from '../git/history';
import { isInOwnHistory, type Revision } from '../git/revision';
import { snapshotSource, workingSource } from '../git/source';
import type { Host } from '../runs/host';
import { readInput, refuseIfBusy, resumeRun, startRun, type NewRun } from '../runs/lifecycle';
import type { RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { listSessions } from '../store/sessions';
import { capitalize } from '../text/format';
import { aggregate } from './aggregate';
import { ReviewFolder } from './ccw/folder';
import { challenge } from './challenge';
import { deepDive } from './deep-dive';
import { findInParallel, type ReviewerPass } from './find';
import { applyGate } from './gate';
import { concerns, isReportedBy } from './relevance';
import type { ReviewResult } from './result';
import { describeReviewSize, reviewInputSchema, sentFiles, type ReviewInput } from './review-input';
import { createReviewSession } from './review-session';
import { recordReviewed } from './reviewed-files';
import { coverageOf, writeSummary } from './summary';
import { listReviewInput } from './terminal-output';

/** A review that has started always has its session. */
const startedSchema = reviewInputSchema.required({ session: true });
type StartedInput = ReviewInput & Required<Pick<ReviewInput, 'session'>>;

export async function startReview(
  root: string,
  prepared: ReviewInput,
  host: Host,
  options: RunOptions,
): Promise<ReviewResult> {
  const [{ team }] = await Promise.all([
    readConfigAt(root, prepared.revision?.settingsAt),
    refuseIfBusy(root, 'review'),
  ]);
  const { id, folder } = prepared.session ?? (await createReviewSession(root, prepared));
  const input = { ...prepared, session: { id, folder } };
  const start: NewRun = {
    workflow: 'review',
    title: capitalize(input.label),
    session: input.session.id,
    snapshot: input.to,
    revision: input.revision,
    options,
  };
  return carryOut(await startRun(root, host, team, start, input), input);
}

export async function resumeReview(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<ReviewResult> {
  const [input, { sessions }] = await Promise.all([
    readInput(root, record, startedSchema, 'Review again: finished steps are reused.'),
    listSessions(root),
  ]);
  const { team } = await readConfigAt(root, input.revision?.settingsAt);
  // The session may have been archived since.
  const { id, folder } =
    sessions.find((s) => s.folder === input.session.folder) ??
    sessions.find((s) => s.id === record.session) ??
    input.session;
  return carryOut(await resumeRun(root, host, team, record, options), { ...input, session: { id, folder } });
}

function carryOut(run: Run, input: StartedInput): Promise<ReviewResult> {
  return run.guard(() => review(run, input));
}

async function review(run: Run, input: StartedInput): Promise<ReviewResult> {
  const folder = new ReviewFolder(run, input, input.session.folder);
  const board = await FindingBoard.open(
    run,
    snapshotSource(run.root, input.to),
    new Map(input.files.map(({ file, changed }) => [file, changed])),
  );
  const subjects = subjectsOf(board, input);
  const inTurn = pLimit(1);
  const publish = (): Promise<unknown> =>
    run.save(() =>
      inTurn(() =>
        writeSummary(run.root, run.id, {
          size: describeReviewSize(input),
          folder: folder.path,
          findings: idsOf(subjects.all()),
        }),
      ),
    );
  run.progress.note(listReviewInput(input));
  await Promise.all([folder.open(), publish()]);
  for (const warning of input.warnings) run.progress.warn(warning);
  const judging = { workflow: 'review', context: input.judgingContext };

  run.phase('finding');
  const earlier = board.findings.filter(({ id }) => input.recheck.includes(id));
  const rechecked = recheck(board, earlier, judging);
  const showFindings = async (pass: ReviewerPass): Promise<void> => {
    // A reviewer who sees a fault today overrules an agent that calls it resolved.
    await rechecked;
    await board.add([pass], { onlyWhenSure: true, isCheckDue: input.challenge });
    if (pass.reports.length) await publish();
  };
  const [passes] = await Promise.all([findInParallel(board, input, showFindings), rechecked]);
  if (input.challenge) {
    run.phase('challenging');
    await challenge(board, input, subjects.current);
    await publish();
  }
  run.phase('examining');
  await deepDive(board, input, subjects);
  return conclude(board, input, folder, passes, subjects.all());
}

function subjectsOf(board: FindingBoard, input: StartedInput): Record<'all' | 'current', () => FindingView[]> {
  const rechecked = new Set(input.recheck);
  const within = (files: Set<string>) => (): FindingView[] =>
    board.findings.filter((finding) => {
      const { id, status, stored } = finding;
      if (status === 'fixed' && stored.resolution?.run !== board.run.id) return false;
      // A reviewer who finds the same fault in the staged code brings the finding there.
      if (status === 'outdated' && input.unstaged.includes(id)) return false;
      return isReportedBy(finding, input.dimensions) && (concerns(finding, files) || rechecked.has(id));
    });
  return { all: within(new Set(input.files.map(({ file }) => file))), current: within(sentFiles(input)) };
}

function idsOf(findings: FindingView[]): string[] {
  return findings.map(({ id }) => id);
}

async function conclude(
  board: FindingBoard,
  input: StartedInput,
  folder: ReviewFolder,
  passes: ReviewerPass[],
  findings: FindingView[],
): Promise<ReviewResult> {
  const { run } = board;
  const known = new Set(input.known);
  const unresolved = findings.filter(isUnresolved);
  const gate = applyGate(findings, input.failOn);
  if (gate.caveat) run.progress.warn(gate.caveat);
  const summary = {
    size: describeReviewSize(input),
    folder: folder.path,
    gate,
    coverage: coverageOf(input, passes),
    rules: input.rules ?? [],
    comparison: {
      new: idsOf(unresolved.filter(({ id }) => !known.has(id))),
      persisting: idsOf(unresolved.filter(({ id }) => known.has(id))),
      resolved: idsOf(findings.filter(({ status }) => status === 'fixed')),
    },
  };
  const verdict = gate.passed ? 'passed' : 'failed';
  const { revision } = input;
  if (revision && !input.pullRequest) await bringToOwnBranch(board, revision, unresolved);
  const today = revision ? findings : await board.trackedTo(workingSource(run.root), findings);
  const result = {
    ...summary,
    record: run.record,
    input,
    passes,
    findings: today,
    aggregate: aggregate(unresolved),
  };

  await run.save(() => writeSummary(run.root, run.id, { ...summary, findings: idsOf(findings) }));
  await run.save(() => folder.write({ ...result, outcome: run.reasons.length ? 'incomplete' : verdict }));
  if (!run.reasons.length && !input.isPartial) await run.save(() => remember(run.root, input, findings));
  return { ...result, outcome: await run.finish(verdict) };
}

/** What was found in a commit of the user's own branch is a finding of that branch too, if its code is still there. */
async function bringToOwnBranch(board: FindingBoard, revision: Revision, findings: FindingView[]): Promise<void> {
  const { root } = board.run;
  const branch = (await isInOwnHistory(root, revision)) ? await currentBranch(root) : undefined;
  if (!branch) return;
  const remaining = (await board.trackedTo(workingSource(root), findings)).filter(({ status }) => status === 'open');
  await board.amend(new Map(remaining.map(({ id }) => [id, (finding) => withBranch(finding, branch)])));
}

function remember(root: string, input: StartedInput, findings: FindingView[]): Promise<void> {
  const { files, session, branch, dimensions, quick } = input;
  const remaining = findings.filter(({ status }) => status !== 'fixed');
  return recordReviewed(
    root,
    files.map(({ file, before, after }) => {
      const only = new Set([file]);
      const ids = idsOf(remaining.filter((finding) => concerns(finding, only)));
      return { file, before, after, session: session.id, branch, dimensions, quick, findings: ids };
    }),
  );
}
