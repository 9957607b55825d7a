import { unique } from '../collections';
import type { Report } from '../findings/finding';
import { lastSeenIn, reopenUnproven } from '../findings/must-fix';
import { recheck } from '../findings/recheck';
import { isUnresolved, type FindingView } from '../findings/view';
import { concerns } from '../review/relevance';
import { readingContext } from '../runs/project-context';
import type { Run } from '../runs/run';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { askRound, describeKnown, type Answered, type Assignment } from './asking';
import type { Briefing } from './briefing';
import { checkPlannedFiles, PLANNED_FILE } from './planned-files';
import { closePlannedFiles, record } from './recording';
import { mustFixReports, ownWitness, reportOf, roundsOf } from './reports';
import { levelOf, WORKFLOW } from './rounds';
import { basisOf, dueRounds, type Due } from './schedule';
import type { Sight } from './sight';
import { isOpenMustFix, keepOutlines, outlinesOf } from './standing';
import type { Subject } from './subject';
import { reconcile, trace, type Traced } from './tracing';
import { addUnrequested, stillStanding } from './unrequested';
import { listVerifications, type Verification } from './verification';

export interface Work {
  run: Run;
  subject: Subject;
  verification: Verification;
  sight: Sight;
  briefing: Briefing;
}

/** Runs the rounds that are due, and has earlier findings checked again. Does nothing when nothing has changed. */
export async function runPass(work: Work): Promise<Answered[]> {
  const { run, subject, verification, sight, briefing } = work;
  const { board, snapshot } = sight;
  const own = (): FindingView[] => board.findings.filter(({ id }) => verification.findings.includes(id));
  await reopenUnproven(board, own());
  const last = verification.passes.at(-1);
  const isRetried = last && !last.isComplete && last.snapshot === snapshot;
  const pass = verification.passes.length + (isRetried ? 0 : 1);
  const outlines = outlinesOf(verification);
  // Those that a fix has closed since still call for their round.
  const outstanding = own()
    .filter(({ id }) => verification.outstanding.includes(id))
    .concat(own().filter(isOpenMustFix));
  const due = await dueRounds({ board, subject, briefing, verification, outlines, outstanding });
  const doubted = own().filter((finding) => needsRecheck(work, finding, due));
  if (!due.length && !doubted.length && last?.isComplete && last.snapshot === snapshot) return [];

  const first = due.find(({ round }) => round === 1);
  if (first)
    verification.unrequested = await stillStanding(
      board,
      verification,
      outlines,
      new Set(first.edited ?? verification.files),
    );
  const setting = {
    run,
    subject,
    pass,
    snapshot,
    project: sight.project,
    language: briefing.language,
    files: verification.files,
  };
  const assignments = due.map((each) => assignmentOf(work, each, own()));
  if (due.length) {
    const files = count(unique(assignments.flatMap(({ pieces }) => pieces.map(({ file }) => file))).length, 'file');
    run.progress.note(
      `Pass ${pass}: ${due.length > 1 ? 'rounds' : 'round'} ${due.map(({ round }) => round).join(', ')} on ${files}.`,
    );
  }
  const patience = { silenceMs: subject.silenceMs, retryTimeout: true };
  const [answers] = await Promise.all([
    Promise.all(assignments.map((assignment) => askRound(setting, assignment))),
    recheck(board, doubted, {
      workflow: WORKFLOW,
      context: readingContext(sight.project),
      suffix: `pass ${pass}`,
      patience,
    }),
  ]);

  const before = new Set(verification.findings);
  await takeIn(work, due, answers);
  for (const { round, failure } of answers) {
    const state = verification.rounds.find((each) => each.round === round)!;
    Object.assign(state, { state: failure ? 'incomplete' : 'done', note: failure });
    if (!failure) state.seen = { snapshot, pass, basis: basisOf(round, subject, briefing) };
  }
  const fresh = own().filter(({ id }) => !before.has(id));
  const earlier = isRetried ? verification.passes.pop()!.rounds : [];
  const ran = assignments.map(({ round, pieces }) => ({
    round,
    files: pieces.length,
    findings: [
      ...(earlier.find((each) => each.round === round)?.findings ?? []),
      ...fresh.filter((finding) => roundsOf(finding)[0] === round).map(({ id }) => id),
    ],
  }));
  verification.outstanding = own()
    .filter(isOpenMustFix)
    .map(({ id }) => id);
  verification.passes.push({
    run: run.id,
    at: new Date().toISOString(),
    snapshot,
    rounds: [...earlier.filter(({ round }) => !due.some((each) => each.round === round)), ...ran].sort(
      (a, b) => a.round - b.round,
    ),
    mustFix: verification.outstanding.length,
    isComplete: !run.reasons.length,
  });
  keepOutlines(verification, new Map([...outlines, ...board.locator.outlines]));
  return answers;
}

