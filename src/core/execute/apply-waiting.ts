import { keepEdits } from '../edits/authorship';
import { applyEdit, type Written } from '../edits/undo-edits';
import { withWriter } from '../edits/writer';
import { InputError } from '../errors';
import type { SavedPlan } from '../plan/plan';
import { readExecution, saveExecution } from './execution';
import { activityOf } from './labels';
import { addEdit, judgeTask, tasksNamed } from './task-edits';

/** Applies the edits that a task left waiting, on whatever branch the user is on. An unfinished task stays unfinished. */
export function applyWaiting(root: string, saved: SavedPlan, id: string): Promise<Written> {
  return withWriter(root, { activity: `${id} of ${activityOf(saved)}` }, async (writer) => {
    const execution = await readExecution(root, saved.source);
    const [progress] = tasksNamed(saved, execution, [id]);
    if (!execution || !progress?.unapplied?.files.length) throw new InputError(`${id} has no edits waiting.`);
    const written = await applyEdit(writer, progress.unapplied);
    const edit = progress.unapplied.isExact ? progress.unapplied : written.edit;
    await keepEdits(root, edit);
    addEdit(execution, progress, edit);
    const task = saved.plan.tasks.find((each) => each.id === id)!;
    Object.assign(
      progress,
      { unapplied: undefined, conflicts: undefined },
      progress.state === 'ready' && judgeTask(task, progress),
    );
    execution.tests = undefined;
    await saveExecution(root, execution);
    return written;
  });
}
