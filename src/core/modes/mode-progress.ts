import * as z from 'zod';
import { readState, writeState } from '../store/state';

export const endingSchema = z.object({
  /** `waiting` and `incomplete` can be resumed. Only `done` passes. */
  kind: z.enum(['done', 'failed', 'limit-reached', 'stalled', 'waiting', 'incomplete']),
  summary: z.string(),
  /** What is left to do. */
  open: z.array(z.string()),
});

/** How far a mode's workflow has come. Resuming runs the workflow again, and finished stages answer from here. */
const modeProgressSchema = z.object({
  stages: z.array(
    z.object({
      name: z.string(),
      run: z.string().optional(),
      hasFailed: z.boolean().optional(),
      result: z.unknown().optional(),
    }),
  ),
  approved: z.array(z.string()),
  /** The checkpoint from before its first edit. */
  checkpoint: z.string().optional(),
  /** The plan's `source`. */
  plan: z.string().optional(),
  /** A file, from the root. */
  report: z.string().optional(),
  ending: endingSchema.optional(),
});

export type ModeEnding = z.infer<typeof endingSchema>;
export type ModeProgress = z.infer<typeof modeProgressSchema>;

export const ENDING_NAMES: Record<ModeEnding['kind'], string> = {
  done: 'Done',
  failed: 'Did not pass',
  'limit-reached': 'Limit reached',
  stalled: 'Stalled',
  waiting: 'Waiting for approval',
  incomplete: 'Incomplete',
};

/** Ends a workflow before its end, to be resumed later. */
export class Interruption extends Error {
  constructor(
    message: string,
    readonly kind: 'waiting' | 'incomplete' = 'incomplete',
  ) {
    super(message);
  }
}

/** The plan that a pipeline is waiting to carry out. */
export function planAwaitingApproval({ ending, plan, approved }: ModeProgress): string | undefined {
  return ending?.kind === 'waiting' && !approved.includes('execute') ? plan : undefined;
}

export async function readModeProgress(root: string, run: string): Promise<ModeProgress> {
  return (await readState(root, `runs/${run}/course.json`, modeProgressSchema)) ?? { stages: [], approved: [] };
}

export function saveModeProgress(root: string, run: string, progress: ModeProgress): Promise<void> {
  return writeState(root, `runs/${run}/course.json`, progress);
}
