import { InputError } from '../errors';
import { findingsOfRevision } from '../findings/catalog';
import { bySeverity } from '../findings/view';
import type { ReviewResult } from '../review/result';
import { reviewInputSchema } from '../review/review-input';
import { readSummary } from '../review/summary';
import type { RunRecord } from '../runs/record';
import { readState } from '../store/state';

export type PostableReview = Pick<ReviewResult, 'outcome' | 'record' | 'input' | 'findings' | 'coverage' | 'gate'>;

/** A review of a pull request as it was stored, wherever it was started. */
export async function readPostableReview(root: string, record: RunRecord | undefined): Promise<PostableReview> {
  const input =
    record?.workflow === 'review'
      ? await readState(root, `runs/${record.id}/input.json`, reviewInputSchema)
      : undefined;
  if (!record || !input?.pullRequest) throw new InputError('There is nothing to post. Review a pull request first.');
  const { findings: ids = [], coverage, gate } = (await readSummary(root, record.id)) ?? {};
  if (record.state === 'running' || !coverage || !gate) throw new InputError('This review has not come to its end.');
  const findings = (await findingsOfRevision(root, input.revision!)).filter(({ id }) => ids.includes(id));
  return { outcome: record.state, record, input, findings: findings.sort(bySeverity), coverage, gate };
}
