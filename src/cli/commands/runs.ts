import type { Command } from 'commander';
import { resumeExecution } from '../../core/execute/execute';
import { loadCatalog } from '../../core/findings/catalog';
import { countSeverities, describeCounts } from '../../core/findings/severity';
import { isUnresolved } from '../../core/findings/view';
import { workingSource } from '../../core/git/source';
import { resumePlanning } from '../../core/plan/planning';
import { resumeReview } from '../../core/review/review';
import { findResumable, forWorkflow } from '../../core/runs/lifecycle';
import { listRecords, type RunRecord } from '../../core/runs/record';
import { describeSpend } from '../../core/runs/usage';
import { forEveryMode, type Workflow } from '../../core/runs/workflows';
import { isActive, listSessions } from '../../core/store/sessions';
import { oneLine, plain } from '../../core/text/plain';
import { runOptionsOf, withAgentFlags, type AgentFlags } from '../options';
import { answerWith, currentRepository, type Reply } from '../reply';
import type { Resumer } from '../resumer';
import { inTerminal } from '../terminal-host';
import { collabResumer, routeResumer } from './collab';
import { checkAndReply } from './execute';
import { fixResumer } from './fix';
import { recheckResumer, replyResumer } from './follow-up';
import { initResumer } from './knowledge';
import { modeResumer } from './modes';
import { confirmPlan } from './plan';
import { proveResumer } from './prove';
import { reviewReply } from './review';
import { verifyResumer } from './verify';

const RESUMERS: Record<Workflow, Resumer> = {
  plan: async (root, record, host, flags) =>
    confirmPlan(root, await resumePlanning(root, record, host, runOptionsOf(flags)), host, flags),
  execute: async (root, record, host, flags) =>
    checkAndReply(root, await resumeExecution(root, record, host, runOptionsOf(flags)), host, flags),
  review: async (root, record, host, flags) =>
    reviewReply(root, await resumeReview(root, record, host, runOptionsOf(flags))),
  verify: verifyResumer,
  fix: fixResumer,
  recheck: recheckResumer,
  reply: replyResumer,
  prove: proveResumer,
  route: routeResumer,
  collab: collabResumer,
  init: initResumer,
  ...forEveryMode(modeResumer),
};

export function addRuns(program: Command): void {
  answerWith(
    program.command('status').description('show the latest run, the open findings and the active sessions'),
    status,
  );
  const command = program
    .command('resume')
    .description('finish an incomplete run; no finished step is repeated')
    .argument('[run]', 'its id (default: the latest incomplete one)');
  answerWith(withAgentFlags(command), resume);
}

export function describeRun({ id, state, title, steps, spend }: RunRecord): string {
  const done = steps.filter((step) => step.state === 'done').length;
  return `${id} ${state}: ${oneLine(title)} (${done < steps.length ? `${done} of ${steps.length} steps, ` : ''}${describeSpend(spend)})`;
}

export function runJson({
  id,
  workflow,
  title,
  session,
  state,
  reasons,
  warnings,
  startedAt,
  durationMs,
  steps,
  spend,
}: RunRecord): object {
  return { id, workflow, title, session, state, reasons, warnings, startedAt, durationMs, steps, usage: spend };
}

async function status(): Promise<Reply> {
  const root = await currentRepository();
  const [records, catalog, listed] = await Promise.all([
    listRecords(root),
    loadCatalog(workingSource(root)),
    listSessions(root),
  ]);
  const [latest] = records.runs;
  const counts = countSeverities(catalog.findings.filter(isUnresolved));
  const sessions = listed.sessions.filter(isActive).map(({ id }) => id);
  const problems = [...records.problems, ...catalog.problems, ...listed.problems];
  const lines = [
    `Latest run: ${latest ? describeRun(latest) : 'none. Start one with "plumbline review".'}`,
    ...(latest?.state === 'incomplete'
      ? [...latest.reasons.map((reason) => `  ${plain(reason)}`), '  Go on with "plumbline resume".']
      : []),
    `Findings: ${describeCounts(counts).replace('no findings', 'none open')}`,
    `Active sessions: ${oneLine(sessions.join(', ')) || 'none'}`,
  ];
  return {
    text: lines.join('\n'),
    json: { run: latest ? runJson(latest) : null, counts, sessions, problems },
    problems,
  };
}

async function resume(id: string | undefined, flags: AgentFlags): Promise<Reply> {
  const root = await currentRepository();
  const record = await findResumable(root, id);
  return inTerminal(flags.verbose, async (host) => {
    host.onEvent({ type: 'note', text: `Resuming ${record.id}: ${oneLine(record.title)}.` });
    return forWorkflow(RESUMERS, record)(root, record, host, flags);
  });
}
