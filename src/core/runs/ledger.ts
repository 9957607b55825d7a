import { appendFile } from 'node:fs/promises';
import type { FailureKind, Usage } from '../agents/agent';
import type { AgentId } from '../agents/ids';
import { statePath } from '../store/paths';

export interface LedgerEntry extends Partial<Usage> {
  step: string;
  agent: AgentId;
  model?: string;
  startedAt: string;
  durationMs: number;
  /** `skipped`: the agent was not called, and `reason` says why. */
  result: 'answered' | 'skipped' | FailureKind;
  reason?: string;
}

export function ledgerPath(root: string, run: string): string {
  return statePath(root, 'runs', run, 'ledger.jsonl');
}

export function appendToLedger(root: string, run: string, entry: LedgerEntry): Promise<void> {
  return appendFile(ledgerPath(root, run), `${JSON.stringify(entry)}\n`);
}
