import type { Board } from '../findings/board';
import type { Outlines } from '../findings/outline';
import { placesOf } from '../findings/track';
import type { FindingView } from '../findings/view';
import { findTree } from '../git/history';
import { editBetween } from '../git/merge';
import { isOwnFile } from '../git/skip-rules';
import { digest } from '../text/digest';
import type { Briefing } from './briefing';
import { roundsOf } from './reports';
import { ROUNDS, TRAITS, type Round } from './rounds';
import type { Subject } from './subject';
import type { Requirement, RoundState, Verification } from './verification';

/** Which rounds apply, with a warning for each that cannot or need not run. */
export function chooseRounds(
  { depth, rounds }: Subject,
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
        note:
          depth === 'P1' && round === 4
            ? 'Recommended at P1, but not required.'
            : `Not part of ${depth === 'bug' ? 'a bug fix' : `this ${depth}`} verification.`,
      };
    const input = round === 1 && depth === 'bug' ? 'bug report' : TRAITS[round].input;
    return {
      round,
      state: 'no-input',
      note: `There ${input.includes('rules') || input === 'requirements' ? 'are' : 'is'} no ${input}.`,
    };
  });
  const warnings = states.flatMap(({ round, state, note }) =>
    state === 'no-input' ? `Round ${round} (${TRAITS[round].name.toLowerCase()}) was skipped. ${note}` : [],
  );
  if (depth === 'P1' && running.length && !running.includes(4))
    warnings.push('Round 4 (engineering standards) is recommended at P1, and was not run. --rounds 1,2,3,4 adds it.');
  return { states, warnings };
}

export function basisOf(round: Round, { from, requirements }: Subject, { material }: Briefing): string {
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

interface Occasion {
  board: Board;
  subject: Subject;
  briefing: Briefing;
  verification: Verification;
  outlines: Outlines;
  /** The must-fix findings that the last pass left. */
  outstanding: FindingView[];
}

/** After fixes, only the rounds that had must-fix findings run again. After any other edit, all do. */
export async function dueRounds(occasion: Occasion): Promise<Due[]> {
  const { board, subject, briefing, verification, outstanding } = occasion;
  const { root, snapshot = '' } = board.source;
  const hasMoved = verification.passes.findLast(({ isComplete }) => isComplete)?.snapshot !== snapshot;
  const due: Due[] = [];
  for (const { round, state, seen } of verification.rounds) {
    if (state === 'no-input' || state === 'left-out') continue;
    const all = round === 1 ? verification.requirements : [];
    if (seen?.basis !== basisOf(round, subject, briefing) || !(await findTree(root, seen.snapshot))) {
      due.push({ round, requirements: all });
      continue;
    }
    const edited = (await editBetween(root, seen.snapshot, snapshot)).files.filter((file) => !isOwnFile(file));
    const unproven = await withLostEvidence(occasion, all);
    const isCalledFor =
      !outstanding.length || outstanding.some((finding) => roundsOf(finding, 'must-fix').includes(round));
    if (!edited.length || !((isCalledFor && hasMoved) || unproven.length || state !== 'done')) continue;
    const isAffected = (each: Requirement): boolean =>
      each.verdict !== 'met' || each.evidence.some(({ file }) => edited.includes(file ?? ''));
    due.push({ round, edited, requirements: all.filter(isAffected) });
  }
  return due;
}

/** A fix for another round may have taken away the very lines that showed a requirement to be met. */
async function withLostEvidence({ board, outlines }: Occasion, requirements: Requirement[]): Promise<Requirement[]> {
  const met = requirements.filter(({ verdict }) => verdict === 'met');
  const places = await Promise.all(met.map(({ evidence }) => placesOf(evidence, outlines, board.source)));
  return met.filter((_, i) => places[i]!.some(({ kind }) => kind !== 'exact'));
}
