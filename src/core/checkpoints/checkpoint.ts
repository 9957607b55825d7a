import * as z from 'zod';
import { diskSchema } from '../git/disk-snapshot';
import { isObject } from '../store/json';
import { WORKFLOW_FOLDER } from '../store/paths';

export const CHECKPOINTS_FOLDER = `${WORKFLOW_FOLDER}/checkpoints`;

/** What stands for the session in a checkpoint that belongs to no conversation. */
export const MANUAL_GROUP = 'manual';
/** The checkpoints that restores take are counted apart, so that they never push out one of the user's. */
export const RESTORE_GROUP = 'restore';

/** Likewise those that a fix, a plan or an undo begins from. */
export const EDITS_GROUP = 'edits';

const lines = z.array(z.string()).default([]);
const amount = z.number().default(0);

const modeSchema = z.object({
  mode: z.string().optional(),
  active: z.boolean().default(true),
  session_id: z.string().optional(),
  activatedAt: z.string().optional(),
  task: z.string().optional(),
  phase: z.string().optional(),
  openWork: z.array(z.string()).optional(),
  /** Present when a workflow's process was carrying the mode out. */
  pid: z.number().optional(),
});

export const checkpointSchema = z.object({
  id: z.string(),
  created_at: z.string().refine((text) => !Number.isNaN(Date.parse(text))),
  trigger: z.enum(['manual', 'auto', 'compact', 'mode-switch', 'session-end']),
  /** The Claude session, or one of the three groups above. */
  session_id: z.string(),
  project_path: z.string(),
  label: z.string().optional(),
  /** The unfinished run, plan, session or mode, with up to 50 tasks of each kind. */
  workflow_state: z.object({ type: z.string(), phase: z.string(), pending: lines, completed: lines }),
  mode_states: z.record(z.string(), modeSchema),
  /** Entities are the files in hand. Decisions come from the plan, and questions from assumptions and open findings. */
  memory_context: z.object({ summary: z.string(), keyEntities: lines, decisions: lines, openQuestions: lines }),
  /** Claude's todo list and the tasks of the plan and the session, counted together. */
  todo_summary: z.object({ pending: amount, in_progress: amount, completed: amount }),
  /** The plan in hand, and how far it had been carried out. */
  plan: z.object({ source: z.string(), execution: z.custom<object>(isObject).optional() }).optional(),
  /** How far each of the latest plans had been carried out. */
  executions: z.array(z.looseObject({ plan: z.string() })).optional(),
  /** The workflow session in hand, and the status in each of its task files. */
  workflow_session: z.object({ folder: z.string(), tasks: z.record(z.string(), z.string()) }).optional(),
  snapshot: z.object({
    tree: z.string().regex(/^[0-9a-f]{40,64}$/),
    /** Files whose content the tree does not hold. A folder ends in a slash. */
    held_out: z.array(z.object({ file: z.string(), reason: z.string() })),
    /** The bytes and permissions that differ from the tree. Checkpoints of version 0.2.0 have none. */
    disk: diskSchema.optional(),
  }),
});

export type Checkpoint = z.infer<typeof checkpointSchema>;
/** What the workflows hand to a checkpoint: all that it holds besides the files. */
export type WorkState = Pick<
  Checkpoint,
  'workflow_state' | 'mode_states' | 'memory_context' | 'todo_summary' | 'plan' | 'workflow_session'
>;
export type Trigger = Checkpoint['trigger'];

const TRIGGER_NAMES: Record<Trigger, string> = {
  manual: 'Checkpoint',
  auto: 'After edits',
  compact: 'Before compaction',
  'mode-switch': 'Mode switch',
  'session-end': 'End of conversation',
};

export function checkpointTitle({ label, trigger }: Checkpoint): string {
  return label ?? TRIGGER_NAMES[trigger];
}

/** The Claude session that it was taken for. Without one, it is of the whole project. */
export function conversationOf({ session_id }: Pick<Checkpoint, 'session_id'>): string | undefined {
  return [MANUAL_GROUP, RESTORE_GROUP, EDITS_GROUP].includes(session_id) ? undefined : session_id;
}
