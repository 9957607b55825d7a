import { count } from '../text/format';
import type { ModeEnding } from './mode-progress';

const MAX_FIXES = 5;
const MAX_FRUITLESS = 2;

/** What one look at the code found. */
export interface CheckResult {
  /** A problem has the same key for as long as it lasts. */
  problems: { key: string; text: string }[];
  /** Changes whenever a file does. */
  files: string;
}

interface Cycle<Seen extends CheckResult> {
  check(cycle: number): Promise<Seen>;
  fix(cycle: number, seen: Seen): Promise<unknown>;
  describeDone(seen: Seen): string;
}

/** Why the cycles end with problems left. Undefined while another one is worth its cost. */
export function reasonToStopCycles(looks: CheckResult[]): Pick<ModeEnding, 'kind' | 'summary'> | undefined {
  const steps = looks.slice(1).map((after, i) => ({ before: looks[i]!, after }));
  const isFruitless = ({ before, after }: (typeof steps)[number]): boolean =>
    before.problems.every(({ key }) => after.problems.some((problem) => problem.key === key));
  const last = steps.at(-1);
  if (last && last.before.files === last.after.files)
    return { kind: 'stalled', summary: 'The last attempt changed no file.' };
  if (steps.length >= MAX_FRUITLESS && steps.slice(-MAX_FRUITLESS).every(isFruitless))
    return { kind: 'stalled', summary: `${MAX_FRUITLESS} attempts in a row fixed nothing.` };
  if (steps.length >= MAX_FIXES)
    return { kind: 'limit-reached', summary: `Problems are left after ${count(MAX_FIXES, 'attempt')}.` };
  return undefined;
}

/** Looks and fixes in turn. Only a look that finds nothing ends it as done. */
export async function inCycles<Seen extends CheckResult>(
  mode: { openWork: string[] },
  cycle: Cycle<Seen>,
): Promise<ModeEnding> {
  const looks: CheckResult[] = [];
  for (let number = 1; ; number++) {
    const seen = await cycle.check(number);
    looks.push(seen);
    const open = (mode.openWork = seen.problems.map(({ text }) => text));
    if (!open.length) return { kind: 'done', summary: cycle.describeDone(seen), open };
    const stop = reasonToStopCycles(looks);
    if (stop) return { ...stop, open };
    await cycle.fix(number, seen);
  }
}
