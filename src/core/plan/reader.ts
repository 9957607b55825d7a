import { stat } from 'node:fs/promises';
import path from 'node:path';
import { FileError, InputError } from '../errors';
import { RISKS } from '../knowledge/risk';
import { ifMissing, listFolder, readText } from '../store/files';
import { field, isObject, listField, parseJson, textField } from '../store/json';
import { leadsOutside, relativeTo } from '../store/paths';
import { paragraphs } from '../text/markdown';
import { challengeSchema } from './challenge-schema';
import { withDeclaredOrder } from './declared-order';
import type { Clarification, PlanTask, Provenance, SavedPlan } from './plan';
import { requestTitle } from './request';
import { completedIn, workOfSession } from './session-tasks';
import { listTaskFiles, readTaskFiles, withTaskFiles, type ReadInFolder } from './task-files';
import { readPlanTask, textsOf } from './task-reader';
import { orderingFault } from './waves';

const MAX_TASKS = 500;
const SESSION_FILE = 'workflow-session.json';
/** What a folder is opened by, in order of preference. */
const PLAN_FILES = ['plan.json', 'fix-plan.json', 'task.json'];
const STATUSES = ['pending', 'active', 'completed', 'cancelled'] as const;

/** Opens a plan's folder, its `task.json`, a `plan.json` of any of CCW's three forms, a `fix-plan.json`, or a CCW session. */
export async function readPlan(root: string, given: string): Promise<SavedPlan> {
  const target = path.resolve(root, given);
  const stats = await stat(target).catch(ifMissing(undefined));
  if (!stats) throw new InputError(`There is no plan at ${given}. "plumbline sessions" lists the saved ones.`);
  const folder = stats.isDirectory() ? target : path.dirname(target);
  const shown = (name: string): string => relativeTo(root, path.join(folder, name)) ?? path.join(folder, name);
  const read = async (name: string): Promise<unknown> => {
    const file = path.join(folder, name);
    if (file !== target && (await leadsOutside(folder, name)))
      throw new FileError(shown(name), "is a link out of the plan's folder");
    const text = await readText(file);
    return text === undefined ? undefined : parseJson(shown(name), text);
  };

  const names = await listFolder(folder);
  const usual = PLAN_FILES.find((each) => names.includes(each)) ?? SESSION_FILE;
  const name =
    stats.isDirectory() || (await standsForFolder(path.basename(target), read)) ? usual : path.basename(target);
  const isUsual = name === usual || name === 'task.json';
  const json = await read(name);
  // Any JSON file can be named, and the tasks beside it are not therefore its own.
  const taskFiles = isUsual || field(json, 'task_ids') ? await listTaskFiles(folder) : [];
  if (json === undefined && !taskFiles.length)
    throw new InputError(`${given} holds neither plan.json nor task.json, nor a fix-plan.json or tasks in .task/.`);
  const inner = field(field(json, 'context'), 'plan');
  const envelope = inner ? json : name === 'plan.json' ? await read('task.json').catch(() => undefined) : undefined;
  const context = field(envelope, 'context');
  // A session's own file at most summarises its tasks.
  const body = name === SESSION_FILE && isObject(json) ? { ...json, tasks: null, task_ids: null } : (inner ?? json);
  const isSession = name === SESSION_FILE || names.includes(SESSION_FILE);
  const { plan, completed } = await readBody(
    body,
    shown(name === SESSION_FILE ? '.task' : name),
    taskFiles,
    read,
    isSession,
  );
  const requirements =
    textField(context, 'requirements') ?? textField(json, 'task_description', 'goal', 'objective') ?? plan.summary;
  const own = field(field(envelope, 'meta'), 'plumbline');
  const approval = textField(own, 'approval');
  return {
    folder: shown('') || '.',
    source: isUsual ? shown('') || '.' : shown(name),
    title: requestTitle(
      textField(envelope, 'title') ?? textField(json, 'title', 'project') ?? (requirements || path.basename(folder)),
    ),
    requirements,
    plan,
    completed,
    exploration: field(context, 'exploration') ?? (await read('exploration.json').catch(() => undefined)) ?? undefined,
    analysis: textField(context, 'domain_analysis'),
    clarifications: clarificationsOf(field(context, 'clarifications')),
    notes: textField(context, 'notes') ?? '',
    approval: approval === 'waiting' || approval === 'cancelled' ? approval : 'approved',
    own: own && isUsual && relativeTo(root, folder) !== undefined ? provenanceOf(envelope, own) : undefined,
  };
}

