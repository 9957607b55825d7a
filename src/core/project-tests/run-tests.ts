import path from 'node:path';
import * as z from 'zod';
import { runProcess, type ProcessEnding } from '../process/run-process';
import type { Host } from '../runs/host';
import { plain } from '../text/plain';
import { failingTestIn, testCountIn } from './failing-tests';
import { splitCommand, type Suite } from './suites';

/** From the shell behind `npm test`, when the packages are not installed. */
const COMMAND_NOT_FOUND = 127;
const KEPT_LINES = 80;
const MAX_LINE_CHARACTERS = 400;

export const testResultSchema = z.object({
  /** `empty`: it ran no test. */
  kind: z.enum(['passed', 'failed', 'empty', 'timeout', 'unstartable', 'cancelled']),
  /** As far as the output names them. */
  failing: z.array(z.string()),
  /** What follows the first failure, and its end. */
  output: z.string(),
});
export type TestResult = z.infer<typeof testResultSchema>;

/** Runs with no shell. Nothing that it started is left afterwards. */
export async function runTests(
  root: string,
  { command, folder }: Suite,
  seconds: number,
  { env, signal }: Pick<Host, 'env' | 'signal'>,
): Promise<TestResult> {
  const { program, args, env: variables } = splitCommand(command);
  const counts = new Set<ReturnType<typeof testCountIn>>();
  const failing = new Set<string>();
  const [fromFirstFailure, last]: [string[], string[]] = [[], []];
  const onLine = (raw: string): void => {
    const line = plain(raw).slice(0, MAX_LINE_CHARACTERS);
    counts.add(testCountIn(line));
    const name = failingTestIn(line);
    if (name && !failing.size) last.length = 0;
    if (name) failing.add(name);
    if (failing.size && fromFirstFailure.length < KEPT_LINES) fromFirstFailure.push(line);
    else if (last.push(line) > KEPT_LINES) last.shift();
  };
  const ending = await runProcess(
    { path: program, env },
    // CI keeps a runner out of its watch mode.
    {
      args,
      cwd: path.join(root, folder),
      env: { CI: 'true', NO_COLOR: '1', ...variables },
      timeoutMs: seconds * 1000,
      signal,
      onLine,
      onErrorLine: onLine,
    },
  );
  const kind = kindOf(ending, counts.has('none') && !counts.has('some') && !failing.size);
  const lines = [...fromFirstFailure, ...(fromFirstFailure.length && last.length === KEPT_LINES ? ['…'] : []), ...last];
  const output = ending.kind === 'unstartable' ? ending.reason : lines.join('\n').trim();
  return { kind, failing: kind === 'passed' ? [] : [...failing], output };
}

function kindOf(ending: ProcessEnding, ranNone: boolean): TestResult['kind'] {
  if (ending.kind !== 'exited') return ending.kind;
  if (ending.code === COMMAND_NOT_FOUND) return 'unstartable';
  if (ranNone) return 'empty';
  return ending.code === 0 ? 'passed' : 'failed';
}
