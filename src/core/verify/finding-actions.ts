// What a user does to findings. Each also brings up to date the verification reports that list them.
import type { RunOptions } from '../config/run-options';
import { setDismissal } from '../findings/catalog';
import { undoFixEdits } from '../fix/decision';
import { resumeFixRun, startFixRun, type FixRequest, type FixResult } from '../fix/fix';
import { findingIdsOf, type FixRecord } from '../fix/record';
import { workingSource, type Source } from '../git/source';
import type { Host } from '../runs/host';
import type { RunRecord } from '../runs/record';
import { refreshReports } from './rulings';

/** With `undefined` for a reason, opens them again. */
export async function dismissFindings(source: Source, ids: string[], reason: string | undefined): Promise<void> {
  await refreshReports(source, await setDismissal(source, ids, reason));
}

export async function startFix(root: string, request: FixRequest, host: Host, options: RunOptions): Promise<FixResult> {
  return afterFix(root, await startFixRun(root, request, host, options));
}

export async function resumeFix(root: string, record: RunRecord, host: Host, options: RunOptions): Promise<FixResult> {
  return afterFix(root, await resumeFixRun(root, record, host, options));
}

export async function undoFix(root: string, fix: FixRecord): ReturnType<typeof undoFixEdits> {
  const undone = await undoFixEdits(root, fix);
  await refreshReports(workingSource(root), findingIdsOf(fix));
  return undone;
}

async function afterFix(root: string, result: FixResult): Promise<FixResult> {
  await refreshReports(workingSource(root), findingIdsOf(result.fix));
  return result;
}
