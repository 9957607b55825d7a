import type { FindingView } from '../findings/view';
import type { Run } from '../runs/run';
import type { Briefing } from './briefing';
import type { PassChange } from './pass-change';
import type { Verification } from './verification';
import type { VerifyInput } from './verify-input';

/** All that one pass works with. */
export interface PassContext {
  run: Run;
  input: VerifyInput;
  verification: Verification;
  change: PassChange;
  briefing: Briefing;
}

/** The findings that the verification answers for, as they stand now. */
export function ownFindings({ verification, change }: Pick<PassContext, 'verification' | 'change'>): FindingView[] {
  return change.board.findings.filter(({ id }) => verification.findings.includes(id));
}
