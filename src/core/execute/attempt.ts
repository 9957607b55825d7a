import { unique } from '../collections';
import { keepEdits, readAuthorship, writtenSince, type Authorship } from '../edits/authorship';
import { readVersion } from '../edits/file-version';
import { git } from '../git/git';
import { listTree } from '../git/objects';
import { pathFilter } from '../git/path-filter';
import { isOwnFile, isSecret } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { filesOf, type PlanTask } from '../plan/plan';
import { relativeTo } from '../store/paths';
import type { Execution } from './execution';
import { addEdit } from './task-edits';

export const NO_START = { began: undefined, beganOnDisk: undefined, beganAt: undefined, log: undefined };

/** Ends an attempt that was cut off. The caller saves the execution. */
export async function closeAttempt(root: string, execution: Execution, task: PlanTask): Promise<void> {
  const progress = execution.tasks.find(({ id }) => id === task.id);
  if (!progress?.began) return;
  const authorship = await readAuthorship(root, { ...progress, began: progress.began });
  await keepEdits(root, authorship.edit, authorship.others);
  // The user may have worked on for days, so no command of the agent's explains a change.
  await recordAttempt(root, execution, task, { ...authorship, ranCommand: false });
}

export async function recordAttempt(
  root: string,
  execution: Execution,
  task: PlanTask,
  authorship: Authorship,
): Promise<void> {
  const progress = execution.tasks.find(({ id }) => id === task.id)!;
  const { edit, others, unproven, ranCommand } = authorship;
  const planned = filesOf(task).filter((file) => relativeTo(root, file));
  const perhaps =
    ranCommand && planned.length
      ? [...others.files.filter(pathFilter(planned)), ...(await writtenSince(root, progress.beganAt, planned))]
      : [];
  addEdit(execution, progress, edit);
  Object.assign(progress, NO_START, {
    meanwhile: others.files,
    unproven: others.files.length ? others : undefined,
    unrecorded: unique([...unproven, ...perhaps]).filter((file) => !edit.files.includes(file)),
  });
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
    if (isOwnFile(file) || isSecret(file) || (!captured.has(file) && readVersion(root, file))) leftOut.add(file);
  return tasks.filter((task) => filesOf(task).some((file) => leftOut.has(file)));
}
