import { createHash } from 'node:crypto';
import { lstat, readFile } from 'node:fs/promises';
import { changeSince, isFile, isNamedBy, keepEdit } from '../edits/edit-start';
import { git } from '../git/git';
import { listTree } from '../git/objects';
import { pathFilter } from '../git/scope';
import { isOwnFile, isSecret } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { filesOf, type PlanTask } from '../plan/plan';
import { relativeTo, resolveInside } from '../store/paths';
import type { Execution, TaskProgress } from './execution';
import { addEdit } from './task-edits';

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
