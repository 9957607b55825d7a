import type { SourceControl } from 'vscode';
import type { ModeName } from '../../core/runs/workflows';
import type { InRepository, PlanRef } from '../refs';

export interface ModeRef extends InRepository {
  mode?: ModeName;
  /** One session's state, rather than all of the mode's. */
  file?: string;
}

export interface ModesArguments {
  startMode: [target?: ModeRef | SourceControl];
  stopMode: [target?: ModeRef];
  approvePipelinePlan: [plan: PlanRef, notes: string];
  approveMode: [target?: InRepository];
  showMenu: [];
}
