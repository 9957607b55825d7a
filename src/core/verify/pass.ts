import { unique } from '../collections';
import { isUnresolved, type FindingView } from '../findings/view';
import { count } from '../text/format';
import { applyReplies } from './apply-replies';
import { roundsOf } from './deviations';
import { checkAgain, needsRecheck } from './open-must-fixes';
import { ownFindings, type PassContext } from './pass-context';
import { describeKnownFindings, runRound, type RoundAssignment, type RoundReplies } from './run-round';
import { basisOf, dueRounds, type Due } from './schedule';
import { keptUnrequested } from './unrequested';
import { saveVerification, stillLeftOut, type OnRecord } from './verification';
import { isOpenMustFix, keepOutlines, outlinesOf } from './verification-view';

/** Runs the rounds that are due, and has earlier findings checked again. Does nothing when nothing has changed. */
export async function runPass(context: PassContext): Promise<RoundReplies[]> {
  const { run, input, verification, change, briefing } = context;
  const { board, snapshot, project } = change;
  const last = verification.passes.at(-1);
  const isUnchanged = last?.snapshot === snapshot;
  const isRetried = isUnchanged && !last.isComplete;
  const pass = verification.passes.length + (isRetried ? 0 : 1);
  const outlines = outlinesOf(verification);
  // One more run may ask again about what stayed undecided. A resumed one has already paid for the answer.
  const hasAsked = isUnchanged && last.run === run.id;
  const due = await dueRounds(context, hasAsked);
  const asked = due.flatMap(({ requirements }) => requirements.map(({ id }) => id));
  const doubted =
    hasAsked && !isRetried ? [] : ownFindings(context).filter((each) => needsRecheck(context, each, asked));
  for (const state of verification.rounds)
    if (state.state === 'waiting' && !due.some(({ round }) => round === state.round)) state.state = 'done';
  if (!due.length && !doubted.length && isUnchanged && !isRetried) return [];

  const first = due.find(({ round }) => round === 1);
  if (first) {
    const resent = new Set(first.edited ?? verification.files);
    verification.unrequested = await keptUnrequested(board, verification, outlines, resent);
  }
  const onRecord = await settleOnRecord(context, pass);
  const assignments = due.map((each) => assignmentOf(context, each, onRecord));
  if (due.length) {
    const files = count(unique(assignments.flatMap(({ pieces }) => pieces.map(({ file }) => file))).length, 'file');
    const rounds = `${due.length > 1 ? 'rounds' : 'round'} ${due.map(({ round }) => round).join(', ')}`;
    run.progress.note(`Pass ${pass}: ${rounds} on ${files}.`);
  }
  const setting = {
    run,
    input,
    pass,
    snapshot,
    project,
    language: briefing.language,
    files: verification.files,
  };
  const [answers] = await Promise.all([
    Promise.all(assignments.map((assignment) => runRound(setting, assignment))),
    checkAgain(context, doubted, pass),
  ]);

  await applyReplies(context, due, answers, pass);
  for (const { round, failure } of answers) {
    const state = verification.rounds.find((each) => each.round === round)!;
    Object.assign(state, { state: failure ? 'incomplete' : 'done', note: failure });
    if (!failure) state.seen = { snapshot, pass, basis: basisOf(round, input, briefing) };
  }
  const fresh = ownFindings(context).filter(({ id }) => !onRecord.findings.includes(id));
  notePass(context, assignments, fresh, isRetried);
  keepOutlines(verification, new Map([...outlines, ...board.locator.outlines]));
  return answers;
}

/** Saved before the first call, since it is part of the prompts: only the same words find their answers in the journal. */
async function settleOnRecord(context: PassContext, pass: number): Promise<OnRecord> {
  const { run, verification, change } = context;
  const earlier = verification.onRecord;
  if (earlier?.pass === pass && earlier.snapshot === change.snapshot) return earlier;
  const remaining = ownFindings(context).filter(
    (finding) =>
      (isUnresolved(finding) || finding.status === 'dismissed' || verification.outstanding.includes(finding.id)) &&
      !finding.stored.reports[0]!.deviation?.basis,
  );
  verification.onRecord = {
    pass,
    snapshot: change.snapshot,
    findings: verification.findings,
    reported: remaining.map(({ file, title }) => ({ file, title })),
    unrequested: verification.unrequested.map(({ anchor: { file }, title }) => ({ file, title })),
  };
  await run.save(() => saveVerification(run.root, verification));
  return verification.onRecord;
}

function assignmentOf(
  { change, briefing, verification }: PassContext,
  { round, edited, requirements }: Due,
  onRecord: OnRecord,
): RoundAssignment {
  const pieces = change.pieces.filter(({ file }) => edited?.includes(file) ?? true);
  return {
    round,
    pieces,
    isRepeat: edited !== undefined,
    material: briefing.material[round]!,
    requirements,
    leftOut: round === 1 && edited === undefined ? stillLeftOut(verification) : [],
    known: [...onRecord.reported, ...(round === 1 ? onRecord.unrequested : [])]
      .filter(({ file }) => file === null || pieces.some((piece) => piece.file === file))
      .map(describeKnownFindings),
  };
}

/** A pass that is taken up again replaces its first part, and keeps the rounds that were done in it. */
function notePass(
  context: PassContext,
  assignments: RoundAssignment[],
  fresh: FindingView[],
  isRetried: boolean,
): void {
  const { run, verification, change } = context;
  const earlier = isRetried ? verification.passes.pop()!.rounds : [];
  const kept = earlier.filter(({ round }) => !assignments.some((each) => each.round === round));
  const ran = assignments.map(({ round, pieces }) => ({
    round,
    files: pieces.length,
    findings: fresh.filter((finding) => roundsOf(finding)[0] === round).map(({ id }) => id),
  }));
  const isComplete = !run.reasons.length;
  const open = ownFindings(context)
    .filter(isOpenMustFix)
    .map(({ id }) => id);
  // What called for a round goes on calling for it until the pass is through.
  verification.outstanding = isComplete ? open : unique([...verification.outstanding, ...open]);
  verification.passes.push({
    run: run.id,
    at: new Date().toISOString(),
    snapshot: change.snapshot,
    rounds: [...kept, ...ran].sort((a, b) => a.round - b.round),
    mustFix: open.length,
    isComplete,
  });
}
