import { readConfigAt } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { withWriter, type Writer } from '../edits/writer';
import { Fixer, type FixTools } from '../fix/fixer';
import { fixBatchesOf, readFix, type FixRecord } from '../fix/record';
import { withFilesAt } from '../git/export-tree';
import { workingSource } from '../git/source';
import type { EcwSession } from '../knowledge/ecw-session';
import type { KnowledgeEvent } from '../knowledge/tracker';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import type { RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { readBriefing } from './briefing';
import { isCosmetic } from './cosmetic-changes';
import { enterSession, impactAfter, knowledgeEvents, noteNextStep, trackKnowledgeEvents } from './ecw-updates';
import { gatherMustFixes } from './open-must-fixes';
import { runPass } from './pass';
import { readPassChange, type PassChange } from './pass-change';
import type { PassContext } from './pass-context';
import { prepareVerification, type VerifyRequest } from './prepare-verification';
import { writeVerificationReport } from './report';
import { reasonToStopFixing } from './rounds';
import { refreshReports } from './rulings';
import { chooseRounds } from './schedule';
import { openVerification, saveVerification, type Verification } from './verification';
import { readVerificationView, type VerificationView } from './verification-view';
import { verifyInputSchema, type VerifyInput } from './verify-input';

export interface VerifyResult extends VerificationView {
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
  const { snapshot, ...input } = await prepareVerification(root, request);
  const { team } = await readConfigAt(root, input.revision?.settingsAt);
  const start = { workflow: 'verify', title: input.title, snapshot, revision: input.revision, options } as const;
  return conduct(root, host, input, host.parent?.branch, () => startRun(root, host, team, start, input));
}

export async function resumeVerification(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<VerifyResult> {
  const [{ team }, input] = await Promise.all([
    readConfigAt(root, record.revision?.settingsAt),
    readInput(root, record, verifyInputSchema, 'Verify again: finished rounds are kept.'),
  ]);
  return conduct(root, host, input, record.branch, () => resumeRun(root, host, team, record, options));
}

/** Only a verification that fixes is a writer. */
async function conduct(
  root: string,
  host: Host,
  input: VerifyInput,
  branch: string | undefined,
  open: () => Promise<Run>,
): Promise<VerifyResult> {
  const work = async (writer?: Writer): Promise<VerifyResult> => {
    const run = await open();
    return run.guard(() => verify(run, input, writer && { host, writer, tests: input.fix?.tests }));
  };
  return input.fix ? withWriter(root, { activity: `the fixes for “${input.title}”`, branch }, work) : work();
}

async function verify(run: Run, input: VerifyInput, fixing?: FixTools): Promise<VerifyResult> {
  const { root } = run;
  const verification = await openVerification(root, input, run.id);
  const session = await enterSession(run, verification);
  const events: KnowledgeEvent[] = [];

  // An edit that was cut off is judged before anything looks at the files.
  if (fixing && (await readFix(root, run.id)))
    await (await Fixer.open(run, fixing, await readPassChange(run, input))).fixBatches([]);
  while (!run.reasons.length) {
    run.phase('verifying');
    const context = await setUp(run, input, verification, session);
    if (!verification.skipped) events.push(...(await knowledgeEvents(context, await runPass(context))));
    verification.stopped = reasonToStopFixing(countsOf(verification, await readFix(root, run.id), !!input.fix));
    const { mustFix } = await publish(run, verification);
    if (!fixing || !mustFix.length || verification.stopped || run.reasons.length) break;

    const fixer = await Fixer.open(run, fixing, context.change);
    const pass = verification.passes.length;
    const edits = fixer.record.edits.length;
    if (!fixer.record.batches.some((batch) => batch.pass === pass)) await fixer.fixBatches(fixBatchesOf(mustFix, pass));
    if (fixer.record.edits.length > edits || run.reasons.length) continue;
    verification.stopped = 'no-fix';
    break;
  }

  const view = await publish(run, verification);
  await run.save(() => refreshReports(workingSource(root), verification.findings));
  if (session) {
    await run.save(() => noteNextStep(root, session, view, run.record));
    await run.save(() => trackKnowledgeEvents(run, verification, events));
  }
  const outcome = await run.finish(view.outcome === 'passed' ? 'passed' : 'failed');
  const [fix, impact] = await Promise.all([
    readFix(root, run.id),
    input.revision ? undefined : impactAfter(root, { ...view, outcome }),
  ]);
  return { ...view, outcome, record: run.record, fix, impact, autoContinue: !!session?.autoContinue };
}

/** The must-fix counts since the last clean pass. A run that fixes counts from the pass that it began with. */
function countsOf({ passes }: Verification, fix: FixRecord | undefined, isFixing: boolean): number[] {
  const sinceClean = passes.slice(0, -1).findLastIndex(({ mustFix }) => !mustFix) + 1;
  const start = isFixing ? (fix?.batches[0]?.pass ?? passes.length) - 1 : sinceClean;
  return passes.slice(start).flatMap(({ isComplete, mustFix }) => (isComplete ? mustFix : []));
}

/** Looks at the files as they are now, and settles which rounds apply to them. */
async function setUp(
  run: Run,
  input: VerifyInput,
  verification: Verification,
  session: EcwSession | undefined,
): Promise<PassContext> {
  const change = await readPassChange(run, input);
  Object.assign(verification, { files: change.files.map(({ file }) => file), skippedFiles: change.skipped });
  const briefing = await withFilesAt(run.root, input.revision?.settingsAt, (folder) =>
    readBriefing(folder, input, verification.files, session),
  );
  await gatherMustFixes({ run, verification, change });
  const { mustFix } = await readVerificationView(change.board.source, verification, change.board.findings);
  const skipped = reasonToSkip(input, change);
  // What is outstanding is followed up even where no round would run.
  verification.skipped = mustFix.length ? undefined : skipped;
  const { states, warnings } = chooseRounds(skipped ? { ...input, rounds: [] } : input, briefing, verification.rounds);
  verification.rounds = states;
  const ofRounds = states.flatMap(({ round, state }) => (state === 'left-out' ? [] : briefing.warnings[round]));
  for (const warning of [...(skipped ? [`No round was run. ${skipped}`] : []), ...warnings, ...ofRounds])
    run.progress.warn(warning);
  await run.save(() => saveVerification(run.root, verification));
  return { run, input, verification, change, briefing };
}

function reasonToSkip(
  { depth, rounds, skip, salt, requirements, plan }: VerifyInput,
  { files }: PassChange,
): string | undefined {
  if (!rounds.length) return `A change of risk ${depth} is not verified.`;
  if (skip) return `The user chose not to verify this change, which risk ${depth} allows.`;
  // Where something was asked for, that nothing was done is the finding.
  if (salt || requirements.length || plan) return undefined;
  if (!files.length) return 'The change has no file that an agent may read.';
  return files.every(isCosmetic) ? 'Only formatting and comments changed. --full verifies it all the same.' : undefined;
}

/** The report is on disk before anything is shown. */
async function publish(run: Run, verification: Verification): Promise<VerificationView> {
  verification.warnings = run.record.warnings;
  const view = await readVerificationView(workingSource(run.root), verification);
  await run.save(() => writeVerificationReport(run.root, view));
  await run.save(() => saveVerification(run.root, verification));
  return view;
}
