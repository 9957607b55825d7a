import { capitalize, count } from '../text/format';
import { MAX_PASSES } from './rounds';
import type { RequirementVerdict, Verification } from './verification';
import type { RequirementRow, UnrequestedRow, VerificationView } from './verification-view';

type Summed = Pick<VerificationView, 'outcome' | 'requirements' | 'unrequested'> & {
  verification: Pick<Verification, 'skipped' | 'stopped' | 'rounds'>;
  mustFix: unknown[];
};

export const OUTCOME_NAMES = { passed: 'Passed', failed: 'Did not pass', incomplete: 'Incomplete' };

const VERDICT_NAMES: Record<RequirementVerdict, string> = {
  met: 'Met',
  deviates: 'Deviates',
  missing: 'Missing',
  'cannot-tell': 'Cannot tell',
  'set-aside': 'Set aside',
};

export const UNREQUESTED_NAMES: Record<UnrequestedRow['state'], string> = {
  'needs-confirmation': 'Needs confirmation',
  accepted: 'Accepted',
  rejected: 'Rejected',
  removed: 'Removed',
};

export const ADDED_NOTE = 'Added by round 1.';

export const STOP_NOTES: Record<NonNullable<Verification['stopped']>, string> = {
  stalled: 'Stopped: the number of must-fix findings has not fallen for 2 passes in a row.',
  cap: `Stopped after ${MAX_PASSES} passes.`,
  'no-fix': 'Stopped: no fix held, so there was nothing new to check.',
};

export function nameOfRow({
  verdict,
  state,
  ruling,
  finding,
  proof,
}: Pick<RequirementRow, 'verdict' | 'state' | 'ruling' | 'finding' | 'proof'>): string {
  if (state === 'waived') return 'Waived';
  if (state === 'unchecked') return finding ? 'Fixed, unverified' : 'Not checked';
  if (proof?.status === 'proved') return 'Fails its test';
  return ruling && verdict === 'cannot-tell'
    ? ruling.isAccepted
      ? 'Ruled met'
      : 'Ruled not met'
    : VERDICT_NAMES[verdict];
}

export function isOpenToRuling({ verdict, state }: Pick<RequirementRow, 'verdict' | 'state'>): boolean {
  return state !== 'unchecked' && (verdict === 'cannot-tell' || verdict === 'set-aside');
}

function isUnavailable({ rounds }: Pick<Verification, 'rounds'>): boolean {
  const ran = rounds.filter(({ state }) => state === 'done' || state === 'incomplete');
  return ran.length > 0 && ran.every(({ state, seen }) => state === 'incomplete' && !seen);
}

/** The headline. It is more exact than the outcome where nothing was checked, or only rulings are lacking. */
export function verdictHeadline({ outcome, verification, requirements, mustFix }: Summed): string {
  if (outcome === 'passed' && verification.skipped) return 'Skipped';
  const isWaiting =
    outcome === 'failed' && !mustFix.length && requirements.some(({ state }) => state === 'needs-ruling');
  return isWaiting ? 'Waiting for your ruling' : OUTCOME_NAMES[outcome];
}

/** The verdict in one line, with all that qualifies it. */
export function describeVerdict(view: Summed): string {
  return `${verdictHeadline(view)}. ${verdictDetails(view)}`;
}

export function verdictDetails({ verification, outcome, requirements, unrequested, mustFix }: Summed): string {
  if (outcome === 'incomplete' && isUnavailable(verification))
    return 'Verification was unavailable: no round got an answer.';
  if (verification.skipped && outcome === 'passed') return verification.skipped;
  const inState = (state: string): number =>
    [...requirements, ...unrequested].filter((row) => row.state === state).length;
  const isTraced = requirements.some(({ state, finding }) => state !== 'unchecked' || finding);
  const parts = [
    isTraced && `${inState('settled')} of ${count(requirements.length - inState('set-aside'), 'requirement')} met`,
    inState('set-aside') > 0 && `${inState('set-aside')} set aside`,
    inState('waived') > 0 && `${inState('waived')} waived`,
    `${mustFix.length || 'no'} must-fix${outcome === 'incomplete' ? ' so far' : ''}`,
    inState('needs-ruling') > 0 && `${inState('needs-ruling')} to rule on`,
    isTraced && inState('unchecked') > 0 && `${inState('unchecked')} to verify again`,
    inState('needs-confirmation') > 0 && `${count(inState('needs-confirmation'), 'unrequested change')} to confirm`,
  ];
  const gap = verification.rounds
    .map(({ round, state, note }) =>
      state === 'no-input' ? ` Round ${round} was skipped: ${note!.replace(/^T/, 't')}` : '',
    )
    .join('');
  return `${capitalize(parts.filter(Boolean).join(', '))}.${gap}`;
}

/** Whether the verdict repeats this warning. */
export function isInVerdict(warning: string): boolean {
  return /^(Round \d \(.*\) was skipped|No round was run)\./.test(warning);
}
