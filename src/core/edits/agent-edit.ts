import type { Edit } from '../git/edit';
import type { Run } from '../runs/run';
import type { Step, StepResult } from '../runs/step';
import { keepEdits, readAuthorship, type Authorship } from './authorship';
import { appendToLog, markStart, openLog, type EditStart } from './edit-start';
import { CheckoutFailed, withCheckouts } from './private-checkout';
import { applyEdit, EditsRefused, takeOffBranch } from './undo-edits';
import type { Writer } from './writer';

const HEAD_POLL_MS = 500;

export interface Assignment<T> {
  step(isApart: boolean): Step<T>;
  /** Saves the start, so that the edits can be read after a crash. */
  onStart(start: EditStart): Promise<unknown>;
  /** Why a private checkout would not do. Only asked about an agent that does not report its writes. */
  obstacle(): Promise<string | undefined>;
}

export interface AgentEdit<T> extends Authorship {
  result: StepResult<T>;
  /** Edits that are not in the working tree, where `edit` is then empty. */
  waiting?: Edit;
}

/** Has one agent edit the user's files, in such a way that what it wrote is known afterwards. */
export async function editWithAgent<T>(writer: Writer, run: Run, assignment: Assignment<T>): Promise<AgentEdit<T>> {
  const { root } = writer;
  await writer.checkpoint();
  await stopIfHeadMoved(writer, run);
  const agent = await run.firstAgent('implementation');
  const goesApart = agent && !agent.writeLog && !run.isHalted && !(await assignment.obstacle());
  const start = { ...(await markStart(root)), log: await openLog(root) };
  await assignment.onStart(start);
  const apart = goesApart ? await editApart(writer, run, assignment, start) : undefined;
  if (apart) return apart;

  const watch = setInterval(() => void stopIfHeadMoved(writer, run).catch(() => undefined), HEAD_POLL_MS);
  const result = await run
    .step({
      ...assignment.step(false),
      onWrite: (write) => appendToLog(root, start.log, write),
      onWritingCall: (_, { writeLog }) => appendToLog(root, start.log, writeLog ? 'command' : 'unreported'),
    })
    .finally(() => clearInterval(watch));
  const authorship = await readAuthorship(root, start);
  const { edit, others } = authorship;
  await keepEdits(root, edit, others);
  if (!(await stopIfHeadMoved(writer, run))?.isOtherBranch) return { ...authorship, result };
  await takeOffBranch(writer, edit);
  const none = { edit: { ...edit, files: [] }, others: { ...others, files: [] }, unproven: [] };
  return { ...authorship, ...none, result, waiting: edit.files.length ? edit : undefined };
}

/** Undefined when no checkout could be made. */
async function editApart<T>(
  writer: Writer,
  run: Run,
  assignment: Assignment<T>,
  start: EditStart,
): Promise<AgentEdit<T> | undefined> {
  const { root } = writer;
  const made = await withCheckouts(root, ['agent'], async ([checkout]) => {
    const result = await run.step({ ...assignment.step(true), cwd: checkout!.folder });
    return { result, edit: (await checkout!.readEdit()).edit };
  }).catch((error: unknown) => {
    if (!(error instanceof CheckoutFailed)) throw error;
  });
  if (!made) return undefined;
  const ended = { ...(await readAuthorship(root, start)), result: made.result };
  if (!made.edit.files.length) return ended;
  if (made.result.kind === 'failed' || (await stopIfHeadMoved(writer, run))) return { ...ended, waiting: made.edit };
  try {
    const { edit } = await applyEdit(writer, made.edit);
    await keepEdits(root, edit);
    return { ...ended, edit };
  } catch (error) {
    if (!(error instanceof EditsRefused)) run.stopForWriteError(error);
    return { ...ended, waiting: made.edit };
  }
}

/** Ends the run's calls, and lets no further one start. */
export async function stopIfHeadMoved(writer: Writer, run: Run): ReturnType<Writer['headMove']> {
  const move = await writer.headMove();
  if (move) run.stop(move.message);
  return move;
}
