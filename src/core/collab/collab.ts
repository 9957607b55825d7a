import pLimit from 'p-limit';
import * as z from 'zod';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { InputError, messageOf } from '../errors';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import { readKnowledge, requireDomains, type Knowledge } from '../knowledge/knowledge';
import { sayIn } from '../knowledge/language';
import { rateAgain, rateRisk, RISKS, type RiskRating } from '../knowledge/risk';
import { checkTask, requestTitle } from '../plan/request';
import type { Host } from '../runs/host';
import { readInput, refuseIfBusy, resumeRun, startRun } from '../runs/lifecycle';
import type { Outcome, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { ecwSessionRefSchema, readAnalysis, saveAnalysis, type Analysis } from './analysis';
import { coordinate } from './coordination';
import { readDomainKnowledge } from './domain-knowledge';
import { positionsOf } from './domain-positions';
import { sharedContext } from './domain-prompts';
import {
  ecwSessionFor,
  FILES,
  setReportAside,
  updateCollabSession,
  writeSessionReport,
  type Unwritten,
} from './ecw-session-files';
import { reportConflicts } from './findings';
import { domainsNamed } from './identify-domains';
import type { DomainReplies } from './replies';
import { collabReport } from './report';
import { sessionRisk } from './risk';
import { affectedIds, assessment, firstRoundRecord, knowledgeSummary, secondRoundRecord } from './round-reports';
import { analyse, negotiate, SILENCE_MS, type RoundContext } from './rounds';
import { routingSchema } from './routing';

const inputSchema = z.object({
  requirement: z.string(),
  domains: z.array(z.string()),
  /** Without it, the first rating is a guess. */
  routing: routingSchema.optional(),
  /** Replaces the first rating. */
  risk: z.enum(RISKS).optional(),
  silenceMs: z.object({ analyst: z.number(), negotiator: z.number() }).optional(),
  session: ecwSessionRefSchema.optional(),
  /** Why there is no session. */
  sessionFault: z.string().optional(),
});
type Input = z.infer<typeof inputSchema>;

export type CollabRequest = Omit<Input, 'session' | 'sessionFault'>;

export interface CollabResult {
  outcome: Outcome;
  record: RunRecord;
  /** Not checked when no analyst answered, or the run was stopped. */
  analysis: Analysis;
  unwritten: Unwritten[];
}

export async function startCollab(
  root: string,
  request: CollabRequest,
  host: Host,
  options: RunOptions,
): Promise<CollabResult> {
  const requirement = checkTask(request.requirement);
  const [knowledge, { team }, { tree }] = await Promise.all([
    readKnowledge(root),
    readConfig(root),
    snapshotWorkingTree(root),
  ]);
  requireDomains(knowledge);
  const domains = domainsNamed(knowledge, request.domains).map(({ id }) => id);
  if (!domains.length) throw new InputError('Name the domains to ask.');
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  await refuseIfBusy(root, 'collab');
  const input: Input = await ecwSessionFor(root, requirement, domains).then(
    (session) => ({
      ...request,
      requirement,
      domains,
      risk: request.risk ?? session.risk,
      session: ecwSessionRefSchema.parse(session),
    }),
    (error: unknown) => ({ ...request, requirement, domains, sessionFault: messageOf(error) }),
  );
  const run = await startRun(
    root,
    host,
    team,
    { workflow: 'collab', title: requestTitle(requirement), snapshot: tree, options },
    input,
  );
  return run.guard(() => collab(run, knowledge, input));
}

export async function resumeCollab(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<CollabResult> {
  const [knowledge, { team }, input] = await Promise.all([
    readKnowledge(root),
    readConfig(root),
    readInput(root, record, inputSchema, 'Analyze the requirement again.'),
  ]);
  requireDomains(knowledge);
  domainsNamed(knowledge, input.domains);
  const run = await resumeRun(root, host, team, { ...record, warnings: [] }, options);
  return run.guard(() => collab(run, knowledge, input));
}

async function collab(run: Run, knowledge: Knowledge, input: Input): Promise<CollabResult> {
  const { root, progress } = run;
  const { requirement, routing, session, silenceMs = SILENCE_MS } = input;
  const say = sayIn(knowledge.config);
  const unwritten: Unwritten[] = [];
  const write = async (name: string, text: string | undefined): Promise<void> =>
    void (text && unwritten.push(...(await writeSessionReport(root, session, name, text))));
  const noteFault = (error: unknown): void => progress.warn(`The session state was not updated. ${messageOf(error)}`);
  for (const { file, message } of knowledge.problems) progress.warn(`${file}: ${message}`);
  if (input.sessionFault) noteFault(input.sessionFault);

  const voices = input.domains.map((id): DomainReplies => ({ id, failures: [], isBroughtIn: false }));
  const analysis: Analysis = {
    ...{ run: run.id, title: run.record.title, requirement, session, isChecked: false },
    risk: { first: rateRisk(knowledge, requirement, input.domains, routing), chosen: input.risk },
    ...{ domains: [], links: [], conflicts: [], omissions: [], order: [], cycles: [], gaps: [] },
  };
  const earlier = await readAnalysis(root, run.id).catch(() => undefined);
  const inTurn = pLimit(1);
  const publish = async (news: Partial<Analysis>): Promise<void> => {
    await inTurn(() => run.save(() => saveAnalysis(root, Object.assign(analysis, news))));
    progress.changed();
  };
  const known = await readDomainKnowledge(root, knowledge);
  const onVoice = (): Promise<void> => publish(positionsOf(voices, knowledge.domains));
  const context = await sharedContext(run, known, requirement);
  const round: RoundContext = { run, library: known, requirement, routing, context, silenceMs, voices, onVoice };

  run.phase('analysing');
  await onVoice();
  await writeSessionReport(root, session, FILES.requirement, requirement);
  await updateCollabSession(root, session, {
    mode: 'analysis',
    risk: sessionRisk(analysis),
    domains: input.domains,
    next: 'domain-collab',
  }).catch(noteFault);
  await analyse(round);
  const goesOn = (): boolean =>
    voices.some(({ first }) => first) && !run.record.steps.some(({ state }) => state === 'stopped');
  if (goesOn()) {
    await write(FILES.round1, firstRoundRecord(voices, knowledge, say));
    run.phase('negotiating');
    await negotiate(round);
    await write(FILES.round2, secondRoundRecord(voices, say));
  }
  if (goesOn()) {
    run.phase('checking');
    const checked = await coordinate({ root, snapshot: run.record.snapshot, requirement }, known, voices);
    await publish({ ...checked, isChecked: true, risk: { ...analysis.risk, again: rateResults(knowledge, checked) } });
    for (const gap of analysis.gaps) progress.warn(gap);
    await reportConflicts(run, analysis);
    const aside = session && (await setReportAside(root, session, earlier && collabReport(earlier, say)));
    if (aside) progress.warn(`The report had been edited. That version is now ${aside}.`);
    await write(FILES.report, collabReport(analysis, say));
    await write(FILES.knowledge, knowledgeSummary(analysis, known, say));
    await write(FILES.assessment, assessment(analysis, knowledge, say));
  }
  const affected = affectedIds(analysis);
  const done = {
    phase: 'domain-collab-complete',
    next: 'writing-plans',
    risk: sessionRisk(analysis),
    domains: affected.length ? affected : undefined,
  };
  await updateCollabSession(root, session, { ledger: run.record, ...(!run.reasons.length && done) }).catch(noteFault);
  return { outcome: await run.finish('passed'), record: run.record, analysis, unwritten };
}

/** What the results alone say. Whether that counts is for 'riskOf', since the user may yet change the first level. */
function rateResults(knowledge: Knowledge, { domains, links }: Pick<Analysis, 'domains' | 'links'>): RiskRating {
  const { found, factors } = rateAgain(knowledge, 'P3', {
    domains: affectedIds({ domains }),
    stateChanges: domains.flatMap(({ stateChanges }) => stateChanges),
    components: domains.flatMap(({ components }) => components),
    risks: links,
  });
  return { risk: found, factors };
}
