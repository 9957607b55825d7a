import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { EXPIRY_MS } from '../mode-state/active-modes';
import { claudeFolder } from '../process/user-home';
import { readOrEmpty } from '../store/small-files';

const ACTIVE_FOLDER = '.workflow/active';
const SESSION_FILE = 'workflow-session.json';
const MAX_SESSIONS = 10;
const MAX_TASKS = 100;
const AT_REST = new Set(['completed', 'done', 'archived', 'paused', 'cancelled', 'skipped', 'container', 'deleted']);

export interface OpenSession {
  id: string;
  tasks: string[];
}

/** The workflow session with open tasks that changed last, if that was within the hour. */
export function openWorkflowSession(root: string): OpenSession | undefined {
  const active = path.join(root, ACTIVE_FOLDER);
  const changedAt = (file: string): number => statSync(`${active}/${file}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const recent = (existsSync(active) ? readdirSync(active, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({ id: name, at: Math.max(changedAt(`${name}/${SESSION_FILE}`), changedAt(`${name}/.task`)) }))
    .filter(({ at }) => Date.now() - at < EXPIRY_MS)
    .sort((a, b) => b.at - a.at);
  for (const { id } of recent.slice(0, MAX_SESSIONS)) {
    if (isAtRest(readOrEmpty(root, `${ACTIVE_FOLDER}/${id}/${SESSION_FILE}`))) continue;
    const tasks = openTasksIn(root, `${ACTIVE_FOLDER}/${id}/.task`).map(({ name, task }) =>
      [name, task.title].filter((part) => typeof part === 'string').join(' '),
    );
    if (tasks.length) return { id, tasks };
  }
  return undefined;
}

/** What is open on Claude's own task list. Depending on the model, it keeps none. */
export function openTodos(env: NodeJS.ProcessEnv, session: string): string[] {
  const claude = claudeFolder(env);
  return openTasksIn(claude, `tasks/${session}`).flatMap(({ task }) =>
    typeof task.subject === 'string' ? task.subject : [],
  );
}

function openTasksIn(root: string, folder: string): { name: string; task: Record<string, unknown> }[] {
  if (!existsSync(path.join(root, folder))) return [];
  // Sorts by number without Intl, which is slow to load.
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(8, '0'));
  return readdirSync(path.join(root, folder))
    .flatMap((file) => (file.endsWith('.json') ? file.slice(0, -'.json'.length) : []))
    .sort((a, b) => (padded(a) < padded(b) ? -1 : 1))
    .slice(0, MAX_TASKS)
    .map((name) => ({ name, task: readOrEmpty(root, `${folder}/${name}.json`) }))
    .filter(({ task }) => Object.keys(task).length && !isAtRest(task));
}

function isAtRest({ status }: Record<string, unknown>): boolean {
  return typeof status === 'string' && AT_REST.has(status.trim().toLowerCase());
}