/** A must-fix that another verification left on this change is not shed by asking in another way. */
export async function adoptOutstanding({
  run,
  verification,
  sight: { board },
}: Pick<Work, 'run' | 'verification' | 'sight'>): Promise<void> {
  const files = new Set(verification.files);
  const others = (await listVerifications(run.root)).filter(({ from }) => from === verification.from);
  const sameChange = new Set(
    others.filter(({ branch }) => branch === verification.branch).flatMap(({ findings }) => findings),
  );
  const adopted = board.findings.filter(
    (finding) =>
      isOpenMustFix(finding) &&
      concerns(finding, files) &&
      (sameChange.has(finding.id) || finding.location === 'exact'),
  );
  verification.findings = unique([...verification.findings, ...adopted.map(({ id }) => id)]);
}

/** Round 1 speaks for the requirements that it is asked about, and code for the planned files. */
function needsRecheck({ verification, subject, sight }: Work, finding: FindingView, due: Due[]): boolean {
  if (!isOpenMustFix(finding)) return finding.status === 'outdated';
  const asked = due.flatMap(({ requirements }) => requirements.map(({ id }) => id));
  const planned = subject.plan?.files.map(({ file }) => PLANNED_FILE + file) ?? [];
  const isSpokenFor = ({ reviewer, deviation }: Report): boolean =>
    reviewer === ownWitness(verification.id) && [...asked, ...planned].includes(deviation!.basis ?? '');
  return lastSeenIn(finding) !== sight.snapshot && !mustFixReports(finding).every(isSpokenFor);
}

function assignmentOf(
  { verification, sight, briefing }: Work,
  { round, edited, requirements }: Due,
  own: FindingView[],
): Assignment {
  const pieces = sight.pieces.filter(({ file }) => edited?.includes(file) ?? true);
  const isShown = ({ file }: { file: string | null }): boolean =>
    file === null || pieces.some((piece) => piece.file === file);
  const findings = own.filter(
    (finding) =>
      (isUnresolved(finding) || finding.status === 'dismissed' || verification.outstanding.includes(finding.id)) &&
      !finding.stored.reports[0]!.deviation?.basis,
  );
  const unrequested =
    round === 1 ? verification.unrequested.map(({ anchor: { file }, title }) => ({ file, title })) : [];
  return {
    round,
    pieces,
    isRepeat: edited !== undefined,
    material: briefing.material[round]!,
    requirements,
    known: [...findings, ...unrequested].filter(isShown).map(describeKnown),
  };
}

async function takeIn({ run, subject, verification, sight }: Work, due: Due[], answers: Answered[]): Promise<void> {
  const { board, snapshot, stating, touched } = sight;
  const key = ownWitness(verification.id);
  const first = answers.find(({ round }) => round === 1);
  const asked = first && !first.failure ? due.find(({ round }) => round === 1)!.requirements : [];
  const traced: Traced[] = await Promise.all(asked.map((earlier) => trace(board, earlier, first!.replies, stating)));
  const reports = [
    ...traced.flatMap(({ deviation, reply }) =>
      deviation ? reportOf(deviation, { ...reply, key, round: 1, snapshot }) : [],
    ),
    ...answers.flatMap(({ round, replies }) =>
      replies.flatMap((reply) =>
        reply.value.findings.map(({ severity, category, ...words }) => {
          const kind = oneLine(category, 60).toLowerCase();
          return reportOf({ ...words, kind, level: levelOf(round, kind, severity) }, { ...reply, round, snapshot });
        }),
      ),
    ),
  ];
  if (subject.plan) {
    const { deviations, unseen } = checkPlannedFiles(run.root, subject.plan, await board.source.list(), touched);
    const wrong = deviations.map((deviation) => reportOf(deviation, { key, round: 3, snapshot }));
    await closePlannedFiles(
      board,
      verification.id,
      wrong,
      subject.plan.files.map(({ file }) => file),
    );
    if (subject.rounds.includes(3)) reports.push(...wrong);
    if (unseen.length)
      run.progress.warn(`Git does not see ${unseen.join(', ')}, so nothing says whether the plan was followed there.`);
  }
  await record(board, verification.id, reports, verification.files);

  const keys = new Set(reports.map((report) => report.key));
  const reported = board.findings.filter(({ stored }) => stored.reports.some((report) => keys.has(report.key)));
  verification.findings = unique([...verification.findings, ...reported.map(({ id }) => id)]);
  for (const [i, earlier] of asked.entries())
    verification.requirements[verification.requirements.indexOf(earlier)] = await reconcile(
      board,
      verification.id,
      earlier,
      traced[i]!,
    );
  await addUnrequested(
    board,
    verification,
    outlinesOf(verification),
    first?.replies.flatMap(({ value }) => value.unrequested) ?? [],
  );
}
