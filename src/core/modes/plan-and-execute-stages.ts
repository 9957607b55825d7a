import * as z from 'zod';
import { resumeExecution, startExecution } from '../execute/execute';
import { readExecution, type Execution } from '../execute/execution';
import { describeProgress, stepOf } from '../execute/labels';
import { awaitsReview } from '../execute/peer-review';
import { describeExecution } from '../execute/terminal-output';
import type { SavedPlan } from '../plan/plan';
import { resumePlanning, startPlanning, type PlanRequest } from '../plan/planning';
import { readPlan } from '../plan/reader';
import { markPlan } from '../plan/update-plan';
import { count } from '../text/format';
import { endingSchema } from './mode-progress';
import { requireComplete, type ModeRun } from './mode-run';

/** `since` is the working tree before the plan's first edit. */
const executeStageSchema = endingSchema.extend({ since: z.string() });

export type ExecuteStageResult = z.infer<typeof executeStageSchema>;

interface Planning {
  /** Someone can answer its questions. */
  isAttended?: boolean;
  requestOf?: () => Promise<PlanRequest>;
}

interface Crew {
  /** At most this many agents at once, and fewer where the user or the team says so. */
  agents?: number;
  peerReview?: boolean;
  isTestedLater?: boolean;
}

/** The source of the request's saved plan, or else of a new one. */
export async function planStage(mode: ModeRun, { isAttended, requestOf }: Planning = {}): Promise<string> {
  if (mode.request.plan) return (mode.progress.plan = mode.request.plan);
  const { source } = await mode.stage({
    name: 'plan',
    phase: 'planning',
    schema: z.object({ source: z.string(), tasks: z.number() }),
    work: async (given, options, unfinished) => {
      const host = isAttended ? given : { ...given, inquire: undefined };
      const { saved } = requireComplete(
        unfinished
          ? await resumePlanning(mode.root, unfinished, host, options)
          : await startPlanning(mode.root, (await requestOf?.()) ?? { task: mode.request.task }, host, options),
      );
      return { source: saved!.source, tasks: saved!.plan.tasks.length };
    },
    summarize: ({ tasks }) => count(tasks, 'task'),
  });
  return (mode.progress.plan = source);
}

export async function executeStage(
  mode: ModeRun,
  source: string,
  { agents = Infinity, peerReview, isTestedLater }: Crew = {},
): Promise<ExecuteStageResult> {
  const { root } = mode;
  const saved = await readPlan(root, source);
  const built = await mode.stage({
    name: 'execute',
    phase: 'executing',
    schema: executeStageSchema,
    writes: true,
    work: async (host, given, unfinished) => {
      const earlier = await readExecution(root, source);
      // The user may have carried it out from its panel while the mode waited.
      if (earlier && isCarriedOut(saved, earlier, peerReview)) return builtOf(earlier);
      const options = { ...given, concurrency: Math.min(agents, mode.run.concurrency) };
      const request = { way: 'parallel', check: 'none', peerReview, isTestedLater } as const;
      const result = unfinished
        ? await resumeExecution(root, unfinished, host, options)
        : await startExecution(root, await markPlan(root, saved, 'pending'), request, host, options);
      return builtOf(requireComplete(result).execution);
    },
    summarize: ({ summary }) => summary,
    openWork: (run) =>
      saved.plan.tasks
        .filter((task) => !run?.steps.some(({ name, state }) => name === stepOf(task) && state === 'done'))
        .map(({ id, title }) => `${id}: ${title}`),
  });
  mode.openWork = [...built.open, `Check the change: ${mode.run.record.title}`];
  return built;
}

function isCarriedOut({ plan }: SavedPlan, { tasks }: Execution, peerReview = false): boolean {
  return plan.tasks.every(({ id }) =>
    tasks.some((task) => task.id === id && task.state === 'done' && !(peerReview && awaitsReview(task))),
  );
}

function builtOf(execution: Execution): ExecuteStageResult {
  const left = execution.tasks.filter(({ state }) => state !== 'done');
  const ended = (verdict: string): boolean => left.some(({ review }) => review?.verdict === verdict);
  return {
    kind:
      !left.length && !execution.tests?.isBroken
        ? 'done'
        : ended('limit')
          ? 'limit-reached'
          : ended('stalled')
            ? 'stalled'
            : 'failed',
    summary: `${describeExecution(execution)}.`,
    open: [...left.map(describeProgress), ...(execution.tests?.isBroken ? [execution.tests.note] : [])],
    since: execution.checkpoint,
  };
}
