import { InputError } from '../errors';
import { readKnowledge } from '../knowledge/knowledge';
import { sayIn } from '../knowledge/language';
import type { Risk } from '../knowledge/risk';
import { GUESS_NOTE } from '../knowledge/risk-labels';
import type { PlanRequest } from '../plan/planning';
import { listRecords } from '../runs/record';
import { readInside } from '../store/files';
import { readAnalysis, saveAnalysis, type Analysis } from './analysis';
import type { CollabResult } from './collab';
import { FILES, updateCollabSession, writeSessionReport } from './ecw-session-files';
import { collabReport } from './report';
import { describeRisk, effectiveRisk } from './risk';
import { affectedIds, assessment } from './round-reports';

/** That of the named run, or else the latest that reached round 3. */
export async function findAnalysis(root: string, id?: string): Promise<Analysis> {
  for (const run of (await listRecords(root)).runs) {
    const analysis = run.workflow === 'collab' && (id ?? run.id) === run.id && (await readAnalysis(root, run.id));
    if (analysis && analysis.isChecked && run.state !== 'running') return analysis;
  }
  throw new InputError(
    `There is no finished analysis${id ? ` named "${id}"` : ''}. Make one with "plumbline collab REQUIREMENT".`,
  );
}

/** The report as it is on disk, with whatever the user has settled in it since. */
export async function readCollabReport(root: string, analysis: Analysis): Promise<string> {
  const { session } = analysis;
  const saved = session && (await readInside(root, `${session.folder}/${FILES.report}`).catch(() => undefined));
  return saved ?? collabReport(analysis, sayIn((await readKnowledge(root)).config));
}

/** What "Plan This" asks for. */
export async function planRequestOf(root: string, analysis: Analysis): Promise<PlanRequest> {
  const { level, isGuess } = effectiveRisk(analysis);
  return {
    task: analysis.requirement,
    risk: level,
    riskReasons: isGuess ? [GUESS_NOTE[0]] : undefined,
    collab: {
      report: await readCollabReport(root, analysis),
      domains: affectedIds(analysis),
      session: analysis.session?.id,
    },
  };
}

/** An analysis with a gap in it is for the user to judge. */
export function continuesByItself({ outcome, analysis }: CollabResult): boolean {
  return outcome === 'passed' && !!analysis.session?.autoContinue;
}

/** Puts the user's level in the place of the first rating, here and in the session's files. */
export async function chooseRisk(root: string, before: Analysis, level: Risk): Promise<Analysis> {
  const { first } = before.risk;
  // To choose the level of a guess is to confirm it.
  const isAsRated = first.source === 'agent' && level === first.risk;
  const analysis = { ...before, risk: { ...before.risk, chosen: isAsRated ? undefined : level } };
  const { session } = analysis;
  const knowledge = await readKnowledge(root);
  const say = sayIn(knowledge.config);
  const isUnedited = (await readCollabReport(root, before)).trim() === collabReport(before, say);
  await saveAnalysis(root, analysis);
  await updateCollabSession(root, session, { risk: effectiveRisk(analysis).level });
  if (isUnedited) await writeSessionReport(root, session, FILES.report, collabReport(analysis, say));
  if (effectiveRisk(before).again || effectiveRisk(analysis).again)
    await writeSessionReport(
      root,
      session,
      FILES.assessment,
      assessment(analysis, knowledge, say) ?? describeRisk(analysis, say),
    );
  return analysis;
}
