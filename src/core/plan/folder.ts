import { existsSync } from 'node:fs';
import path from 'node:path';
import { unique } from '../collections';
import { keepOutOfGit } from '../config/report-folders';
import { FileError, InputError, problemOf, type Problem } from '../errors';
import { writeJson } from '../store/files';
import { leadsOutside, WORKFLOW_FOLDER } from '../store/paths';
import { findWorkflowFiles } from '../store/workflow-files';
import { findWorkflowFolders } from '../store/workflow-folders';
import { filesOf, nameOf, type SavedPlan } from './plan';
import { readPlan } from './reader';
import { slugOf } from './request';

export const PLANS_FOLDER = '.lite-plan';
const FIX_PLANS_FOLDER = '.lite-fix';

/** Local time, as YYYY-MM-DD-HH-mm-ss. */
function stampOf(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace(/[T:]/g, '-');
}

export function newPlanFolder(root: string, title: string): string {
  const now = Date.now();
  const folderAt = (seconds: number): string =>
    `${WORKFLOW_FOLDER}/${PLANS_FOLDER}/${slugOf(title)}-${stampOf(new Date(now + seconds * 1000))}`;
  let seconds = 0;
  while (existsSync(path.join(root, folderAt(seconds)))) seconds++;
  return folderAt(seconds);
}

/** Without `withPlan`, plan.json stays as it is, with whatever the user has added to it. */
export async function savePlan(root: string, saved: SavedPlan, { withPlan = true } = {}): Promise<void> {
  const { folder, title, requirements, plan, exploration, analysis, clarifications, notes, approval, own } = saved;
  if (!own) throw new InputError('This plan was written by another tool, so Plumbline does not change it.');
  const { complexity, estimated_time, recommended_execution } = plan;
  const isDirect = own.isQuick || complexity === 'Low';
  const _metadata = {
    timestamp: own.createdAt,
    source: isDirect ? 'direct-planning' : 'cli-lite-planning-agent',
    planning_mode: isDirect ? 'direct' : 'agent-based',
    label: own.isQuick ? 'Quick Plan' : undefined,
  };
  const task = {
    id: `LP-${/\d{4}(-\d\d){5}$/.exec(folder)?.[0] ?? nameOf(saved)}`,
    title,
    status: own.status,
    meta: {
      ...{ type: 'planning', created_at: own.createdAt, complexity, estimated_time, recommended_execution },
      ...{ workflow: 'lite-plan', session_id: nameOf(saved), session_folder: folder },
      plumbline: {
        approval,
        quick_plan: own.isQuick,
        feedback: own.feedback,
        rating: own.rating,
        warnings: own.warnings,
        ecw_session: own.ecwSession,
        risk: own.risk,
        risk_reasons: own.riskReasons,
        domains: own.domains,
        challenge: own.challenge,
      },
    },
    context: {
      ...{
        requirements: [requirements],
        plan,
        exploration: exploration ?? null,
        domain_analysis: analysis,
        clarifications,
        notes,
      },
      focus_paths: unique(plan.tasks.flatMap(filesOf)),
      acceptance: plan.tasks.flatMap(({ acceptance }) => acceptance),
    },
  };
  if (!existsSync(path.join(root, folder))) await keepOutOfGit(root, folder, [path.posix.dirname(folder)]);
  // plan.json comes last, since it is what makes the folder a plan.
  const files = { 'exploration.json': exploration, 'task.json': task, 'plan.json': withPlan && { ...plan, _metadata } };
  for (const [name, content] of Object.entries(files)) {
    if (await leadsOutside(root, `${folder}/${name}`))
      throw new FileError(`${folder}/${name}`, 'is not inside the repository');
    if (content) await writeJson(path.join(root, folder, name), content);
  }
}

/** Newest first, as far as their names tell. One that does not open is named with what is missing. */
export async function listPlans(
  root: string,
  folders?: string[],
): Promise<{ plans: SavedPlan[]; problems: Problem[] }> {
  const files = await findWorkflowFiles(root, folders ?? (await findWorkflowFolders(root)), [
    `${PLANS_FOLDER}/*/{plan,task}.json`,
    `${FIX_PLANS_FOLDER}/*/{plan,fix-plan}.json`,
  ]);
  const plans: SavedPlan[] = [];
  const problems: Problem[] = [];
  for (const folder of unique(files.map((file) => path.posix.dirname(file)))) {
    await readPlan(root, folder).then(
      (plan) => plans.push(plan),
      (error: unknown) => problems.push(problemOf(error instanceof FileError ? error.file : folder, error)),
    );
  }
  const dateOf = ({ folder }: SavedPlan): string => /\d{4}(-\d\d)+$/.exec(folder)?.[0] ?? '';
  return { plans: plans.sort((a, b) => dateOf(b).localeCompare(dateOf(a))), problems };
}

/** By path from `cwd`, or by the name of its folder. */
export function findPlan(root: string, name: string, cwd: string): Promise<SavedPlan> {
  const places = [
    path.resolve(cwd, name),
    path.resolve(root, name),
    ...[PLANS_FOLDER, FIX_PLANS_FOLDER, 'active'].map((place) => path.join(root, WORKFLOW_FOLDER, place, name)),
  ];
  return readPlan(root, places.find((place) => existsSync(place)) ?? name);
}
