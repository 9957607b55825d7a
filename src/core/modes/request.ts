import * as z from 'zod';
import type { SavedPlan } from '../plan/plan';
import type { Host } from '../runs/host';
import { MODE_NAMES } from '../runs/workflows';

export const requestSchema = z.object({
  mode: z.enum(MODE_NAMES),
  task: z.string(),
  /** The `source` of a saved plan, which is carried out instead of a new one. */
  plan: z.string().optional(),
  /** The Claude Code session that the mode binds while it runs. */
  session: z.string().optional(),
  /** Passes every approval. */
  yes: z.boolean().optional(),
});

export type ModeRequest = z.infer<typeof requestSchema>;

export interface Approval {
  /** What comes next, to follow "approval to". */
  action: string;
  /** The plan that it would carry out. */
  plan?: SavedPlan;
}

export interface ModeHost extends Host {
  /** Without it, or on a no, the workflow stops and waits. */
  approve?(approval: Approval): Promise<boolean>;
}

/** For a workflow that waits: passes the approval that it waits for, and no later one. */
export function approvingOnce(host: ModeHost): ModeHost {
  let asked = 0;
  return { ...host, approve: async (approval) => asked++ === 0 || ((await host.approve?.(approval)) ?? false) };
}
