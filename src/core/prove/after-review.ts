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
  const ids = findings.filter(isWorthProving).map(({ id }) => id);
  if (!ids.length) return review;
  const withWarnings = (warnings: string[]): RunRecord => ({ ...record, warnings: [...record.warnings, ...warnings] });
  if (review.outcome === 'incomplete')
    return { ...review, record: withWarnings(['The review did not finish, so no finding was put to a test.']) };
  const whole = [record.options, ...(await readConfig(root)).team].find((layer) => layer.budget)?.budget;
  const budget = whole && whole - record.spend.costUsd;
  if (budget !== undefined && budget <= 0)
    return { ...review, record: withWarnings(['The budget is spent, so no finding was put to a test.']) };
  const proving = await startProving(root, { ids, yes }, host, { ...record.options, budget });
  const spend = { ...record.spend };
  for (const name of Object.keys(spend) as (keyof Spend)[]) spend[name] += proving.record.spend[name];
  const warnings = [
    ...proving.record.warnings,
    ...proving.record.reasons.map((reason) => `Not every finding was put to a test. ${reason}`),
  ];
  const all = findings.map(({ id }) => id);
  return { ...review, findings: await todaysFindings(root, all), record: { ...withWarnings(warnings), spend } };
}
