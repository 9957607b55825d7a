import type { RunRecord } from '../../core/runs/record';
import { capitalize } from '../../core/text/format';

/** Any other phase reads as it is named. */
const PHASES: Record<string, string> = { finding: 'Reviewing', clarifying: 'Waiting for your answer' };

// "Failed" alone would read as a fault of the run, not a verdict on the code.
const OUTCOMES = { passed: 'Passed', failed: 'Did not pass', incomplete: 'Incomplete' };

export function runStatusLabel({ state, phase }: Pick<RunRecord, 'state' | 'phase'>): string {
  return state === 'running' || phase === 'waiting for approval'
    ? (PHASES[phase] ?? capitalize(phase))
    : OUTCOMES[state];
}

export function stepsDone({ workflow, steps }: Pick<RunRecord, 'workflow' | 'steps'>): string {
  // Other workflows add their steps one by one, so a fraction would always look nearly done.
  return workflow === 'review' && steps.length
    ? `${steps.filter(({ state }) => state === 'done').length}/${steps.length}`
    : '';
}

export function formatMoment(iso: string, locale?: string): string {
  const isToday = new Date(iso).toDateString() === new Date().toDateString();
  return new Date(iso).toLocaleString(locale, { timeStyle: 'short', dateStyle: isToday ? undefined : 'medium' });
}
