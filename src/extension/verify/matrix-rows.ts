import { unique } from '../../core/collections';
import { dedent, verdictsOf } from '../../core/findings/explanation';
import { snippetOf } from '../../core/findings/export';
import { deviationOf, type FindingView } from '../../core/findings/view';
import { whyLeft } from '../../core/fix/listing';
import { editedFiles, readFix } from '../../core/fix/record';
import { impactAfter } from '../../core/verify/hand-offs';
import { roundsOf } from '../../core/verify/reports';
import { readStanding, type Sighting } from '../../core/verify/standing';
import type { Verification } from '../../core/verify/verification';
import type { Repository } from '../workspace/repository';
import type { DeviationRow, Shown } from './matrix-messages';

/** A verification at today's lines, unsaved edits included. */
export async function shownOf({ root, findings: live }: Repository, whole: Verification): Promise<Shown> {
  const [standing, fix] = await Promise.all([
    readStanding(live.source(), whole, live.all),
    readFix(root, whole.runs.at(-1)!),
  ]);
  const { outcome, requirements, unrequested, findings } = standing;
  const { outlines, ids, requirements: _requirements, unrequested: _unrequested, ...verification } = whole;
  const tidy = <T extends Sighting>(sighting: T): T => ({ ...sighting, quote: dedent(sighting.quote) });
  return {
    verification,
    outcome,
    requirements: requirements.map((row) => ({ ...row, evidence: row.evidence.map(tidy) })),
    unrequested: unrequested.map(tidy),
    findings: findings.map(rowOf),
    fix: fix?.edits.length && !fix.decision ? { files: editedFiles(fix) } : undefined,
    unmended: fix ? whyLeft(fix, findings) : [],
    offersImpact: (await impactAfter(root, standing)) !== undefined,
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
  };
}
