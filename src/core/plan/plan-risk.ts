import { unique } from '../collections';
import { messageOf } from '../errors';
import { readDomainDocuments } from '../knowledge/documents';
import { currentEcwSession, ECW_SESSIONS_FOLDER, updateEcwSession } from '../knowledge/ecw-session';
import { readKnowledge, type Knowledge } from '../knowledge/knowledge';
import { sayIn } from '../knowledge/language';
import { domainsOfFiles } from '../knowledge/mapping';
import { writeInside } from '../knowledge/rewrite';
import { rateRisk } from '../knowledge/risk';
import { GUESS_NOTE } from '../knowledge/risk-labels';
import type { Run } from '../runs/run';
import { resolveInside } from '../store/paths';
import { challengeReport } from './blind-spots';
import { challengePlan, needsChallenge } from './challenge';
import { filesOf, isRiskGuessed, type SavedPlan } from './plan';

const REPORT_FILE = 'spec-challenge-report.md';

/** Rates a plan that crosses domains and has no risk yet, has it challenged where that is due, and tells its session. */
export async function assessPlanRisk(run: Run, drafted: SavedPlan): Promise<SavedPlan> {
  const { root } = run;
  if (!drafted.own) return drafted;
  const knowledge = await readKnowledge(root);
  const planned = domainsOfFiles(knowledge, drafted.plan.tasks.flatMap(filesOf));
  const domains = unique([...(drafted.own.domains ?? []), ...planned.keys()]);
  const rating =
    drafted.own.risk || domains.length < 2 ? undefined : rateRisk(knowledge, drafted.requirements, domains);
  const own: SavedPlan['own'] = { ...drafted.own, challenge: undefined };
  if (rating) {
    own.risk = rating.risk;
    own.riskReasons = Object.values(rating.factors).flatMap(({ level, reason }) =>
      level === rating.risk ? reason : [],
    );
    own.riskReasons.push(sayIn(knowledge.config)(...GUESS_NOTE));
  }
  if (own.risk) own.domains = domains;
  const saved = { ...drafted, own };
  if (needsChallenge(saved)) own.challenge = await challengePlan(run, saved, await ruleFiles(root, knowledge, domains));

  try {
    const current = own.ecwSession ? await currentEcwSession(root) : undefined;
    const session = current?.id === own.ecwSession ? current : undefined;
    const earlier = `${ECW_SESSIONS_FOLDER}/${own.ecwSession}`;
    const folder = session?.folder ?? (own.ecwSession && (await resolveInside(root, earlier)) ? earlier : saved.folder);
    if (own.challenge)
      await writeInside(
        root,
        `${folder}/${REPORT_FILE}`,
        challengeReport(saved.title, own.challenge, sayIn(knowledge.config)),
      );
    const risk = isRiskGuessed(own) ? undefined : own.risk;
    const changes = { mode: 'planning', phase: 'plan-complete', next: 'implementation', risk } as const;
    if (session) await updateEcwSession(root, session, { ...changes, ledger: run.record });
  } catch (error) {
    run.progress.warn(`The plan's session files were not updated. ${messageOf(error)}`);
  }
  return saved;
}

async function ruleFiles(root: string, { domains }: Knowledge, ids: string[]): Promise<string[]> {
  const read = await Promise.all(
    domains.filter(({ id }) => ids.includes(id)).map((domain) => readDomainDocuments(root, domain)),
  );
  return read
    .flatMap(({ documents }) => documents)
    .flatMap(({ kind, file }) => (kind === 'business-rules' ? file : []));
}
