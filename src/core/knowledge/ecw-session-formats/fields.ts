/** The fields of a session's state, by their key in YAML and JSON, with their label as a bullet. */
export const LABELS = {
  risk_level: 'Risk Level',
  domains: 'Domains',
  mode: 'Mode',
  routing: 'Routing',
  current_phase: 'Current Phase',
  created: 'Created',
  workflow_id: 'Workflow ID',
  baseline_commit: 'Baseline Commit',
  auto_continue: 'Auto-Continue',
  next: 'Next',
  status: 'Status',
  session_status: 'Session Status',
  working_mode: 'Working Mode',
} as const;

export type Key = keyof typeof LABELS;
export type Value = string | string[] | boolean;

export const LEDGER_COLUMNS = {
  phase: 'Phase',
  agent: 'Agent',
  type: 'Type',
  model: 'Model',
  scale: 'Est. Scale',
  started: 'Started',
  duration: 'Duration',
} as const;

export type LedgerRow = Record<keyof typeof LEDGER_COLUMNS, string>;

/** One generation of the state file. Each edit leaves the rest of the text as it is. */
export interface Generation {
  fileName: string;
  empty: string;
  get(text: string, key: Key): unknown;
  set(text: string, key: Key, value: Value): string;
  /** Adds a row unless the ledger has one with its phase and agent. */
  record(text: string, row: LedgerRow): string;
}
