import { unique } from '../collections';
import type { Report } from '../findings/finding';
import { lastSeenIn, reopenUnproven } from '../findings/must-fix';
import { recheck } from '../findings/recheck';
import type { FindingView } from '../findings/view';
import { concerns } from '../review/relevance';
import { readingContext } from '../runs/project-context';
import { count } from '../text/format';
import { PLANNED_FILE } from './planned-files';
import { mustFixReports, ownWitness } from './reports';
import { WORKFLOW } from './rounds';
import { isOpenMustFix } from './standing';
import { listVerifications, type Verification } from './verification';
import { ownFindings, type Work } from './work';

/** Gathers what is still to be fixed in this change. A must-fix is not shed by asking in another way. */
export async function takeStock(work: Pick<Work, 'run' | 'verification' | 'sight'>): Promise<void> {
  const { run, verification, sight } = work;
  const { board } = sight;
  const all = await listVerifications(run.root);
  const findingsOf = (wanted: (other: Verification) => boolean): Set<string> =>
    new Set(all.filter(wanted).flatMap(({ findings }) => findings));
  const related = findingsOf(
    ({ branch, passes }) => branch === verification.branch || passes.at(-1)?.snapshot === sight.snapshot,
  );
  const ofThisChange = findingsOf(({ branch, from }) => branch === verification.branch && from === verification.from);
  const touched = new Set(sight.touched);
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

  const held = new Set(ownFindings(work).map(({ id }) => id));
  const lost = verification.outstanding.filter((id) => !held.has(id));
  if (!lost.length) return;
  run.progress.warn(`The store has lost ${count(lost.length, 'must-fix finding')}, so every round looks again.`);
  Object.assign(verification, { rounds: [], outstanding: verification.outstanding.filter((id) => held.has(id)) });
}

/** Round 1 speaks for the requirements that it is `asked` about, and code for the planned files. */
export function needsRecheck({ verification, subject, sight }: Work, finding: FindingView, asked: string[]): boolean {
  if (!isOpenMustFix(finding)) return finding.status === 'outdated';
  const planned = subject.plan?.files.map(({ file }) => PLANNED_FILE + file) ?? [];
  const isSpokenFor = ({ reviewer, deviation }: Report): boolean =>
    reviewer === ownWitness(verification.id) && [...asked, ...planned].includes(deviation!.basis ?? '');
  return lastSeenIn(finding) !== sight.snapshot && !mustFixReports(finding).every(isSpokenFor);
}

export async function checkAgain({ subject, sight }: Work, findings: FindingView[], pass: number): Promise<void> {
  await recheck(sight.board, findings, {
    workflow: WORKFLOW,
    context: readingContext(sight.project),
    suffix: `pass ${pass}`,
    patience: { silenceMs: subject.silenceMs, retryTimeout: true },
    stating: sight.stating,
  });
}
