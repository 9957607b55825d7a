import * as z from 'zod';
import { readConfig } from '../config/config';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import { RISKS } from '../knowledge/risk';
import type { Host } from '../runs/host';
import { readInput, resumeRun, startRun } from '../runs/lifecycle';
import type { Outcome, RunRecord } from '../runs/record';
import type { Run } from '../runs/run';
import { refuseForeignState } from '../store/state';
import { clarify } from './clarify';
import { rateComplexity, signalsOf } from './complexity';
import { contextFor } from './context';
import { draftPlan, type Brief } from './draft';
import { explore } from './explore';
import { newPlanFolder, savePlan } from './folder';
import { COMPLEXITIES, filesOf, nameOf, type SavedPlan } from './plan';
import { assessPlanRisk } from './plan-risk';
import { readPlan } from './reader';
import { checkTask, namedFiles, needsExploration, requestTitle } from './request';

const REVISIONS_BEFORE_SPLITTING = 3;

/** With 'feedback', the plan in `folder` is revised. */
const inputSchema = z.object({
  task: z.string(),
  folder: z.string(),
  forceExploration: z.boolean().optional(),
  feedback: z.array(z.string()).optional(),
  risk: z.enum(RISKS).optional(),
  riskReasons: z.array(z.string()).optional(),
  /** What a cross-domain analysis hands over. */
  collab: z.object({ report: z.string(), domains: z.array(z.string()), session: z.string().optional() }).optional(),
});
type Input = z.infer<typeof inputSchema>;

export type PlanRequest = Omit<Input, 'folder' | 'feedback'>;

export interface PlanningResult {
  outcome: Outcome;
  record: RunRecord;
  /** Absent when no agent gave a plan. */
  saved?: SavedPlan;
}

export async function startPlanning(
  root: string,
  request: PlanRequest,
  host: Host,
  options: RunOptions,
): Promise<PlanningResult> {
  const task = checkTask(request.task);
  return begin(root, { ...request, task, folder: newPlanFolder(root, requestTitle(task)) }, host, options);
}

export function revisePlan(
  root: string,
  saved: SavedPlan,
  feedback: string,
  host: Host,
  options: RunOptions,
): Promise<PlanningResult> {
  if (!saved.own) throw new InputError('This plan was written by another tool, so Plumbline does not change it.');
  return begin(
    root,
    { task: saved.requirements, folder: saved.folder, feedback: [...saved.own.feedback, checkTask(feedback)] },
    host,
    options,
  );
}

export async function resumePlanning(
  root: string,
  record: RunRecord,
  host: Host,
  options: RunOptions,
): Promise<PlanningResult> {
  const [{ team }, input] = await Promise.all([
    readConfig(root),
    readInput(root, record, inputSchema, 'Plan the task again.'),
  ]);
  const run = await resumeRun(root, host, team, record, options);
  return run.guard(() => plan(run, input, host));
}

async function begin(root: string, input: Input, host: Host, options: RunOptions): Promise<PlanningResult> {
  const [{ team }, { tree }] = await Promise.all([readConfig(root), snapshotWorkingTree(root)]);
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  const run = await startRun(
    root,
    host,
    team,
    {
      workflow: 'plan',
      title: requestTitle(input.task),
      session: nameOf({ source: input.folder }),
      snapshot: tree,
      options,
    },
    input,
  );
  return run.guard(() => plan(run, input, host));
}

async function plan(run: Run, input: Input, host: Host): Promise<PlanningResult> {
  const drafted = input.feedback ? await revise(run, input.folder, input.feedback) : await planAfresh(run, input, host);
  const saved = drafted && (await assessPlanRisk(run, drafted));
  if (saved) await run.save(() => savePlan(run.root, saved));
  return { outcome: await run.finish('passed'), record: run.record, saved };
}

async function planAfresh(
  run: Run,
  { task, folder, forceExploration, risk, riskReasons, collab }: Input,
  host: Host,
): Promise<SavedPlan | undefined> {
  const files = await snapshotSource(run.root, run.record.snapshot).list();
  const exists = (name: string): boolean => files.some((file) => file === name || file.endsWith(`/${name}`));
  const analysis = collab?.report;
  const explores = forceExploration || collab || needsExploration(task, exists);
  const exploration = explores ? await explore(run, task, files, analysis) : undefined;
  run.phase('clarifying');
  const clarifications = await clarify(run, exploration?.clarification_needs ?? [], host.inquire);

  run.phase('planning');
  const { complexity, reasons } = rateComplexity(signalsOf(task, exploration));
  run.progress.note(`Rated ${complexity}${reasons.length ? `: ${reasons.join(', ')}` : ''}.`);
  const known = { requirements: task, exploration, analysis, clarifications };
  const context = await contextFor(run, exploration?.relevant_files.map(({ path }) => path) ?? namedFiles(task));
  const drafted = await draftPlan(run, { ...known, complexity, context });
  if (!drafted) return undefined;
  const own = {
    createdAt: run.record.startedAt,
    status: 'pending' as const,
    isQuick: drafted.isQuick,
    feedback: [],
    rating: reasons,
    warnings: run.record.warnings,
    ...{ risk, riskReasons, ecwSession: collab?.session, domains: collab?.domains },
  };
  return {
    ...known,
    folder,
    source: folder,
    title: requestTitle(task),
    plan: drafted.plan,
    notes: '',
    approval: 'waiting',
    own,
  };
}

async function revise(run: Run, folder: string, feedback: string[]): Promise<SavedPlan | undefined> {
  run.phase('planning');
  const saved = await readPlan(run.root, folder);
  const brief: Brief = {
    ...saved,
    complexity: COMPLEXITIES.find((level) => level === saved.plan.complexity) ?? 'Medium',
    context: await contextFor(run, saved.plan.tasks.flatMap(filesOf)),
    revision: { plan: saved.plan, feedback },
  };
  const drafted = await draftPlan(run, brief);
  if (!drafted) return undefined;
  if (feedback.length >= REVISIONS_BEFORE_SPLITTING)
    run.progress.warn(
      `This plan has been sent back ${feedback.length} times. Consider splitting the task, and planning each part by itself.`,
    );
  const own = saved.own && {
    ...saved.own,
    status: 'pending' as const,
    isQuick: drafted.isQuick,
    feedback,
    warnings: run.record.warnings,
  };
  return { ...saved, plan: drafted.plan, approval: 'waiting', own };
}