/** Plumbline's own task.json only mirrors plan.json, which the user may have edited. */
async function standsForFolder(name: string, read: ReadInFolder): Promise<boolean> {
  return name === SESSION_FILE || (name === 'task.json' && !!field(field(await read(name), 'meta'), 'plumbline'));
}

/** In a CCW session, the status of each task counts. */
async function readBody(
  json: unknown,
  file: string,
  taskFiles: string[],
  read: ReadInFolder,
  isSession: boolean,
): Promise<Pick<SavedPlan, 'plan' | 'completed'>> {
  const inline = listField(json, 'tasks');
  const ids = textsOf(field(json, 'task_ids'));
  const size = inline.length || ids.length || taskFiles.length;
  if (!size)
    throw new FileError(file, 'is not a plan: it has no list named "tasks" or "task_ids", and no files in .task/');
  if (size > MAX_TASKS) throw new FileError(file, `has more than the limit of ${MAX_TASKS} tasks`);
  const entries = await (inline.length
    ? withTaskFiles(inline, taskFiles, read)
    : readTaskFiles(taskFiles, ids, read, file));
  const listed = withDeclaredOrder(tasksOf(entries), entries, json);
  const tasks = isSession ? workOfSession(listed, entries) : listed;
  if (!tasks.length) throw new FileError(file, 'has only tasks that were cancelled or skipped');
  const blank = tasks.find((task) => task.title === task.id && !task.description && !task.implementation.length);
  if (blank) throw new FileError(file, `does not say what ${blank.id} is: it has no title, description or steps`);
  const fault = orderingFault(tasks);
  if (fault) throw new FileError(file, fault);
  const rootCause = textsOf(field(json, 'root_cause')).join('\n');
  const plan = {
    summary: textsOf(field(json, 'summary', 'goal', 'objective', 'description', 'project')).join('\n'),
    approach: paragraphs(
      rootCause && `Root cause: ${rootCause}`,
      textsOf(field(json, 'approach', 'strategy')).join('\n'),
    ),
    estimated_time: textField(json, 'estimated_time') ?? '',
    complexity: textField(json, 'complexity') ?? '',
    recommended_execution: textField(json, 'recommended_execution') ?? '',
    risks: textsOf(field(json, 'risks')),
    tasks,
  };
  return { plan, ...(isSession && { completed: completedIn(listed, entries) }) };
}

function tasksOf(entries: unknown[]): PlanTask[] {
  const tasks = entries.map((entry, i) => readPlanTask(entry, `T${i + 1}`));
  // The first form of plan has no ids and so no dependencies. Its tasks were written to be done in turn.
  return entries.some((entry) => field(entry, 'id', 'task_id', 'depends_on'))
    ? tasks
    : tasks.map((task, i) => ({ ...task, depends_on: i ? [`T${i}`] : [] }));
}

function clarificationsOf(value: unknown): Clarification[] {
  if (isObject(value))
    return Object.entries(value).map(([question, answer]) => ({
      question,
      answer: textsOf(answer).join(', '),
      assumed: false,
    }));
  return (Array.isArray(value) ? value : []).flatMap((entry: unknown) => {
    const [question, answer] = [textField(entry, 'question'), textField(entry, 'answer')];
    return question && answer ? { question, answer, assumed: field(entry, 'assumed') === true } : [];
  });
}

function provenanceOf(envelope: unknown, own: unknown): Provenance {
  const risk = RISKS.find((level) => level === textField(own, 'risk'));
  return {
    createdAt: textField(field(envelope, 'meta'), 'created_at') ?? '',
    status: STATUSES.find((status) => status === textField(envelope, 'status')) ?? 'pending',
    isQuick: field(own, 'quick_plan') === true,
    feedback: textsOf(field(own, 'feedback')),
    rating: textsOf(field(own, 'rating')),
    warnings: textsOf(field(own, 'warnings')),
    // It names a folder.
    ecwSession: /^\w[\w.-]*$/.exec(textField(own, 'ecw_session') ?? '')?.[0],
    ...(risk && { risk, riskReasons: textsOf(field(own, 'risk_reasons')), domains: textsOf(field(own, 'domains')) }),
    challenge: challengeSchema.safeParse(field(own, 'challenge')).data,
  };
}
