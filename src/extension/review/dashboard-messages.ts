import type { DeepDive } from '../../core/findings/deep-dive';
import type { Proof } from '../../core/findings/finding';
import type { FindingView } from '../../core/findings/view';
import type { Summary } from '../../core/review/summary';
import type { RunRecord } from '../../core/runs/record';
import type { FindingAction } from '../findings/labels';
import type { FindingMessage } from '../findings/page-messages';

export interface FindingRow extends Pick<
  FindingView,
  'id' | 'title' | 'severity' | 'tier' | 'level' | 'status' | 'file' | 'line' | 'category' | 'dimensions'
> {
  tags: string[];
  hasDeepDive: boolean;
  /** Its code is not in the working tree. */
  isInRevision: boolean;
}

/** Sent only for an unfolded row, which keeps the list light. */
export interface FindingDetail extends Pick<FindingView, 'id' | 'description' | 'impact' | 'recommendation'> {
  code: string;
  expected?: string;
  actual?: string;
  verdicts: [label: string, text: string][];
  evidence?: { file: string; line: number; code: string };
  rule?: string;
  actions: FindingAction[];
  /** The suggested edit, as a diff. */
  edit?: string;
  proof?: Proof;
  /** The words of the reports that were joined to it. */
  joined: string[];
  reports: { dimension: string; severity: string; by: string }[];
  deepDive?: DeepDive;
}

export interface Overview {
  root: string;
  isTrusted: boolean;
  /** Whether the user chose this run, as opposed to following the latest. */
  isPinned: boolean;
  canCancel: boolean;
  run?: RunRecord;
  summary?: Summary;
  /** The title of the run's session. */
  session?: string;
}

export type ToDashboard =
  | { type: 'overview'; overview: Overview }
  | { type: 'findings'; rows: FindingRow[] }
  | { type: 'moved'; rows: FindingRow[] }
  | { type: 'detail'; detail: FindingDetail }
  | { type: 'reveal'; id: string };

export type FromDashboard =
  | { type: 'ready' }
  | { type: 'detail'; id: string }
  | FindingMessage
  | { type: 'file'; file: string; line?: number }
  | { type: 'run'; action: 'review' | 'cancel' | 'resume' | 'terminal' | 'report' | 'setup' | 'latest' | 'post' };

/** What a reloaded window needs in order to show the same page. */
export interface DashboardMemory {
  root: string;
  run?: string;
}
