import type { Uri } from 'vscode';
import type { ExecutionChoices } from '../../core/execute/execution';
import type { PlanRequest } from '../../core/plan/planning';
import type { CheckKind } from '../../core/verify/check-after-plan';
import type { InRepository, PlanRef, TaskRef } from '../refs';

export interface PlanArguments {
  plan: [target?: InRepository | Uri];
  startPlan: [target: InRepository, request: PlanRequest];
  showPlan: [plan?: PlanRef];
  allowPlan: [plan: PlanRef, choices: ExecutionChoices, notes: string];
  modifyPlan: [plan: PlanRef, feedback: string];
  endPlanTerminal: [plan: PlanRef];
  checkPlan: [plan: PlanRef, check: CheckKind];
  showTaskDiff: [task: TaskRef];
  applyTask: [task: TaskRef];
  undoTask: [task: TaskRef];
}
