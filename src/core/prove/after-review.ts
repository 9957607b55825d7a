import { readConfig } from '../config/config';
import { todaysFindings } from '../findings/catalog';
import type { ReviewResult } from '../review/result';
import type { Host } from '../runs/host';
import type { RunRecord } from '../runs/record';
import type { Spend } from '../runs/usage';
import { isWorthProving, startProving } from './prove';

/** Proves a review's findings with what is left of its budget. The verdict stays the review's. */
export async function proveAfterReview(
  root: string,
  review: ReviewResult,
  yes: boolean,
  host: Host,
): Promise<ReviewResult> {
  const { record, findings } = review;
  if (review.outcome === 'incomplete' || !findings.some(isWorthProving)) return review;
  const whole = [record.options, ...(await readConfig(root)).team].find((layer) => layer.budget)?.budget;
  const budget = whole && whole - record.spend.costUsd;
  const withWarnings = (warnings: string[]): RunRecord => ({ ...record, warnings: [...record.warnings, ...warnings] });
  if (budget !== undefined && budget <= 0)
    return { ...review, record: withWarnings(['The budget is spent, so no finding was put to a test.']) };
  const ids = findings.map(({ id }) => id);
  // One at a time, so that the budget goes to the gravest.
  const proving = await startProving(root, { ids: [], among: ids, yes }, host, {
    ...record.options,
    budget,
    ...(budget && { concurrency: 1 }),
  });
  const spend = { ...record.spend };
  for (const name of Object.keys(spend) as (keyof Spend)[]) spend[name] += proving.record.spend[name];
  const warnings = proving.record.reasons.map((reason) => `Not every finding was put to a test. ${reason}`);
  return { ...review, findings: await todaysFindings(root, ids), record: { ...withWarnings(warnings), spend } };
}
