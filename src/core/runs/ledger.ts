import { appendFile, readFile, truncate } from 'node:fs/promises';
import type { FailureKind, Usage } from '../agents/agent';
import type { AgentId } from '../agents/ids';
import { ifMissing } from '../store/files';
import { statePath } from '../store/paths';
import { parseOrUndefined } from '../store/state';
import { addCall, NO_SPEND, type Spend } from './usage';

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

/** Readies the ledger of an interrupted run for more lines, and adds it up. It can be ahead of the run's record. */
export async function reopenLedger(root: string, run: string): Promise<Spend> {
  const bytes = await readFile(ledgerPath(root, run)).catch(ifMissing(Buffer.alloc(0)));
  const end = bytes.lastIndexOf('\n') + 1;
  // A full disk leaves half a line, which would spoil the next one.
  if (end < bytes.length) await truncate(ledgerPath(root, run), end);
  return bytes
    .toString('utf8', 0, end)
    .split('\n')
    .flatMap((line) => (parseOrUndefined(line) as LedgerEntry | undefined) ?? [])
    .filter(({ result }) => result !== 'skipped')
    .reduce<Spend>((spend, entry) => addCall(spend, entry), NO_SPEND);
}
