import * as z from 'zod';
import { AGENT_IDS } from '../agents/ids';
import { editStartSchema } from '../edits/edit-start';
import { InputError } from '../errors';
import { editSchema } from '../git/edit';
import { keepTree } from '../git/refs';
import { snapshotWorkingTree } from '../git/snapshot';
import { snapshotSource } from '../git/source';
import type { SavedPlan } from '../plan/plan';
import { baselinesSchema } from '../project-tests/tester';
import { readState, refuseForeignState, writeState } from '../store/state';
import { digest } from '../text/digest';

export const EXECUTORS = ['auto', 'claude', 'codex'] as const;
export const WAYS = ['terminal', 'unattended', 'parallel'] as const;
export const CHECKS = ['none', 'verify', 'review'] as const;

/** `order` puts the edits of all tasks in the sequence in which they reached the working tree. */
const orderedEditSchema = editSchema.extend({ order: z.number() });

const peerReviewSchema = z.object({
  /** `limit` and `stalled`: objections are left, and the task is not sent back again. */
  verdict: z.enum(['approved', 'revise', 'limit', 'stalled']),
  objections: z.array(z.string()),
  /** How often the task has been sent back. */
  revisions: z.number(),
  /** How many of the task's edits the reviewer saw. */
  edits: z.number(),
  agent: z.enum(AGENT_IDS),
});

const progressSchema = z.object({
  /**
   * `ready`: finished, and not yet applied. `flagged`: none of its planned files changed, or its
   * reviewer still objects.
   */
  state: z.enum(['pending', 'running', 'ready', 'done', 'flagged', 'failed', 'blocked', 'conflict', 'undone']),
  /** What the agent said, or why the task did not finish. */
  summary: z.string().optional(),
  /** Those that are in the working tree, over all attempts. */
  edits: z.array(orderedEditSchema),
  /** The start of an attempt in the working tree, until it ends. */
  ...editStartSchema.partial().shape,
  /** Files that changed during its last attempt, with no proof that its agent changed them. */
  meanwhile: z.array(z.string()).optional(),
  /** The edit to those. It can be shown, and is never undone. */
  unproven: editSchema.optional(),
  /** Files that it changed, or may have, in a way that cannot be undone. */
  unrecorded: z.array(z.string()).optional(),
  /** How many of its edits date from before the plan was started again. They can be undone, but prove nothing. */
  superseded: z.number().optional(),
  /** What an attempt made, while that is not in the working tree. */
  unapplied: editSchema.optional(),
  /** Planned files that did not change. */
  untouched: z.array(z.string()).optional(),
  conflicts: z.array(z.object({ file: z.string(), beside: z.string().optional() })).optional(),
  denied: z.array(z.string()).optional(),
  /** Who made its last attempt. */
  agent: z.enum(AGENT_IDS).optional(),
  review: peerReviewSchema.optional(),
});

const choicesSchema = z.object({
  way: z.enum(WAYS),
  /** Without one, the usual chain of agents does the work. */
  executor: z.enum(EXECUTORS).optional(),
  check: z.enum(CHECKS),
  checkAgent: z.enum(AGENT_IDS).optional(),
});

/** How far a plan has been carried out. It is kept apart from the plan, which may come from anyone. */
const executionSchema = choicesSchema.extend({
  /** The plan's `source`. */
  plan: z.string(),
  /** The working tree before the first edit. */
  checkpoint: z.string(),
  startedAt: z.string(),
  /** Present while an interactive agent is at work on these tasks. */
  terminal: editStartSchema
    .extend({
      order: z.number(),
      tasks: z.array(z.string()),
      /** The command or editor window that waits for the agent. */
      pid: z.number(),
    })
    .optional(),
  tasks: z.array(progressSchema.extend({ id: z.string() })),
  /** What an agent wrote in a terminal, and belongs to no task. */
  unplanned: z.array(orderedEditSchema),
  baselines: baselinesSchema.optional(),
  /** What the project's tests said of the plan's edits. */
  tests: z.object({ note: z.string(), isBroken: z.boolean() }).optional(),
});

export type ExecutionChoices = z.infer<typeof choicesSchema>;
export type Execution = z.infer<typeof executionSchema>;
export type TaskProgress = Execution['tasks'][number];

export function executionName(source: string): string {
  return `executions/${digest(source)}`;
}

export function readExecution(root: string, source: string): Promise<Execution | undefined> {
  return readState(root, `${executionName(source)}.json`, executionSchema);
}

export function saveExecution(root: string, execution: Execution): Promise<void> {
  return writeState(root, `${executionName(execution.plan)}.json`, execution);
}

export function isFinished({ state }: Pick<TaskProgress, 'state'>): boolean {
  return state === 'done' || state === 'flagged';
}

export function hasChangedFiles({ edits, unrecorded = [] }: TaskProgress): boolean {
  return edits.length + unrecorded.length > 0;
}

export function refuseIfDone(execution: Execution): void {
  if (execution.tasks.every(({ state }) => state === 'done'))
    throw new InputError('Every task of this plan has been carried out. To do them all again, give --again.');
}

/** Goes on where the plan was left. Otherwise it begins. Nothing is saved yet. */
export async function openExecution(
  root: string,
  { source, plan, completed = [] }: SavedPlan,
  choices: ExecutionChoices,
  again = false,
): Promise<Execution> {
  const [earlier, { tree }] = await Promise.all([readExecution(root, source), snapshotWorkingTree(root)]);
  await refuseForeignState(root, await snapshotSource(root, tree).list());
  const tasks = plan.tasks.map(({ id }): TaskProgress => {
    const atFirst: TaskProgress = completed.includes(id)
      ? { id, state: 'done', summary: 'Its session marks it as completed.', edits: [] }
      : { id, state: 'pending', edits: [] };
    const progress = earlier?.tasks.find((task) => task.id === id) ?? atFirst;
    return again && isFinished(progress)
      ? { id, state: 'pending', edits: progress.edits, superseded: progress.edits.length }
      : progress;
  });
  const unplanned = earlier?.unplanned ?? [];
  const hasBegun = unplanned.length > 0 || tasks.some((task) => hasChangedFiles(task) || task.began || task.unapplied);
  const { checkpoint, startedAt } =
    earlier && hasBegun && !again ? earlier : { checkpoint: tree, startedAt: new Date().toISOString() };
  await keepTree(root, 'checkpoints', checkpoint);
  return { ...choices, plan: source, checkpoint, startedAt, unplanned, tasks, baselines: earlier?.baselines };
}
