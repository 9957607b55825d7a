import * as z from 'zod';
import { resumeCollab, startCollab } from '../../collab/collab';
import { findAnalysis, planRequestOf } from '../../collab/hand-off';
import { identifyDomains } from '../../collab/identify';
import { affectedIds } from '../../collab/records';
import { unique } from '../../collections';
import { readKnowledge } from '../../knowledge/knowledge';
import { readPlan } from '../../plan/reader';
import { count } from '../../text/format';
import { paragraphs } from '../../text/markdown';
import { resumeVerification, startVerification } from '../../verify/verify';
import { describeStanding, STOP_NOTES } from '../../verify/wording';
import { execute, plan, type Built } from './building';
import { endingSchema, type Ending } from './course';
import { requireComplete, type ModeRun } from './mode-run';
import { describeFinding, findChange, review, type Since } from './reviewing';

const STOPS = { cap: 'limit-reached', stalled: 'stalled', 'no-fix': 'stalled' } as const;

export async function autopilot(mode: ModeRun): Promise<Ending> {
  const source = await plan(mode);
  const built = await execute(mode, source);
  const scope = await changeOf(mode, built);
  if (!scope) return built;
  const verified = await verify(mode, source, scope, { fix: true });
  // A task that changed nothing may have been made up for by a fix, which is for verification to say.
  return { ...verified, summary: `${built.summary} ${verified.summary}` };
}

export async function pipeline(mode: ModeRun): Promise<Ending> {
  const { root } = mode;
  const analysis = mode.request.plan ? undefined : await collab(mode);
  if (analysis) await mode.approval('plan', { action: 'plan from the analysis' });
  const source = await plan(mode, {
    isAttended: !mode.request.yes,
    requestOf: analysis ? async () => planRequestOf(root, await findAnalysis(root, analysis)) : undefined,
  });
  await mode.approval('execute', { action: 'carry out the plan', plan: await readPlan(root, source) });
  const built = await execute(mode, source);
  const scope = await changeOf(mode, built);
  if (!scope) return built;

  await mode.approval('verify', { action: 'verify the change' });
  const verified = await verify(mode, source, scope, { fix: false });
  await mode.approval('review', { action: 'review the change' });
  const { requirements, notes } = await readPlan(root, source);
  const reviewed = await review(mode, 'review', { scope, intent: paragraphs(requirements, notes) });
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
async function changeOf({ root, run }: ModeRun, { kind, since }: Built): Promise<Since | undefined> {
  const scope = { kind: 'since', tree: since, label: `the changes for “${run.record.title}”` } as const;
  return kind !== 'done' && (await findChange(root, scope)).isEmpty ? undefined : scope;
}

/** The id of its run. Undefined where fewer than two domains match the task. */
async function collab(mode: ModeRun): Promise<string | undefined> {
  const { root, request } = mode;
  const domains = identifyDomains(await readKnowledge(root), request.task).map(({ domain }) => domain.id);
  if (domains.length < 2) return undefined;
  const { run } = await mode.stage({
    name: 'collab',
    phase: 'analysing',
    schema: z.object({ run: z.string(), summary: z.string() }),
    work: async (host, options, unfinished) => {
      const { record, analysis } = requireComplete(
        unfinished
          ? await resumeCollab(root, unfinished, host, options)
          : await startCollab(root, { requirement: request.task, domains }, host, options),
      );
      const summary = `${count(affectedIds(analysis).length, 'domain')} affected, ${count(analysis.conflicts.length, 'conflict')}.`;
      return { run: record.id, summary };
    },
    summarize: ({ summary }) => summary,
  });
  return run;
}

function verify(mode: ModeRun, source: string, scope: Since, { fix }: { fix: boolean }): Promise<Ending> {
  const { root } = mode;
  return mode.stage({
    name: 'verify',
    phase: fix ? 'verifying and fixing' : 'verifying',
    schema: endingSchema,
    writes: fix,
    work: async (host, options, unfinished): Promise<Ending> => {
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
        summary: `Verification ${describeStanding(result).replace(/^./, (first) => first.toLowerCase())}${stopped ? ` ${STOP_NOTES[stopped]}` : ''}`,
        open:
          outcome === 'passed'
            ? []
            : [...mustFix.map(describeFinding), ...undecided.map(({ id, text }) => `${id} is undecided: ${text}`)],
      };
    },
    summarize: ({ summary }) => summary,
  });
}
