import { readConfig } from '../config';
import { refuseIfEditing } from '../fix/fix';
import { Fixer } from '../fix/fixer';
import { batchesOf, readFix, type FixRecord } from '../fix/record';
import { Tester } from '../fix/tester';
import { workingSource } from '../git/source';
import type { EcwSession } from '../knowledge/ecw-session';
import type { KnowledgeEvent } from '../knowledge/tracker';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import type { RunOptions, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { readBriefing } from './briefing';
import { isCosmetic } from './comments';
import { enterSession, impactAfter, knowledgeEvents, noteNextStep, track } from './hand-offs';
import { takeStock } from './outstanding';
import { runPass } from './pass';
import { prepare, type VerifyRequest } from './preparation';
import { writeReport } from './report';
import { reasonToStop, WORKFLOW } from './rounds';
import { refreshReports } from './rulings';
import { chooseRounds } from './schedule';
import { takeSight, type Sight } from './sight';
import { readStanding, type Standing } from './standing';
import { subjectSchema, type Subject } from './subject';
import { openVerification, saveVerification, type Verification } from './verification';
import type { Work } from './work';

export interface VerifyResult extends Standing {
  record: RunRecord;
  fix?: FixRecord;
  /** In a project with domains, an impact analysis follows a pass at P0 and P1, and is offered at P2. */
  impact?: 'follows' | 'offered';
  /** The session state asks for the next step to start by itself. */
  autoContinue: boolean;
}

export async function startVerification(
  root: string,
  request: VerifyRequest,
  host: Host,
  options: RunOptions,
): Promise<VerifyResult> {
  const [{ team }, { snapshot, ...subject }] = await Promise.all([
    readConfig(root),
    prepare(root, request),
    refuseIfEditing(root),
  ]);
  const run = await startRun(
    root,
    host,
    team,
    { workflow: WORKFLOW, title: subject.title, snapshot, options },
    subject,
  );
  return run.guard(() => verify(run, host, subject));
}

export async function resumeVerification(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<VerifyResult> {
  const [{ team }, subject] = await Promise.all([
    readConfig(root),
    readInput(root, record, subjectSchema, 'Verify again: finished rounds are kept.'),
    refuseIfEditing(root),
  ]);
  const run = await resumeRun(root, host, team, record, options);
  return run.guard(() => verify(run, host, subject));
}

async function verify(run: Run, host: Host, subject: Subject): Promise<VerifyResult> {
  const { root } = run;
  const verification = await openVerification(root, subject, run.id);
  const session = await enterSession(run, verification);
  const tester = new Tester(run, host, subject.fix?.tests);
  const events: KnowledgeEvent[] = [];

  // An edit that was cut off is judged before anything looks at the files.
  if (await readFix(root, run.id)) await (await Fixer.open(run, tester, await takeSight(run, subject))).mend([]);
  while (!run.reasons.length) {
    run.phase('verifying');
    const work = await setUp(run, subject, verification, session);
    if (!verification.skipped) events.push(...(await knowledgeEvents(work, await runPass(work))));
    verification.stopped = reasonToStop(countsOf(verification, await readFix(root, run.id), !!subject.fix));
    const { mustFix } = await publish(run, verification);
    if (!subject.fix || !mustFix.length || verification.stopped || run.reasons.length) break;

    const fixer = await Fixer.open(run, tester, work.sight);
    const pass = verification.passes.length;
    const edits = fixer.record.edits.length;
    if (!fixer.record.batches.some((batch) => batch.pass === pass)) await fixer.mend(batchesOf(mustFix, pass));
    if (fixer.record.edits.length > edits || run.reasons.length) continue;
    verification.stopped = 'no-fix';
    break;
  }

  const standing = await publish(run, verification);
  await run.save(() => refreshReports(workingSource(root), verification.findings));
  await run.save(() => noteNextStep(root, session, standing, run.record));
  await run.save(() => track(run, verification, events));
  const outcome = await run.finish(standing.outcome === 'passed' ? 'passed' : 'failed');
  const [fix, impact] = await Promise.all([readFix(root, run.id), impactAfter(root, { ...standing, outcome })]);
  return { ...standing, outcome, record: run.record, fix, impact, autoContinue: session.autoContinue };
}

/** The must-fix counts since the last clean pass. A run that fixes counts from the pass that it began with. */
function countsOf({ passes }: Verification, fix: FixRecord | undefined, isFixing: boolean): number[] {
  const sinceClean = passes.slice(0, -1).findLastIndex(({ mustFix }) => !mustFix) + 1;
  const start = isFixing ? (fix?.batches[0]?.pass ?? passes.length) - 1 : sinceClean;
  return passes.slice(start).flatMap(({ isComplete, mustFix }) => (isComplete ? mustFix : []));
}

/** Looks at the files as they are now, and settles which rounds apply to them. */
async function setUp(run: Run, subject: Subject, verification: Verification, session: EcwSession): Promise<Work> {
  const sight = await takeSight(run, subject);
  Object.assign(verification, { files: sight.files.map(({ file }) => file), skippedFiles: sight.skipped });
  const briefing = await readBriefing(run.root, subject, verification.files, session);
  await takeStock({ run, verification, sight });
  const { mustFix } = await readStanding(sight.board.source, verification, sight.board.findings);
  const skipped = reasonToSkip(subject, sight);
  // What is outstanding is followed up even where no round would run.
  verification.skipped = mustFix.length ? undefined : skipped;
  const { states, warnings } = chooseRounds(
    skipped ? { ...subject, rounds: [] } : subject,
    briefing,
    verification.rounds,
  );
  verification.rounds = states;
  const ofRounds = states.flatMap(({ round, state }) => (state === 'left-out' ? [] : briefing.warnings[round]));
  for (const warning of [...(skipped ? [`No round was run. ${skipped}`] : []), ...warnings, ...ofRounds])
    run.progress.warn(warning);
  await run.save(() => saveVerification(run.root, verification));
  return { run, subject, verification, sight, briefing };
}

function reasonToSkip(
  { depth, rounds, skip, salt, requirements, plan }: Subject,
  { files }: Sight,
): string | undefined {
  if (!rounds.length) return `A change of risk ${depth} is not verified.`;
  if (skip) return `The user chose not to verify this change, which risk ${depth} allows.`;
  // Where something was asked for, that nothing was done is the finding.
  if (salt || requirements.length || plan) return undefined;
  if (!files.length) return 'The change has no file that an agent may read.';
  return files.every(isCosmetic) ? 'Only formatting and comments changed. --full verifies it all the same.' : undefined;
}

/** The report is on disk before anything is shown. */
async function publish(run: Run, verification: Verification): Promise<Standing> {
  verification.warnings = run.record.warnings;
  const standing = await readStanding(workingSource(run.root), verification);
  await run.save(() => writeReport(run.root, standing));
  await run.save(() => saveVerification(run.root, verification));
  return standing;
}
