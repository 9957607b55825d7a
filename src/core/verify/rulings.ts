import { unique } from '../collections';
import { InputError } from '../errors';
import type { Anchor, Finding } from '../findings/finding';
import { updateFindings } from '../findings/store';
import { workingSource, type Source } from '../git/source';
import { currentEcwSession } from '../knowledge/ecw-session';
import { refuseIfBusy } from '../runs/lifecycle';
import { oneLine } from '../text/plain';
import { deviationReport, ownReportSource, type Deviation } from './deviations';
import { noteNextStep } from './ecw-updates';
import { isOpenToRuling } from './labels';
import { writeVerificationReport } from './report';
import {
  listVerifications,
  saveVerification,
  type Requirement,
  type Unrequested,
  type Verification,
} from './verification';
import { outlinesOf, readVerificationView, type VerificationView } from './verification-view';

export interface Ruling {
  /** Requirements that no agent could judge, and unrequested changes. */
  ids: string[];
  /** To accept is to say that it is met, or may stay. To reject makes a must-fix of it. */
  isAccepted: boolean;
  reason: string;
  /** Without one, the latest. */
  verification?: string;
}

export async function rule(
  root: string,
  { ids, isAccepted, reason, verification: wanted }: Ruling,
): Promise<VerificationView> {
  await refuseIfBusy(root, 'verify');
  const verification = (await listVerifications(root)).find(({ id }) => id === (wanted ?? id));
  if (!verification) throw new InputError('Nothing has been verified yet. Run "plumbline verify" first.');
  const view = await readVerificationView(workingSource(root), verification);
  const subjects = ids.map((id) => subjectOf(view, id));
  for (const subject of subjects) {
    subject.ruling = { isAccepted, reason: reason.trim(), at: new Date().toISOString() };
    // To rule on one that was set aside is to say that it is a requirement after all.
    if ('text' in subject) subject.verdict = 'cannot-tell';
  }

  const rejected = isAccepted ? [] : subjects.map((subject) => findingOf(verification, subject));
  await updateFindings(root, () => ({ findings: rejected, outlines: outlinesOf(verification) }));
  verification.findings = unique([...verification.findings, ...rejected.map(({ id }) => id)]);
  verification.outstanding = unique([...verification.outstanding, ...rejected.map(({ id }) => id)]);
  await saveVerification(root, verification);
  return republish(workingSource(root), verification);
}

/** A waiver or a fix changes what the reports of these findings say. */
export async function refreshReports(source: Source, findings: string[]): Promise<void> {
  // The latest comes last, so that the session's next step is its own.
  for (const verification of (await listVerifications(source.root)).toReversed())
    if (verification.findings.some((id) => findings.includes(id))) await republish(source, verification);
}

async function republish(source: Source, verification: Verification): Promise<VerificationView> {
  const view = await readVerificationView(source, verification);
  await writeVerificationReport(source.root, view);
  const session = await currentEcwSession(source.root);
  if (session && verification.report?.file.startsWith(`${session.folder}/`))
    await noteNextStep(source.root, session, view);
  return view;
}

function subjectOf(
  { verification, requirements, unrequested }: VerificationView,
  given: string,
): Requirement | Unrequested {
  const isNamed = ({ id }: { id: string }): boolean => id.toLowerCase() === given.toLowerCase();
  const row = requirements.find(isNamed) ?? unrequested.find(isNamed);
  if (!row)
    throw new InputError(`“${oneLine(verification.title)}” has no requirement or unrequested change named ${given}.`);
  if (row.state === 'must-fix' || row.state === 'rejected')
    throw new InputError(
      `${row.id} is a must-fix. Fix it, or waive it with "plumbline dismiss ${row.finding} --reason TEXT".`,
    );
  if ('verdict' in row && !isOpenToRuling(row))
    throw new InputError(`${row.id} needs no ruling: only one that an agent could not tell, or set aside, does.`);
  return verification.requirements.find(isNamed) ?? verification.unrequested.find(isNamed)!;
}

function findingOf(verification: Verification, subject: Requirement | Unrequested): Finding {
  const [anchor = NOWHERE] = 'text' in subject ? subject.evidence : [subject.anchor];
  const said = subject.ruling!.reason;
  const proof = 'text' in subject && subject.proof?.status === 'proved' ? subject.proof : undefined;
  const words: Omit<Deviation, 'level'> =
    'text' in subject
      ? {
          kind: 'requirement-missing',
          title: `${subject.id} is not met: ${oneLine(subject.text, 100)}`,
          description: proof
            ? 'A test shows that this requirement is not met.'
            : `The user ruled that this requirement is not met. ${said}`.trim(),
          expected: subject.text,
          actual: proof ? '' : said,
          recommendation: '',
        }
      : {
          kind: 'unrequested',
          title: `Not asked for: ${subject.title}`,
          description: `The user rejected this change. ${said || subject.description}`.trim(),
          expected: 'Only what the requirements ask for.',
          actual: subject.description,
          recommendation: 'Take this change out.',
        };
  const report = deviationReport(
    {
      ...words,
      level: 'must-fix',
      basis: subject.id,
      file: anchor.file,
      snippet: anchor.kind === 'located' ? anchor.text : '',
    },
    { key: ownReportSource(verification.id), round: 1, snapshot: verification.passes.at(-1)!.snapshot },
  );
  return {
    id: report.id,
    reports: [report],
    anchor,
    run: verification.runs.at(-1),
    branches: verification.revision && { [verification.revision.key]: subject.ruling!.at },
    causedBy: anchor.file ? undefined : verification.files,
    proof,
  };
}

const NOWHERE: Anchor = { kind: 'unlocated', reason: 'no-quote', file: null };
