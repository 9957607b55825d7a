import type { FindingView } from '../findings/view';
import type { Outcome, RunRecord } from '../runs/record';
import type { Aggregate } from './aggregate';
import type { Reading } from './find';
import type { ReviewPlan } from './plan';
import type { Summary } from './summary';

export interface ReviewResult extends Required<Omit<Summary, 'findings'>> {
  outcome: Outcome;
  record: RunRecord;
  plan: ReviewPlan;
  readings: Reading[];
  /** In today's files. Closed ones are included, with their status. */
  findings: FindingView[];
  aggregate: Aggregate;
}
