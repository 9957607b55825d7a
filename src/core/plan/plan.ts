import type * as z from 'zod';
import type { Risk } from '../knowledge/risk';
import type { Challenge } from './challenge-schema';
import type { taskSchema } from './task-schema';

export const COMPLEXITIES = ['Low', 'Medium', 'High'] as const;
export type Complexity = (typeof COMPLEXITIES)[number];

export type PlanTask = z.infer<typeof taskSchema>;

export interface Plan {
  summary: string;
  approach: string;
  estimated_time: string;
  /** One of COMPLEXITIES in Plumbline's own plans; other tools write whole sentences. */
  complexity: string;
  recommended_execution: string;
  risks: string[];
  tasks: PlanTask[];
}

export interface Clarification {
  question: string;
  answer: string;
  /** Nobody answered, so this is what the plan takes for granted. */
  assumed: boolean;
}

export interface SavedPlan {
  /** From the repository root; absolute for a plan that lies outside. */
  folder: string;
  /** What names the plan and opens it again: its folder, or its file when that has an unusual name. */
  source: string;
  title: string;
  requirements: string;
  plan: Plan;
  /** The ids of the tasks that a CCW session marks as completed. */
  completed?: string[];
  exploration?: unknown;
  /** The report of the cross-domain analysis that it came from. */
  analysis?: string;
  clarifications: Clarification[];
  /** What the user added when allowing it. */
  notes: string;
  approval: 'waiting' | 'approved' | 'cancelled';
  /** Absent from a plan that another tool wrote, which Plumbline never rewrites. */
  own?: Provenance;
}

export interface Provenance {
  createdAt: string;
  status: 'pending' | 'active' | 'completed' | 'cancelled';
  /** The planning model failed or was silent, so a direct plan stands in. */
  isQuick: boolean;
  /** One entry for each time that the user sent it back. */
  feedback: string[];
  /** Why it has its complexity. */
  rating: string[];
  warnings: string[];
  /** The id of the ECW session of the analysis that it came from. */
  ecwSession?: string;
  /** From that analysis or from the user; otherwise only a plan that crosses domains is rated. */
  risk?: Risk;
  /** Only a guess from words has these. */
  riskReasons?: string[];
  domains?: string[];
  challenge?: Challenge;
}

/** A guess decides whether a plan is challenged, but never how much of it is verified. */
export function isRiskGuessed(own: SavedPlan['own']): boolean {
  return !!own?.riskReasons?.length;
}

export function filesOf({ file, files }: Pick<PlanTask, 'file' | 'files'>): string[] {
  return [...new Set([file, ...files])].filter(Boolean);
}

/** What runs and lists know a plan by. */
export function nameOf({ source }: Pick<SavedPlan, 'source'>): string {
  return source.split(/[/\\]/).at(-1)!;
}
