import type { FindingView } from '../findings/view';
import type { Outcome, RunRecord } from '../runs/record';
import type { Aggregate } from './aggregate';
import type { ReviewerPass } from './find';
import type { ReviewInput } from './review-input';
import type { Summary } from './summary';

export interface ReviewResult extends Required<Omit<Summary, 'findings'>> {
  outcome: Outcome;
  record: RunRecord;
  input: ReviewInput;
  passes: ReviewerPass[];
  /** In today's files. Closed ones are included, with their status. */
  findings: FindingView[];
  aggregate: Aggregate;
}
