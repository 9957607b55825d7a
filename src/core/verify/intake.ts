import { unique } from '../collections';
import type { Report } from '../findings/finding';
import { oneLine } from '../text/plain';
import type { Answered } from './asking';
import { checkAgain, needsRecheck } from './outstanding';
import { checkPlannedFiles } from './planned-files';
import { closePlannedFiles, record } from './recording';
import { findingFor, ownWitness, reportOf } from './reports';
import { levelOf } from './rounds';
import type { Due } from './schedule';
import { outlinesOf } from './standing';
import { reconcile, trace } from './tracing';
import { addUnrequested } from './unrequested';
import type { Work } from './work';

/** Turns what the rounds said into findings, verdicts and unrequested changes. */
export async function takeIn(work: Work, due: Due[], answers: Answered[], pass: number): Promise<void> {
  const { verification, sight } = work;
  const { board, snapshot, stating } = sight;
  const first = answers.find(({ round }) => round === 1);
  const asked = first && !first.failure ? due.find(({ round }) => round === 1)!.requirements : [];
  const traced = await Promise.all(asked.map((earlier) => trace(board, earlier, first!.replies, stating)));
  const reports = [
    ...traced.flatMap(({ deviation, reply }) =>
      deviation ? reportOf(deviation, { ...reply, key: ownWitness(verification.id), round: 1, snapshot }) : [],
    ),
    ...answers.flatMap((answer) => reportsOf(answer, snapshot)),
    ...(await plannedFileReports(work)),
  ];
  const reported = await record(board, verification.id, reports, verification.files);
  verification.findings = unique([...verification.findings, ...reported]);

  // Round 1 was to speak for these, and could not. Whether the very fault is gone is an easier question.
  const undecided = traced.flatMap(({ requirement: { id, verdict } }) => {
    const finding = verdict === 'cannot-tell' ? findingFor(board.findings, verification.id, id) : undefined;
    return finding && needsRecheck(work, finding, []) ? finding : [];
  });
  await checkAgain(work, undecided, pass);
  for (const [i, earlier] of asked.entries()) {
    const at = verification.requirements.indexOf(earlier);
    verification.requirements[at] = await reconcile(sight, verification.id, earlier, traced[i]!);
  }
  const unrequested = first?.replies.flatMap(({ value }) => value.unrequested) ?? [];
  await addUnrequested(board, verification, outlinesOf(verification), unrequested);
}

function reportsOf({ round, replies }: Answered, snapshot: string): Report[] {
  return replies.flatMap((reply) =>
    reply.value.findings.map(({ severity, category, ...words }) => {
      const kind = oneLine(category, 60).toLowerCase();
      return reportOf({ ...words, kind, level: levelOf(round, kind, severity) }, { ...reply, round, snapshot });
    }),
  );
}

async function plannedFileReports({ run, subject: { plan, rounds }, verification, sight }: Work): Promise<Report[]> {
  if (!plan) return [];
  const { board, snapshot, touched } = sight;
  const { deviations, unseen } = checkPlannedFiles(run.root, plan, await board.source.list(), touched);
  const wrong = deviations.map((each) => reportOf(each, { key: ownWitness(verification.id), round: 3, snapshot }));
  const planned = plan.files.map(({ file }) => file);
  await closePlannedFiles(board, verification.id, wrong, planned);
  if (unseen.length)
    run.progress.warn(`Git does not see ${unseen.join(', ')}, so nothing says whether the plan was followed there.`);
  const isKnown = ({ deviation }: Report): boolean => !!findingFor(board.findings, verification.id, deviation!.basis!);
  return rounds.includes(3) ? wrong : wrong.filter(isKnown);
}
