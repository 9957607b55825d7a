import * as z from 'zod';
import type { FindingBoard } from '../findings/board';
import { deepDiveSchema, type DeepDive } from '../findings/deep-dive';
import { briefOf } from '../findings/prompt-text';
import { isUnresolved, type FindingView } from '../findings/view';
import { fill } from '../runs/prompt';
import { readState, writeState } from '../store/state';
import { aggregate, type Aggregate } from './aggregate';
import template from './deep-dive.md';
import { SEVERITY_SCALE } from './focus';
import { MAX_HIGH_FINDINGS } from './gate';
import { DIVES_PER_ITERATION, type ReviewInput } from './review-input';

const HIGH_PER_ITERATION = 3;
const MIN_CONFIDENCE = 0.4;
const MIN_WORDS = 100;
const MARGIN_LINES = 25;
const TIMEOUT_MS = 40 * 60_000;

function needsDeepDive({ counts, criticalFiles }: Aggregate): boolean {
  return counts.critical > 0 || counts.high > MAX_HIGH_FINDINGS || criticalFiles.length > 0;
}

/** The critical findings first, then high ones in critical files; in any file when their number is what fails the gate. */
export function chooseForDeepDive<T extends Pick<FindingView, 'severity' | 'file' | 'dimensions'>>(
  candidates: T[],
  overall: Aggregate,
): T[] {
  if (!needsDeepDive(overall)) return [];
  const high = candidates
    .filter(({ severity }) => severity === 'high')
    .sort((a, b) => b.dimensions.length - a.dimensions.length);
  const inCriticalFiles = high.filter(({ file }) => overall.criticalFiles.some((critical) => critical.file === file));
  const chosen = [
    ...candidates.filter(({ severity }) => severity === 'critical'),
    ...inCriticalFiles.slice(0, HIGH_PER_ITERATION),
  ];
  if (chosen.length) return chosen.slice(0, DIVES_PER_ITERATION);
  return overall.counts.high > MAX_HIGH_FINDINGS ? high.slice(0, HIGH_PER_ITERATION) : [];
}

interface Subjects {
  /** What the gate counts, which decides whether to go on. */
  all(): FindingView[];
  /** Those in what this run was sent. */
  current(): FindingView[];
}

/** Examines the worst findings closely, in iterations. Each choice is saved first, so that a resume makes the same. */
export async function deepDive(board: FindingBoard, input: ReviewInput, subjects: Subjects): Promise<void> {
  const { run } = board;
  const file = `runs/${run.id}/deep-dives.json`;
  const iterations = (await readState(run.root, file, z.array(z.array(z.string())))) ?? [];
  const unexamined = (): FindingView[] =>
    subjects.current().filter(({ status, tier, stored }) => status === 'open' && tier === 'now' && !stored.deepDive);

  for (let index = 0; index < input.maxIterations; index++) {
    if (!iterations[index]) {
      const untried = unexamined().filter(({ id }) => !iterations.flat().includes(id));
      const chosen = chooseForDeepDive(untried, aggregate(subjects.all().filter(isUnresolved)));
      if (!chosen.length) return;
      iterations.push(chosen.map(({ id }) => id));
      // A halted run chooses among what happened to be found so far. Its resume should choose again.
      if (!run.isHalted) await run.save(() => writeState(run.root, file, iterations));
    }
    const findings = unexamined().filter(({ id }) => iterations[index]!.includes(id));
    const done = await Promise.all(findings.map((finding) => examine(board, input, finding, index + 1)));
    if (done.length && !done.includes(true)) return;
  }
}

async function examine(
  board: FindingBoard,
  input: ReviewInput,
  finding: FindingView,
  iteration: number,
): Promise<boolean> {
  const { id, originalSeverity } = finding;
  const result = await board.run.step({
    name: `review/deep-dive ${id}`,
    role: 'analysis',
    context: input.judgingContext,
    task: fill(template, { scale: SEVERITY_SCALE, finding: await briefOf([finding], board.source, MARGIN_LINES) }),
    schema: deepDiveSchema.refine(
      (dive) => dive.reassessed_severity === originalSeverity || !!dive.severity_change_reason?.trim(),
      {
        path: ['severity_change_reason'],
        message: 'a changed severity needs its reason',
      },
    ),
    timeoutMs: TIMEOUT_MS,
    salt: input.to,
    reject: weaknessOf,
    summarize: ({ reassessed_severity: severity }) =>
      severity === originalSeverity ? `stays ${severity}` : `${originalSeverity} → ${severity}`,
  });
  if (result.kind === 'failed') return false;
  const { value, agent, model, durationMs } = result;
  const examined = { ...value, run: board.run.id, iteration, agent, model, durationMs, at: new Date().toISOString() };
  await board.amend(new Map([[id, (stored) => ({ ...stored, deepDive: examined })]]));
  return true;
}

export function weaknessOf(dive: DeepDive): string | undefined {
  if (dive.confidence_score < MIN_CONFIDENCE)
    return `The deep dive's confidence was ${dive.confidence_score}, below ${MIN_CONFIDENCE}.`;
  const textOf = (value: unknown): string =>
    typeof value === 'string'
      ? value
      : Object.values(value ?? {})
          .map(textOf)
          .join(' ');
  const words = [...new Intl.Segmenter('en', { granularity: 'word' }).segment(textOf(dive))].filter(
    ({ isWordLike }) => isWordLike,
  ).length;
  return words < MIN_WORDS ? `The deep dive had ${words} words, fewer than ${MIN_WORDS}.` : undefined;
}
