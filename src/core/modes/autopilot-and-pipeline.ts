import * as z from 'zod';
import { resumeCollab, startCollab } from '../collab/collab';
import { findAnalysis, planRequestOf } from '../collab/hand-off';
import { identifyDomains } from '../collab/identify-domains';
import { affectedIds } from '../collab/round-reports';
import { resumeRouting, routingSchema, startRouting, type Routing } from '../collab/routing';
import { unique } from '../collections';
import { readKnowledge } from '../knowledge/knowledge';
import { readPlan } from '../plan/reader';
import { count } from '../text/format';
import { paragraphs } from '../text/markdown';
import { describeVerdict, STOP_NOTES } from '../verify/labels';
import { resumeVerification, startVerification } from '../verify/verify';
import { endingSchema, type ModeEnding } from './mode-progress';
import { requireComplete, type ModeRun } from './mode-run';
import { executeStage, planStage, type ExecuteStageResult } from './plan-and-execute-stages';
import { describeFinding, findChange, reviewStage, type Since } from './review-and-fix-stages';

const STOPS = { cap: 'limit-reached', stalled: 'stalled', 'no-fix': 'stalled' } as const;

export async function autopilot(mode: ModeRun): Promise<ModeEnding> {
  const source = await planStage(mode);
  const built = await executeStage(mode, source);
  const scope = await changeOf(mode, built);
  if (!scope) return built;
  const verified = await verify(mode, source, scope, { fix: true });
  // A task that changed nothing may have been made up for by a fix, which is for verification to say.
  return { ...verified, summary: `${built.summary} ${verified.summary}` };
}

export async function pipeline(mode: ModeRun): Promise<ModeEnding> {
  const { root } = mode;
  const analysis = mode.request.plan ? undefined : await collab(mode);
  if (analysis) await mode.approval('plan', { action: 'plan from the analysis' });
  const source = await planStage(mode, {
    isAttended: !mode.request.yes,
    requestOf: analysis ? async () => planRequestOf(root, await findAnalysis(root, analysis)) : undefined,
  });
  await mode.approval('execute', { action: 'carry out the plan', plan: await readPlan(root, source) });
  const built = await executeStage(mode, source);
  const scope = await changeOf(mode, built);
  if (!scope) return built;

  await mode.approval('verify', { action: 'verify the change' });
  const verified = await verify(mode, source, scope, { fix: false });
  await mode.approval('review', { action: 'review the change' });
  const { requirements, notes } = await readPlan(root, source);
  const reviewed = await reviewStage(mode, 'review', { scope, intent: paragraphs(requirements, notes) });
  return {
    kind: built.kind === 'done' && verified.kind === 'done' && reviewed.isPassed ? 'done' : 'failed',
    summary: `${built.summary} ${verified.summary} ${reviewed.summary}`,
    open: unique([
      ...built.open,
      ...verified.open,
      ...(reviewed.isPassed ? [] : reviewed.findings.map(({ text }) => text)),
    ]),
  };
}

/** Undefined when the plan's unfinished tasks have left nothing to check. */
async function changeOf({ root, run }: ModeRun, { kind, since }: ExecuteStageResult): Promise<Since | undefined> {
  const scope = { kind: 'since', tree: since, label: `the changes for “${run.record.title}”` } as const;
  return kind !== 'done' && (await findChange(root, scope)).isEmpty ? undefined : scope;
}

async function route(mode: ModeRun): Promise<Routing | undefined> {
  const { root, request } = mode;
  // A pipeline that version 0.2.0 began has chosen its domains already.
  const [first] = mode.progress.stages;
  if (first && first.name !== 'route') return undefined;
  const { routing } = await mode.stage({
    name: 'route',
    phase: 'analysing',
    schema: z.object({ routing: routingSchema.optional() }),
    work: async (host, options, unfinished) => {
      const { routing } = requireComplete(
        unfinished
          ? await resumeRouting(root, unfinished, host, options)
          : await startRouting(root, request.task, host, options),
      );
      return { routing };
    },
    summarize: ({ routing }) =>
      routing ? `An agent chose ${count(routing.domains.length, 'domain')}.` : 'The domains are guessed from keywords.',
  });
  return routing;
}

/** The id of its run. Undefined where the task concerns fewer than two domains. */
async function collab(mode: ModeRun): Promise<string | undefined> {
  const { root, request } = mode;
  const knowledge = await readKnowledge(root);
  if (knowledge.domains.length < 2) return undefined;
  const routing = await route(mode);
  const domains = identifyDomains(knowledge, request.task, routing).map(({ domain }) => domain.id);
  if (domains.length < 2) return undefined;
  const { run } = await mode.stage({
    name: 'collab',
    phase: 'analysing',
    schema: z.object({ run: z.string(), summary: z.string() }),
    work: async (host, options, unfinished) => {
      const { record, analysis } = requireComplete(
        unfinished
          ? await resumeCollab(root, unfinished, host, options)
          : await startCollab(root, { requirement: request.task, domains, routing }, host, options),
      );
      const summary = `${count(affectedIds(analysis).length, 'domain')} affected, ${count(analysis.conflicts.length, 'conflict')}.`;
      return { run: record.id, summary };
    },
    summarize: ({ summary }) => summary,
  });
  return run;
}

function verify(mode: ModeRun, source: string, scope: Since, { fix }: { fix: boolean }): Promise<ModeEnding> {
  const { root } = mode;
  return mode.stage({
    name: 'verify',
    phase: fix ? 'verifying and fixing' : 'verifying',
    schema: endingSchema,
    writes: fix,
    work: async (host, options, unfinished): Promise<ModeEnding> => {
      const result = requireComplete(
        unfinished
          ? await resumeVerification(root, unfinished, host, options)
          : await startVerification(root, { plan: source, scope, fix }, host, options),
      );
      const { outcome, verification, mustFix, requirements } = result;
      const stopped = outcome === 'passed' ? undefined : verification.stopped;
      const undecided = requirements.filter(({ state }) => state === 'needs-ruling' || state === 'unchecked');
      return {
        kind: outcome === 'passed' ? 'done' : stopped ? STOPS[stopped] : 'failed',
        summary: `Verification ${describeVerdict(result).replace(/^./, (first) => first.toLowerCase())}${stopped ? ` ${STOP_NOTES[stopped]}` : ''}`,
        open:
          outcome === 'passed'
            ? []
            : [...mustFix.map(describeFinding), ...undecided.map(({ id, text }) => `${id} is undecided: ${text}`)],
      };
    },
    summarize: ({ summary }) => summary,
  });
}
