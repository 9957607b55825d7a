import { count } from '../text/format';
import type { FindingBoard } from './board';
import template from './challenge.md';
import type { Finding } from './finding';
import { askForVerdicts, BATCH_SIZE, type FindingVerdict } from './verdicts';
import type { FindingView } from './view';

export const MAX_CHALLENGE_CALLS = 5;
const VERDICTS = ['confirmed', 'refuted', 'unsure'] as const;

type Verdict = (typeof VERDICTS)[number];

interface ChallengeRequest {
  workflow: string;
  context: string;
  secondOpinion: boolean;
}

/** Has a fresh agent try to refute the findings that nobody has challenged, the most severe first. */
export async function challenge(
  board: FindingBoard,
  findings: FindingView[],
  { workflow, context, secondOpinion }: ChallengeRequest,
): Promise<void> {
  const { run } = board;
  const waiting = findings.filter(({ status, stored }) => status === 'open' && !stored.challenge);
  const settledBeforeResume = board.findings.filter(({ stored }) => stored.challenge?.run === run.id).length;
  const room = Math.max(0, MAX_CHALLENGE_CALLS - Math.ceil(settledBeforeResume / BATCH_SIZE)) * BATCH_SIZE;
  if (waiting.length > room) {
    run.progress.warn(
      `${count(waiting.length - room, 'finding')} stayed unchecked: the challenge makes at most ${MAX_CHALLENGE_CALLS} calls. Unchecked findings count.`,
    );
  }
  const settle = (rulings: FindingVerdict<Verdict>[]): Promise<void> =>
    board.amend(
      new Map(
        rulings.map((ruling) => [
          ruling.finding.id,
          (finding) => ({ ...finding, challenge: { ...outcomeOf(ruling), agent: ruling.agent, run: run.id } }),
        ]),
      ),
    );
  const rulings = await askForVerdicts(
    board,
    { step: `${workflow}/challenge`, template, context, verdicts: VERDICTS, secondOpinion, settle },
    waiting.slice(0, room),
  );
  if (secondOpinion && rulings.some(({ finding, agent }) => finding.stored.reports.some((r) => r.agent === agent)))
    run.progress.warn('No other agent gave a second opinion, so the one that reported a finding also challenged it.');
}

function outcomeOf({ verdict, reason, quote, anchor }: FindingVerdict<Verdict>): NonNullable<Finding['challenge']> {
  if (verdict === 'confirmed') return { verdict, reason };
  if (verdict !== 'refuted') return { verdict: 'unchecked', reason };
  // Only an exact quote: the one token that a near match gets wrong may be the very guard that is claimed.
  if (anchor.kind === 'located' && anchor.match === 'exact') return { verdict, reason, evidence: { quote, anchor } };
  return {
    verdict: 'unchecked',
    reason: `A second agent disagreed, but quoted no code that could be found: ${reason}`,
  };
}
