import { stat } from 'node:fs/promises';
import path from 'node:path';
import { FileError, InputError } from '../errors';
import { RISKS } from '../knowledge/risk';
import { ifMissing, listFolder, readText } from '../store/files';
import { field, isObject, listField, parseJson, textField } from '../store/json';
import { leadsOutside, relativeTo } from '../store/paths';
import { count } from '../text/format';
import { oneLine } from '../text/plain';
import { challengeSchema } from './challenge-schema';
import type { Clarification, Plan, PlanTask, Provenance, SavedPlan } from './plan';
import { requestTitle } from './request';
import { readPlanTask, textsOf } from './task-reader';
import { orderingFault } from './waves';

const MAX_TASKS = 500;
const MAX_NAMED = 15;
const STATUSES = ['pending', 'active', 'completed', 'cancelled'] as const;

/** Opens a plan's folder, its `task.json`, or a `plan.json` of any of CCW's three forms. */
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

  const name = await fileToOpen(stats.isDirectory() ? undefined : path.basename(target), folder, read);
  const json = await read(name);
  if (json === undefined) throw new InputError(`${given} holds neither plan.json nor task.json.`);
  const inner = field(field(json, 'context'), 'plan');
  const envelope = inner ? json : name === 'plan.json' ? await read('task.json').catch(() => undefined) : undefined;
  const context = field(envelope, 'context');
  const plan = await readBody(inner ?? json, shown(name), () => readTaskFiles(folder, read));
  const requirements =
    textField(context, 'requirements') ?? textField(json, 'task_description', 'goal', 'objective') ?? plan.summary;
  const own = field(field(envelope, 'meta'), 'plumbline');
  const isUsual = name === 'plan.json' || name === 'task.json';
  const approval = textField(own, 'approval');
  return {
    folder: shown('') || '.',
    source: isUsual ? shown('') || '.' : shown(name),
    title: requestTitle(
      textField(envelope, 'title') ?? textField(json, 'title') ?? (requirements || path.basename(folder)),
    ),
    requirements,
    plan,
    exploration: field(context, 'exploration') ?? (await read('exploration.json').catch(() => undefined)) ?? undefined,
    analysis: textField(context, 'domain_analysis'),
    clarifications: clarificationsOf(field(context, 'clarifications')),
    notes: textField(context, 'notes') ?? '',
    approval: approval === 'waiting' || approval === 'cancelled' ? approval : 'approved',
    own: own && isUsual && relativeTo(root, folder) !== undefined ? provenanceOf(envelope, own) : undefined,
  };
}

/** Plumbline's own task.json only mirrors plan.json, which the user may have edited. */
async function fileToOpen(
  named: string | undefined,
  folder: string,
  read: (name: string) => Promise<unknown>,
): Promise<string> {
  const isMirror = named === 'task.json' && field(field(await read(named), 'meta'), 'plumbline');
  if (named && !isMirror) return named;
  return (await listFolder(folder)).includes('plan.json') ? 'plan.json' : 'task.json';
}

async function readBody(
  json: unknown,
  file: string,
  taskFiles: () => Promise<Map<string, () => Promise<unknown>>>,
): Promise<Plan> {
  const inline = listField(json, 'tasks');
  const ids = textsOf(field(json, 'task_ids'));
  if (!inline.length && !ids.length)
    throw new FileError(file, 'is not a plan: it has no list named "tasks" or "task_ids"');
  if (Math.max(inline.length, ids.length) > MAX_TASKS)
    throw new FileError(file, `has more than the limit of ${MAX_TASKS} tasks`);
  const tasks = inline.length ? inlineTasks(inline) : await separateTasks(ids, await taskFiles(), file);
  const blank = tasks.find((task) => task.title === task.id && !task.description && !task.implementation.length);
  if (blank) throw new FileError(file, `does not say what ${blank.id} is: it has no title, description or steps`);
  const fault = orderingFault(tasks);
  if (fault) throw new FileError(file, fault);
  return {
    summary: textsOf(field(json, 'summary', 'goal', 'objective')).join('\n'),
    approach: textsOf(field(json, 'approach')).join('\n'),
    estimated_time: textField(json, 'estimated_time') ?? '',
    complexity: textField(json, 'complexity') ?? '',
    recommended_execution: textField(json, 'recommended_execution') ?? '',
    risks: textsOf(field(json, 'risks')),
    tasks,
  };
}

function inlineTasks(entries: unknown[]): PlanTask[] {
  const tasks = entries.map((entry, i) => readPlanTask(entry, `T${i + 1}`));
  // The first form of plan has no ids and so no dependencies. Its tasks were written to be done in turn.
  if (!entries.some((entry) => field(entry, 'id', 'task_id', 'depends_on')))
    return tasks.map((task, i) => ({ ...task, depends_on: i ? [`T${i}`] : [] }));
  if (tasks.some(({ depends_on }) => depends_on.length)) return tasks;
  // Some plans give their order only as a wave number on each task.
  const waves = entries.map((entry) => Number(textField(entry, 'wave')));
  return tasks.map((task, i) => {
    const previous = Math.max(...waves.filter((wave) => wave < waves[i]!));
    return { ...task, depends_on: tasks.filter((_, other) => waves[other] === previous).map(({ id }) => id) };
  });
}

/** By lower-case name. Each is read only when the plan asks for it. */
async function readTaskFiles(
  folder: string,
  read: (name: string) => Promise<unknown>,
): Promise<Map<string, () => Promise<unknown>>> {
  const names = (await listFolder(path.join(folder, '.task'))).filter((name) => /\.json$/i.test(name));
  return new Map(names.map((name) => [name.slice(0, -'.json'.length).toLowerCase(), () => read(`.task/${name}`)]));
}

async function separateTasks(
  ids: string[],
  files: Map<string, () => Promise<unknown>>,
  file: string,
): Promise<PlanTask[]> {
  const readerOf = (id: string): (() => Promise<unknown>) | undefined =>
    files.get(id.toLowerCase()) ?? files.get(`task-${id.toLowerCase()}`);
  const missing = ids.filter((id) => !readerOf(id)).map((id) => `.task/${oneLine(id)}.json`);
  if (missing.length) {
    const more = missing.length > MAX_NAMED ? ` and ${missing.length - MAX_NAMED} more` : '';
    const which = missing.length === 1 ? 'this file is' : 'these files are';
    throw new FileError(
      file,
      `lists ${count(ids.length, 'task')}, but ${which} missing: ${missing.slice(0, MAX_NAMED).join(', ')}${more}`,
    );
  }
  return Promise.all(ids.map(async (id) => ({ ...readPlanTask(await readerOf(id)!(), id), id })));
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
