import type { Analysis } from '../../core/collab/analysis';
import type { Risk } from '../../core/knowledge/risk';
import type { RunRecord } from '../../core/runs/record';

export interface MapMemory {
  root: string;
  id: string;
}

export interface MapView extends MapMemory {
  isTrusted: boolean;
  canCancel: boolean;
  run?: RunRecord;
  /** Absent for the first moment of a run, and when it does not open. */
  analysis?: Analysis;
  problem?: string;
  /** A plan has been made from it. */
  hasPlan: boolean;
}

export type ToMap = { type: 'view'; view: MapView };

export type MapAction = 'analyse' | 'cancel' | 'terminal' | 'resume' | 'plan' | 'open-plan' | 'report';

export type FromMap = { type: 'ready' } | { type: 'act'; action: MapAction } | { type: 'risk'; level: Risk };
