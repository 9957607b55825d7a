import * as z from 'zod';
import type { RunOptions } from '../config/run-options';
import { InputError } from '../errors';
import { namedAmong, requireOpen, takeUpFindings } from '../findings/catalog';
import { FindingWorkflow, titleOfFindings, type FindingRunResult } from '../findings/finding-run';
import { recheck } from '../findings/recheck';
import { isProved, isUnresolved, type FindingView } from '../findings/view';
import { workingSource } from '../git/source';
import { hasRunProofs } from '../prove/consent';
import { settleByProofs } from '../prove/settle';
import { withTestLock } from '../prove/test-file';
import type { Host } from '../runs/host';
import { count } from '../text/format';
import { refreshReports } from '../verify/rulings';

const FINDINGS_PER_CALL = 60;

export const recheckWorkflow = new FindingWorkflow(
  'recheck',
  z.object({ ids: z.array(z.string()) }),
  async ({ input, board, findings, context, host }) => {
    board.run.phase('checking');
    const { root } = board.run;
    const proved = (await hasRunProofs(root, host.env)) ? findings.filter(isProved) : [];
    const tested = proved.length ? await withTestLock(root, () => settleByProofs(board, proved, host)) : undefined;
    const rest = findings.filter(({ id }) => (tested?.get(id)?.status ?? 'not-run') === 'not-run');
    await recheck(board, rest, { workflow: 'review', context, batchSize: FINDINGS_PER_CALL, includesProved: true });
    await refreshReports(workingSource(board.run.root), input.ids);
    return !board.findings.some((finding) => input.ids.includes(finding.id) && isUnresolved(finding));
  },
);

/** Settles whether these findings still hold, or with no ids all outdated ones. A proved one is put to its test, with no agent. */
export async function startRecheck(
  root: string,
  ids: string[],
  host: Host,
  options: RunOptions,
): Promise<FindingRunResult> {
  const findings = await takeUpFindings(root, (all) =>
    ids.length ? requireOpen(namedAmong(all, ids)) : all.filter(({ status }) => status === 'outdated'),
  );
  if (!findings.length) throw new InputError('No finding is outdated. To check an open one again, name it.');
  const input = { ids: findings.map(({ id }) => id) };
  return recheckWorkflow.start(root, titleOfFindings(findings), input, host, options);
}

export function describeRecheck(findings: FindingView[]): string {
  const left = findings.filter(isUnresolved).length;
  if (findings.length === 1) return left ? 'The problem is still there.' : 'The problem is fixed.';
  return `${findings.length - left} of ${count(findings.length, 'finding')} fixed${left ? `, and ${left} still open` : ''}.`;
}
