import { createHash } from 'node:crypto';
import { lstat, readFile } from 'node:fs/promises';
import path from 'node:path';
import { git, gitRecords } from '../git/git';
import { editBetween, type Edit } from '../git/merge';
import { listTree } from '../git/objects';
import { pathFilter } from '../git/scope';
import { isOwnFile, isSecret } from '../git/skip-rules';
import { keepTree, snapshotWorkingTree } from '../git/snapshot';
import { filesOf, type PlanTask } from '../plan/plan';
import { relativeTo, resolveInside } from '../store/paths';
import { addEdit, keepEdit } from './edits';
import type { Execution, TaskProgress } from './execution';

const WRITING_TOOL = /^(Write|Edit|MultiEdit|NotebookEdit|Bash|Run|write_file|replace|edit|run_shell_command) /;

/** The working tree as an agent finds it. */
export interface Start {
  began: string;
  /** Files, and folders with a closing slash, that were there but are not in the snapshot. */
  uncaptured?: string[];
}

export async function markStart(root: string): Promise<Required<Start>> {
  const [{ tree, heldOut }, ignored] = await Promise.all([snapshotWorkingTree(root), ignoredPaths(root)]);
  await keepTree(root, 'checkpoints', tree);
  const held = heldOut.map(({ file }) => file);
  return { began: tree, uncaptured: [...held, ...ignored].filter((file) => !isOwnFile(file)) };
}

/** A folder that is ignored as a whole is one entry, with a closing slash. */
export async function ignoredPaths(root: string): Promise<string[]> {
  const flags = ['--porcelain', '-z', '--ignored=matching', '--untracked-files=all', '--no-renames'];
  const records = await gitRecords(root, ['status', ...flags]);
  return records.flatMap((record) => (record.startsWith('!! ') ? record.slice(3) : []));
}

/** A file that only came into git's view or left it, as when .gitignore changes, was neither created nor deleted. */
export async function changeSince(root: string, { began, uncaptured = [] }: Start): Promise<Edit> {
  const { tree } = await snapshotWorkingTree(root);
  const [edit, now] = await Promise.all([editBetween(root, began, tree), listTree(root, tree)]);
  const files: string[] = [];
  for (const file of edit.files) {
    const wasUnseen = uncaptured.some((entry) => (entry.endsWith('/') ? file.startsWith(entry) : file === entry));
    const isUnseen = !now.has(file) && (await isFile(root, file));
    if (!wasUnseen && !isUnseen) files.push(file);
  }
  return { ...edit, files };
}

function isFile(root: string, file: string): Promise<boolean> {
  return lstat(path.join(root, file)).then(
    (stats) => !stats.isDirectory(),
    () => false,
  );
}

/** The content of a task's planned files, for those whose changes no snapshot would show. */
export async function fingerprintsOf(root: string, task: PlanTask): Promise<Map<string, string>> {
  const fingerprints = new Map<string, string>();
  for (const file of filesOf(task)) {
    const real = await resolveInside(root, file);
    const bytes = real && (await lstat(real)).isFile() && (await readFile(real).catch(() => undefined));
    if (bytes) fingerprints.set(file, createHash('sha256').update(bytes).digest('hex'));
  }
  return fingerprints;
}

/** Whether a line of an agent's activity is a call that can change the files that it names. */
export function isWritingCall(activity: string): boolean {
  return WRITING_TOOL.test(activity);
}

export function isNamedBy(calls: string[], root: string, file: string): boolean {
  const spaced = (text: string): string => ` ${text.replace(/['"`;<>]|(?<= )\.\//g, ' ')} `;
  return calls.some((call) => [file, path.join(root, file)].some((name) => spaced(call).includes(spaced(name))));
}

/**
 * Ends an attempt in the working tree, where the user may have been at work too. The task's own edit is to the files
 * that were planned for it or that its agent named, so that undoing it leaves the others alone.
 */
export async function closeAttempt(root: string, execution: Execution, task: PlanTask): Promise<void> {
  const progress = execution.tasks.find(({ id }) => id === task.id);
  if (!progress?.began) return;
  const { began, uncaptured, calls = [] } = progress;
  const change = await changeSince(root, { began, uncaptured });
  const isPlanned = filesOf(task).length ? pathFilter(filesOf(task)) : () => false;
  const files = change.files.filter((file) => isPlanned(file) || isNamedBy(calls, root, file));
  await keepEdit(root, change);
  addEdit(execution, progress, { ...change, files });
  const closed: Partial<TaskProgress> = { began: undefined, uncaptured: undefined, calls: undefined };
  Object.assign(progress, closed, { meanwhile: change.files.filter((file) => !files.includes(file)) });
}

/** A worktree neither holds nor hands back what a snapshot leaves out, so such a file must be edited in place. */
export async function tasksNeedingWorkingTree(root: string, tasks: PlanTask[]): Promise<PlanTask[]> {
  const planned = tasks.flatMap(filesOf).filter((file) => relativeTo(root, file));
  const { tree, heldOut } = await snapshotWorkingTree(root);
  const input = planned.map((file) => `./${file}\0`).join('');
  const [captured, ignored] = await Promise.all([
    listTree(root, tree),
    input && git(root, ['check-ignore', '-z', '--stdin'], { input, tolerate: [1, 128] }),
  ]);
  const leftOut = new Set([...heldOut.map(({ file }) => file), ...ignored.split('\0').map((file) => file.slice(2))]);
  for (const file of planned)
    if (isOwnFile(file) || isSecret(file) || (!captured.has(file) && (await isFile(root, file)))) leftOut.add(file);
  return tasks.filter((task) => filesOf(task).some((file) => leftOut.has(file)));
}
