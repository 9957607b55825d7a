import { readConfig } from '../config';
import { Board } from '../findings/board';
import { challenge } from '../findings/challenge';
import { recheck } from '../findings/recheck';
import { isUnresolved, type FindingView } from '../findings/view';
import { snapshotSource, workingSource } from '../git/source';
import type { Host } from '../runs/host';
import { pruneRuns, refuseIfBusy, readInput, resumeRun, startRun } from '../runs/lifecycle';
import type { RunOptions, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { listSessions } from '../store/sessions';
import { capitalize } from '../text/format';
import { aggregate } from './aggregate';
import { ReviewFolder } from './ccw/folder';
import { deepDive } from './deep-dive';
import { findInParallel, type Reading } from './find';
import { applyGate } from './gate';
import { createHome } from './home';
import { describePlan, planSchema, sentFiles, type ReviewPlan } from './plan';
import { concerns, isReportedBy, WORKFLOW } from './relevance';
import type { ReviewResult } from './result';
import { recordReviewed } from './reviewed';
import { coverageOf, writeSummary } from './summary';

/** A review that has started always has its session. */
const startedSchema = planSchema.required({ session: true });
type Plan = ReviewPlan & Required<Pick<ReviewPlan, 'session'>>;

export async function startReview(
  root: string,
  planned: ReviewPlan,
  host: Host,
  options: RunOptions,
): Promise<ReviewResult> {
  const [{ team }] = await Promise.all([readConfig(root), refuseIfBusy(root, WORKFLOW)]);
  const { id, folder } = planned.session ?? (await createHome(root, planned));
  const plan = { ...planned, session: { id, folder } };
  const start = {
    workflow: WORKFLOW,
    title: capitalize(plan.label),
    session: plan.session.id,
    snapshot: plan.to,
    options,
  };
  return carryOut(await startRun(root, host, team, start, plan), plan);
}

export async function resumeReview(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<ReviewResult> {
  const [{ team }, plan, { sessions }] = await Promise.all([
    readConfig(root),
    readInput(root, record, startedSchema, 'Review again: finished steps are reused.'),
    listSessions(root),
  ]);
  // The session may have been archived since.
  const { id, folder } =
    sessions.find((s) => s.folder === plan.session.folder) ??
    sessions.find((s) => s.id === record.session) ??
    plan.session;
  return carryOut(await resumeRun(root, host, team, record, options), { ...plan, session: { id, folder } });
}

function carryOut(run: Run, plan: Plan): Promise<ReviewResult> {
  return run.guard(() => review(run, plan));
}

async function review(run: Run, plan: Plan): Promise<ReviewResult> {
  const folder = new ReviewFolder(run, plan, plan.session.folder);
  const board = await Board.open(
    run,
    snapshotSource(run.root, plan.to),
    new Map(plan.files.map(({ file, changed }) => [file, changed])),
  );
  const subjects = subjectsOf(board, plan);
  const publish = (): Promise<void> =>
    run.save(() =>
      writeSummary(run.root, run.id, {
        size: describePlan(plan),
        folder: folder.path,
        findings: idsOf(subjects.all()),
      }),
    );
  await Promise.all([folder.open(), publish()]);
  for (const warning of plan.warnings) run.progress.warn(warning);
  const judging = { workflow: WORKFLOW, context: plan.judgingContext };

  run.phase('finding');
  const earlier = board.findings.filter(({ id }) => plan.recheck.includes(id));
  const [readings] = await Promise.all([findInParallel(run, plan), recheck(board, earlier, judging)]);
  await board.add(readings);
  await publish();

  if (plan.challenge) {
    run.phase('challenging');
    await challenge(board, subjects.current(), { ...judging, secondOpinion: plan.secondOpinion });
  }
  run.phase('examining');
  await deepDive(board, plan, subjects);
  return conclude(board, plan, folder, readings, subjects.all());
}

function subjectsOf(board: Board, plan: Plan): Record<'all' | 'current', () => FindingView[]> {
  const rechecked = new Set(plan.recheck);
  const within = (files: Set<string>) => (): FindingView[] =>
    board.findings.filter((finding) => {
      const { id, status, stored } = finding;
      if (status === 'fixed' && stored.resolution?.run !== board.run.id) return false;
      // A reviewer who finds the same fault in the staged code brings the finding there.
      if (status === 'outdated' && plan.unstaged.includes(id)) return false;
      return isReportedBy(finding, plan.dimensions) && (concerns(finding, files) || rechecked.has(id));
    });
  return { all: within(new Set(plan.files.map(({ file }) => file))), current: within(sentFiles(plan)) };
}

function idsOf(findings: FindingView[]): string[] {
  return findings.map(({ id }) => id);
}

async function conclude(
  board: Board,
  plan: Plan,
  folder: ReviewFolder,
  readings: Reading[],
  findings: FindingView[],
): Promise<ReviewResult> {
  const { run } = board;
  const known = new Set(plan.known);
  const unresolved = findings.filter(isUnresolved);
  const gate = applyGate(findings, plan.failOn);
  if (gate.caveat) run.progress.warn(gate.caveat);
  const summary = {
    size: describePlan(plan),
    folder: folder.path,
    gate,
    coverage: coverageOf(plan, readings),
    comparison: {
      new: idsOf(unresolved.filter(({ id }) => !known.has(id))),
      persisting: idsOf(unresolved.filter(({ id }) => known.has(id))),
      resolved: idsOf(findings.filter(({ status }) => status === 'fixed')),
    },
  };
  const verdict = gate.passed ? 'passed' : 'failed';
  const today = await board.trackedTo(workingSource(run.root), findings);
  const result = { ...summary, record: run.record, plan, readings, findings: today, aggregate: aggregate(unresolved) };

  await run.save(() => writeSummary(run.root, run.id, { ...summary, findings: idsOf(findings) }));
  await run.save(() => folder.write({ ...result, outcome: run.reasons.length ? 'incomplete' : verdict }));
  if (!run.reasons.length) await run.save(() => remember(run.root, plan, findings));
  const outcome = await run.finish(verdict);
  const inUse = board.findings.map(({ stored: { anchor } }) =>
    anchor.kind === 'located' ? anchor.snapshot : undefined,
  );
  await pruneRuns(run.root, new Set(inUse)).catch(() => undefined);
  return { ...result, outcome };
}

function remember(root: string, plan: Plan, findings: FindingView[]): Promise<void> {
  const { files, session, branch, dimensions, quick } = plan;
  const standing = findings.filter(({ status }) => status !== 'fixed');
  return recordReviewed(
    root,
    files.map(({ file, before, after }) => {
      const only = new Set([file]);
      const ids = idsOf(standing.filter((finding) => concerns(finding, only)));
      return { file, before, after, session: session.id, branch, dimensions, quick, findings: ids };
    }),
  );
}
