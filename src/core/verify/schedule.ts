import { lastSeenIn } from '../findings/must-fix';
import { findTree } from '../git/history';
import { editBetween } from '../git/objects';
import { isOwnFile } from '../git/skip-rules';
import { digest } from '../text/digest';
import type { Briefing } from './briefing';
import { roundsOf } from './deviations';
import type { PassContext } from './pass-context';
import { ROUND_TRAITS, ROUNDS, type Round } from './rounds';
import type { Requirement, RoundState } from './verification';
import { isOpenMustFix, readVerificationView } from './verification-view';
import type { VerifyInput } from './verify-input';

/** Which rounds apply, with a warning for each that cannot or need not run. */
export function chooseRounds(
  { depth, rounds }: VerifyInput,
  { material }: Briefing,
  earlier: RoundState[],
): { states: RoundState[]; warnings: string[] } {
  const possible = rounds.filter((round) => material[round] !== undefined);
  const running = possible.length || !rounds.length ? possible : [4];
  const states = ROUNDS.map((round): RoundState => {
    const before = earlier.find((each) => each.round === round);
    if (running.includes(round))
      return before?.state === 'done' ? before : { round, state: 'waiting', seen: before?.seen };
    if (!rounds.includes(round))
      return {
        round,
        state: 'left-out',
        seen: before?.seen,
        note:
          depth === 'P1' && round === 4
            ? 'Recommended at P1, but not required.'
            : `Not part of ${depth === 'bug' ? 'a bug fix' : `this ${depth}`} verification.`,
      };
    const input = round === 1 && depth === 'bug' ? 'bug report' : ROUND_TRAITS[round].input;
    return {
      round,
      state: 'no-input',
      note: `There ${input.includes('rules') || input === 'requirements' ? 'are' : 'is'} no ${input}.`,
    };
  });
  const warnings = states.flatMap(({ round, state, note }) =>
    state === 'no-input' ? `Round ${round} (${ROUND_TRAITS[round].name.toLowerCase()}) was skipped. ${note}` : [],
  );
  if (depth === 'P1' && running.length && !running.includes(4))
    warnings.push('Round 4 (engineering standards) is recommended at P1, and was not run. --rounds 1,2,3,4 adds it.');
  return { states, warnings };
}

export function basisOf(round: Round, { from, requirements }: VerifyInput, { material }: Briefing): string {
  return digest(
    from,
    material[round] ?? '',
    round === 1 ? JSON.stringify(requirements.map(({ id, text }) => [id, text])) : '',
  );
}

export interface Due {
  round: Round;
  /** The files edited since it last looked. Undefined when it is to see everything. */
  edited?: string[];
  requirements: Requirement[];
}

/**
 * After fixes, only the rounds that had must-fix findings run again. After any other edit, all do. `hasAsked`: this run
 * has already put its questions about these very files.
 */
export async function dueRounds(context: PassContext, hasAsked: boolean): Promise<Due[]> {
  const { input, briefing, verification, change } = context;
  const { board, snapshot } = change;
  const { root } = board.source;
  const { findings, requirements: rows } = await readVerificationView(board.source, verification, board.findings);
  // Those that a fix has closed since still call for their round. A waived one has led to no fix.
  const outstanding = findings.filter(
    (each) => isOpenMustFix(each) || (each.status === 'fixed' && verification.outstanding.includes(each.id)),
  );
  const hasMoved = verification.passes.findLast(({ isComplete }) => isComplete)?.snapshot !== snapshot;
  const isAnswered = hasAsked && verification.rounds[0]?.seen?.pass === verification.passes.length;
  // Whatever else calls for round 1: a fix may have closed a requirement's finding, or taken away its evidence.
  const unsettled = rows.flatMap(({ id, state, verdict, evidence, finding }) => {
    const open = outstanding.find((each) => each.id === finding && isOpenMustFix(each));
    const isStale = open
      ? lastSeenIn(open) !== snapshot
      : verdict === 'met' && evidence.some((each) => each.isOutdated);
    return state === 'unchecked' || (isStale && !isAnswered) ? id : [];
  });

  const due: Due[] = [];
  for (const { round, state, seen } of verification.rounds) {
    if (state === 'no-input' || state === 'left-out') continue;
    const all = round === 1 ? verification.requirements : [];
    if (seen?.basis !== basisOf(round, input, briefing) || !(await findTree(root, seen.snapshot))) {
      due.push({ round, requirements: all });
      continue;
    }
    const edited = (await editBetween(root, seen.snapshot, snapshot)).files.filter((file) => !isOwnFile(file));
    const isCalledFor =
      !outstanding.length || outstanding.some((finding) => roundsOf(finding, 'must-fix').includes(round));
    const isUnsettled = ({ id }: Requirement): boolean => unsettled.includes(id);
    const isAffected = (each: Requirement): boolean =>
      isUnsettled(each) ||
      (edited.length > 0 && each.verdict !== 'met' && each.verdict !== 'set-aside') ||
      each.evidence.some(({ file }) => edited.includes(file ?? ''));
    if (all.some(isUnsettled) || (edited.length && ((isCalledFor && hasMoved) || state !== 'done')))
      due.push({ round, edited, requirements: all.filter(isAffected) });
  }
  return due;
}
