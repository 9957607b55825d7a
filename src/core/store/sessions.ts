import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { cached, firstFree } from '../collections';
import { FileError, InputError, problemOf, type Problem } from '../errors';
import { oneLine } from '../text/plain';
import { writeJson } from './files';
import { field, isObject, keywordField, readJsonInside, textField, type JsonObject } from './json';
import { leadsOutside, WORKFLOW_FOLDER } from './paths';
import { describeSessionTask, descriptionIn, type SessionTask } from './session-task';
import { findWorkflowFiles } from './workflow-files';
import { findWorkflowFolders, isArchived, packageOf } from './workflow-folders';

const SESSION_FILE = 'workflow-session.json';
const ENDED = new Set(['completed', 'archived']);

export interface Session {
  id: string;
  title: string;
  /** Absent when it serves as the title. */
  description?: string;
  status: string;
  /** From the repository root. */
  folder: string;
  archived: boolean;
  startedAt?: string;
  /** The snapshot that Plumbline took when it created the session. CCW's own sessions have none. */
  baseline?: string;
  tasks: SessionTask[];
}

/** Newest first. A file that cannot be read is named among the problems, and the rest load. */
export async function listSessions(
  root: string,
  folders?: string[],
): Promise<{ sessions: Session[]; problems: Problem[] }> {
  const patterns = [`*/*/${SESSION_FILE}`, '{active,archives,scratch,.lite-plan}/*/.task/*.json'];
  const files = await findWorkflowFiles(root, folders ?? (await findWorkflowFolders(root)), patterns);
  const sessions = new Map<string, Session>();
  const problems: Problem[] = [];
  const read = await pLimit(16).map(files, (file) =>
    readObject(root, file).then(
      (json) => ({ file, json }),
      (error: unknown) => problemOf(file, error),
    ),
  );
  for (const each of read) {
    const { file } = each;
    const parent = path.posix.dirname(file);
    const isTask = parent.endsWith('/.task');
    const folder = isTask ? path.posix.dirname(parent) : parent;
    const session = cached(sessions, folder, () => describeSession(folder, {}));
    if (!('json' in each)) problems.push(each);
    else if (isTask) session.tasks.push(describeSessionTask(file, each.json));
    else Object.assign(session, describeSession(folder, each.json), { tasks: session.tasks });
  }
  const started = (session: Session): number => Date.parse(session.startedAt ?? '') || 0;
  return { sessions: [...sessions.values()].sort((a, b) => started(b) - started(a)), problems };
}

async function readObject(root: string, file: string): Promise<JsonObject> {
  const json = (await readJsonInside(root, file)) ?? {};
  if (!isObject(json)) throw new FileError(file, 'should hold one JSON object');
  return json;
}

function describeSession(folder: string, json: JsonObject): Session {
  const id = path.posix.basename(folder);
  const baseline = textField(field(json, 'plumbline'), 'baseline');
  const title = oneLine(textField(json, 'project', 'description', 'title') ?? id);
  return {
    id,
    title,
    description: textField(json, 'project') && descriptionIn(json),
    status: keywordField(json, 'status') ?? 'unknown',
    folder,
    archived: isArchived(folder),
    startedAt: textField(json, 'created_at', 'created', 'initialized_at', 'timestamp'),
    baseline: baseline && /^[0-9a-f]{40,64}$/.test(baseline) ? baseline : undefined,
    tasks: [],
  };
}

/** A lite plan has tasks to show, but nothing ever marks it as ended. */
export function isActive(session: Session): boolean {
  return !session.archived && !session.folder.includes('/.lite-plan/') && !ENDED.has(session.status);
}

/** By id, with or without `WFS-`, or by folder. An active session wins over an archived namesake. */
export function findSession(sessions: Session[], name: string): Session {
  const wanted = name.toLowerCase().replaceAll('\\', '/').replace(/\/$/, '');
  const named = sessions.filter(({ id, folder }) =>
    [id, id.replace(/^WFS-/, ''), folder].some((n) => n.toLowerCase() === wanted),
  );
  const matches = named.some((s) => !s.archived) ? named.filter((s) => !s.archived) : named;
  if (matches.length === 1) return matches[0]!;
  if (matches.length)
    throw new InputError(
      `Several sessions are named ${name}. Give the folder: ${matches.map((s) => s.folder).join(', ')}`,
    );
  const active = sessions.filter(isActive).map((s) => s.id);
  throw new InputError(
    `There is no session named "${name}".${active.length ? ` Active sessions: ${active.join(', ')}` : ''}`,
  );
}

export async function createSession(root: string, title: string, baseline: string): Promise<Session> {
  const slug = title
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z0-9]+/g)
    ?.join('-')
    .slice(0, 40)
    .replace(/-$/, '');
  const stem = `WFS-${slug ?? new Date().toISOString().slice(0, 10)}`;
  const taken = (id: string): boolean =>
    ['active', 'archives'].some((place) => existsSync(path.join(root, WORKFLOW_FOLDER, place, id)));
  const id = firstFree(stem, taken);
  const folder = `${WORKFLOW_FOLDER}/active/${id}`;
  const json = {
    session_id: id,
    project: title,
    type: 'workflow',
    status: 'active',
    created_at: new Date().toISOString(),
    plumbline: { baseline },
  };
  await refuseLinkOut(root, folder);
  await writeJson(path.join(root, folder, SESSION_FILE), json);
  for (const name of ['.task', '.summaries', '.process'])
    await mkdir(path.join(root, folder, name), { recursive: true });
  return describeSession(folder, json);
}

export async function archiveSession(root: string, session: Session): Promise<void> {
  if (session.archived) throw new InputError(`${session.id} is already archived.`);
  await moveSession(root, session, 'archives', { status: 'completed', archived_at: new Date().toISOString() });
}

export async function restoreSession(root: string, session: Session): Promise<void> {
  if (!session.archived) throw new InputError(`${session.id} is not archived.`);
  await moveSession(root, session, 'active', { status: 'active', archived_at: undefined });
}

async function moveSession(root: string, session: Session, place: string, changes: JsonObject): Promise<void> {
  const json = await readObject(root, `${session.folder}/${SESSION_FILE}`);
  const parent = path.posix.join(packageOf(session.folder), WORKFLOW_FOLDER, place);
  for (const folder of [session.folder, parent]) await refuseLinkOut(root, folder);
  const id = firstFree(session.id, (name) => existsSync(path.join(root, parent, name)));
  const target = path.join(root, parent, id);
  await mkdir(path.dirname(target), { recursive: true });
  await rename(path.join(root, session.folder), target);
  // The write would follow a link, wherever it leads.
  if (await leadsOutside(root, path.join(target, SESSION_FILE))) await rm(path.join(target, SESSION_FILE));
  await writeJson(path.join(target, SESSION_FILE), {
    ...json,
    ...(id !== session.id && { session_id: id }),
    ...changes,
  });
}

async function refuseLinkOut(root: string, folder: string): Promise<void> {
  if (await leadsOutside(root, folder)) throw new FileError(folder, 'goes through a link out of the repository');
}
