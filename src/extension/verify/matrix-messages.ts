import type { Proof } from '../../core/findings/finding';
import type { FindingView } from '../../core/findings/view';
import type { RunRecord } from '../../core/runs/record';
import type { Verification } from '../../core/verify/verification';
import type { VerificationView } from '../../core/verify/verification-view';
import type { FindingAction } from '../findings/labels';
import type { FindingMessage } from '../findings/page-messages';

export interface DeviationRow extends Pick<
  FindingView,
  'id' | 'title' | 'level' | 'status' | 'file' | 'line' | 'category' | 'description' | 'recommendation'
> {
  rounds: number[];
  expected: string;
  actual: string;
  code: string;
  verdicts: [label: string, text: string][];
  proof?: Proof;
  actions: FindingAction[];
}

export interface MatrixView extends Pick<VerificationView, 'outcome' | 'requirements' | 'leftOut' | 'unrequested'> {
  verification: Omit<Verification, 'outlines' | 'requirements' | 'leftOut' | 'unrequested' | 'ids'>;
  findings: DeviationRow[];
  /** The edits of its latest run, until the user has kept or undone them. */
  fix?: { files: string[] };
  /** Why the findings that are left could not be fixed. */
  unmended: string[];
  offersImpact: boolean;
}

export interface MatrixState {
  root: string;
  isTrusted: boolean;
  /** Whether the user chose an earlier verification, as opposed to following the latest. */
  isPinned: boolean;
  canCancel: boolean;
  /** Its latest run, or a fix or a proof that is under way. */
  run?: RunRecord;
  shown?: MatrixView;
  problem?: string;
}

export type ToMatrix = { type: 'state'; state: MatrixState };

export type MatrixAction =
  | 'choose'
  | 'again'
  | 'converge'
  | 'cancel'
  | 'resume'
  | 'terminal'
  | 'report'
  | 'impact'
  | 'latest'
  | 'showFix'
  | 'keepFix'
  | 'undoFix';

export type FromMatrix =
  | { type: 'ready' }
  | { type: 'file'; file: string; line?: number }
  | FindingMessage
  | { type: 'rule'; id: string; isAccepted: boolean }
  | { type: 'prove'; id: string }
  | { type: 'run'; action: MatrixAction };

export interface MatrixMemory {
  root: string;
  run?: string;
}
