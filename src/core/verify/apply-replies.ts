import { unique } from '../collections';
import type { Report } from '../findings/finding';
import { oneLine } from '../text/plain';
import { deviationReport, findingFor, ownReportSource } from './deviations';
import { addMissedRequirements } from './missed-requirements';
import { checkAgain, needsRecheck } from './open-must-fixes';
import type { PassContext } from './pass-context';
import { checkPlannedFiles } from './planned-files';
import { levelOf } from './rounds';
import type { RoundReplies } from './run-round';
import type { Due } from './schedule';
import { closePlannedFiles, storeReports } from './store-reports';
import { reconcile, trace } from './trace-requirements';
import { addUnrequested } from './unrequested';
import { outlinesOf } from './verification-view';

/** Turns what the rounds said into findings, verdicts and unrequested changes. */
export async function applyReplies(
  context: PassContext,
  due: Due[],
  replied: RoundReplies[],
  pass: number,
): Promise<void> {
  const { verification, change } = context;
  const { board, snapshot } = change;
  const tracing = replied.find(({ round, failure }) => round === 1 && !failure);
  const amended = tracing && addMissedRequirements(context, tracing);
  const answers = replied.map((answer) => (answer === tracing ? amended!.answer : answer));
  const first = answers.find(({ round }) => round === 1);
  const asked = amended ? [...due.find(({ round }) => round === 1)!.requirements, ...amended.added] : [];
  const traced = await Promise.all(asked.map((earlier) => trace(context, earlier, first!.replies)));
  const reports = [
    ...traced.flatMap(({ deviation, reply }) =>
      deviation
        ? deviationReport(deviation, { ...reply, key: ownReportSource(verification.id), round: 1, snapshot })
        : [],
    ),
    ...answers.flatMap((answer) => reportsOf(answer, snapshot)),
    ...(await plannedFileReports(context)),
  ];
  const reported = await storeReports(board, verification.id, reports, verification.files);
  verification.findings = unique([...verification.findings, ...reported]);

  // Round 1 was to speak for these, and could not. Whether the very fault is gone is an easier question.
  const undecided = traced.flatMap(({ requirement: { id, verdict } }) => {
    const finding = verdict === 'cannot-tell' ? findingFor(board.findings, verification.id, id) : undefined;
    return finding && needsRecheck(context, finding, []) ? finding : [];
  });
  await checkAgain(context, undecided, pass);
  for (const [i, earlier] of asked.entries()) {
    const at = verification.requirements.indexOf(earlier);
    verification.requirements[at] = await reconcile(change, verification.id, earlier, traced[i]!);
  }
  const unrequested = first?.replies.flatMap(({ value }) => value.unrequested) ?? [];
  await addUnrequested(board, verification, outlinesOf(verification), unrequested);
}

function reportsOf({ round, replies }: RoundReplies, snapshot: string): Report[] {
  return replies.flatMap((reply) =>
    reply.value.findings.map(({ severity, category, ...words }) => {
      const kind = oneLine(category, 60).toLowerCase();
      return deviationReport({ ...words, kind, level: levelOf(round, kind, severity) }, { ...reply, round, snapshot });
    }),
  );
}

async function plannedFileReports({
  run,
  input: { plan, rounds },
  verification,
  change,
}: PassContext): Promise<Report[]> {
  if (!plan) return [];
  const { board, snapshot, touched } = change;
  const { deviations, unseen } = checkPlannedFiles(run.root, plan, await board.source.list(), touched);
  const wrong = deviations.map((each) =>
    deviationReport(each, { key: ownReportSource(verification.id), round: 3, snapshot }),
  );
  const planned = plan.files.map(({ file }) => file);
  await closePlannedFiles(board, verification.id, wrong, planned);
  if (unseen.length)
    run.progress.warn(`Git does not see ${unseen.join(', ')}, so nothing says whether the plan was followed there.`);
  const isKnown = ({ deviation }: Report): boolean => !!findingFor(board.findings, verification.id, deviation!.basis!);
  return rounds.includes(3) ? wrong : wrong.filter(isKnown);
}
