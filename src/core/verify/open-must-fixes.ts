import { unique } from '../collections';
import type { Report } from '../findings/finding';
import { lastSeenIn, reopenUnproven } from '../findings/must-fix';
import { recheck } from '../findings/recheck';
import type { FindingView } from '../findings/view';
import { concerns } from '../review/relevance';
import { readingContext } from '../runs/project-context';
import { count } from '../text/format';
import { mustFixReports, ownReportSource } from './deviations';
import { ownFindings, type PassContext } from './pass-context';
import { PLANNED_FILE } from './planned-files';
import { listVerifications, type Verification } from './verification';
import { isOpenMustFix } from './verification-view';

/** Gathers what is still to be fixed in this change. A must-fix is not shed by asking in another way. */
export async function gatherMustFixes(context: Pick<PassContext, 'run' | 'verification' | 'change'>): Promise<void> {
  const { run, verification, change } = context;
  const { board } = change;
  const all = await listVerifications(run.root);
  const findingsOf = (wanted: (other: Verification) => boolean): Set<string> =>
    new Set(all.filter(wanted).flatMap(({ findings }) => findings));
  const related = findingsOf(
    ({ branch, passes }) => branch === verification.branch || passes.at(-1)?.snapshot === change.snapshot,
  );
  const ofThisChange = findingsOf(({ branch, from }) => branch === verification.branch && from === verification.from);
  const touched = new Set(change.touched);
  await reopenUnproven(
    board,
    board.findings.filter(
      (finding) =>
        verification.findings.includes(finding.id) || (ofThisChange.has(finding.id) && concerns(finding, touched)),
    ),
  );
  // Another branch's finding belongs here only if its code does.
  const adopted = board.findings.filter(
    (finding) =>
      isOpenMustFix(finding) &&
      concerns(finding, touched) &&
      (related.has(finding.id) || finding.location === 'exact' || finding.location === 'fuzzy'),
  );
  verification.findings = unique([...verification.findings, ...adopted.map(({ id }) => id)]);

  const held = new Set(ownFindings(context).map(({ id }) => id));
  const lost = verification.outstanding.filter((id) => !held.has(id));
  if (!lost.length) return;
  run.progress.warn(`The store has lost ${count(lost.length, 'must-fix finding')}, so every round looks again.`);
  Object.assign(verification, { rounds: [], outstanding: verification.outstanding.filter((id) => held.has(id)) });
}

/** Round 1 speaks for the requirements that it is `asked` about, and code for the planned files. */
export function needsRecheck(
  { verification, input, change }: PassContext,
  finding: FindingView,
  asked: string[],
): boolean {
  if (!isOpenMustFix(finding)) return finding.status === 'outdated';
  const planned = input.plan?.files.map(({ file }) => PLANNED_FILE + file) ?? [];
  const isSpokenFor = ({ reviewer, deviation }: Report): boolean =>
    reviewer === ownReportSource(verification.id) && [...asked, ...planned].includes(deviation!.basis ?? '');
  return lastSeenIn(finding) !== change.snapshot && !mustFixReports(finding).every(isSpokenFor);
}

export async function checkAgain({ input, change }: PassContext, findings: FindingView[], pass: number): Promise<void> {
  await recheck(change.board, findings, {
    workflow: 'verify',
    context: readingContext(change.project),
    suffix: `pass ${pass}`,
    silence: { silenceMs: input.silenceMs, retryTimeout: true },
    stating: change.stating,
  });
}
