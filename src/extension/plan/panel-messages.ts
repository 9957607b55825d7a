import type { Execution, ExecutionChoices } from '../../core/execute/execution';
import type { SavedPlan } from '../../core/plan/plan';
import type { PlanEdit } from '../../core/plan/update-plan';
import type { OpenQuestion } from '../../core/runs/host';
import type { RunRecord } from '../../core/runs/record';

export interface PlanMemory {
  root: string;
  source: string;
}

export interface PlanView extends PlanMemory {
  isTrusted: boolean;
  canCancel: boolean;
  /** Then the pipeline decides how the plan is carried out and checked. */
  isPipelineWaiting: boolean;
  /** Absent while the first plan is being written, and when it does not open. */
  saved?: SavedPlan;
  problem?: string;
  execution?: Execution;
  /** The latest run that wrote or carried out this plan. */
  run?: RunRecord;
  /** The question that the run is waiting on. */
  inquiry?: OpenQuestion;
  /** What the approval form starts with. */
  choices: ExecutionChoices;
  commands: string[];
}

export type ToPlan = { type: 'view'; view: PlanView } | { type: 'edited' };

export type FromPlan =
  | { type: 'ready' }
  | { type: 'answer'; question: string; text?: string }
  | { type: 'edit'; edit: PlanEdit }
  | { type: 'allow'; choices: ExecutionChoices; notes: string }
  | { type: 'continue-pipeline'; notes: string }
  | { type: 'modify'; feedback: string }
  | { type: 'cancel-plan' }
  | { type: 'diff' | 'apply' | 'undo'; id?: string }
  | { type: 'run'; action: 'cancel' | 'terminal' | 'resume' | 'finish' | 'verify' | 'review' };
