import type { CommentThread, SourceControl } from 'vscode';

/** Commands take plain names, never objects of the model, which may have been replaced by the time of the click. */
export interface InRepository {
  root: string;
}
export interface FindingRef extends InRepository {
  id: string;
}
export interface RunRef extends InRepository {
  run?: string;
}
export interface SessionRef extends InRepository {
  folder: string;
}

export interface PlanRef extends InRepository {
  source: string;
}
export interface TaskRef extends PlanRef {
  /** Without one, the whole plan. */
  task?: string;
}

export type OnRepository = [target?: InRepository | SourceControl];
export type OnFindings = [target?: FindingRef | CommentThread, selection?: FindingRef[]];
