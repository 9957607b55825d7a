import { unique } from '../../core/collections';
import { snippetOf } from '../../core/findings/exchange/export';
import { dedent, verdictsOf } from '../../core/findings/explanation';
import { deviationOf, type FindingView } from '../../core/findings/view';
import { editedFiles, readFix } from '../../core/fix/record';
import { whyLeft } from '../../core/fix/terminal-output';
import { roundsOf } from '../../core/verify/deviations';
import { impactAfter } from '../../core/verify/ecw-updates';
import type { Verification } from '../../core/verify/verification';
import { readVerificationView, type QuotedCode } from '../../core/verify/verification-view';
import { actionsOf } from '../findings/labels';
import type { Repository } from '../workspace/repository';
import type { DeviationRow, MatrixView } from './matrix-messages';

/** A verification at today's lines, unsaved edits included. */
export async function matrixViewOf({ root, findings: live }: Repository, whole: Verification): Promise<MatrixView> {
  const [view, fix] = await Promise.all([
    readVerificationView(live.source(), whole, live.all),
    readFix(root, whole.runs.at(-1)!),
  ]);
  const { outcome, requirements, leftOut, unrequested, findings } = view;
  const {
    outlines,
    ids,
    requirements: _requirements,
    leftOut: _leftOut,
    unrequested: _unrequested,
    ...verification
  } = whole;
  const tidy = <T extends QuotedCode>(sighting: T): T => ({ ...sighting, quote: dedent(sighting.quote) });
  return {
    verification,
    outcome,
    requirements: requirements.map((row) => ({ ...row, evidence: row.evidence.map(tidy) })),
    leftOut,
    unrequested: unrequested.map(tidy),
    findings: findings.map(rowOf),
    fix: fix?.edits.length && !fix.decision ? { files: editedFiles(fix) } : undefined,
    unmended: fix ? whyLeft(fix, findings) : [],
    offersImpact: (await impactAfter(root, view)) !== undefined,
  };
}

function rowOf(finding: FindingView): DeviationRow {
  const { id, title, level, status, file, line, category, description, recommendation, stored } = finding;
  const { expected = '', actual = '' } = deviationOf(stored) ?? {};
  return {
    ...{ id, title, level, status, file, line, category, description, recommendation, expected, actual },
    rounds: unique(roundsOf(finding)),
    code: dedent(snippetOf(finding)),
    verdicts: verdictsOf(finding),
    proof: stored.proof,
    actions: actionsOf(finding),
  };
}
