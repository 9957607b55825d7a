import type { FindingView } from '../findings/view';
import type { Run } from '../runs/run';
import type { Briefing } from './briefing';
import type { Sight } from './sight';
import type { Subject } from './subject';
import type { Verification } from './verification';

/** All that one pass works with. */
export interface Work {
  run: Run;
  subject: Subject;
  verification: Verification;
  sight: Sight;
  briefing: Briefing;
}

/** The findings that the verification answers for, as they stand now. */
export function ownFindings({ verification, sight }: Pick<Work, 'verification' | 'sight'>): FindingView[] {
  return sight.board.findings.filter(({ id }) => verification.findings.includes(id));
}
