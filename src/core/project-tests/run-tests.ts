import { parseArgsStringToArgv } from 'string-argv';
import * as z from 'zod';
import { readConfig } from '../config/config';
import { readEcwConfig } from '../knowledge/ecw-config';
import { runProcess } from '../process/run-process';
import type { Host } from '../runs/host';
import { plain } from '../text/plain';
import { detectTestCommand } from './detect-command';
import { failingTestIn } from './failing-tests';

const KEPT_LINES = 80;
const MAX_LINE_CHARACTERS = 400;

export const testCommandSchema = z.object({ command: z.string(), seconds: z.number() });
export type TestCommand = z.infer<typeof testCommandSchema>;

export const testResultSchema = z.object({
  kind: z.enum(['passed', 'failed', 'timeout', 'unstartable', 'cancelled']),
  /** As far as the output names them. */
  failing: z.array(z.string()),
  /** What follows the first failure, and its end. */
  output: z.string(),
});
export type TestResult = z.infer<typeof testResultSchema>;

/** The given command, else the team's, else the detected one. Undefined when there is none, or tests are off. */
export async function findTests(root: string, given?: string | false): Promise<TestCommand | undefined> {
  const [{ fix }, { verification }] = await Promise.all([readConfig(root), readEcwConfig(root)]);
  const detected = verification.runTests && (await detectTestCommand(root));
  // Alone, `go test` tests only the folder that it is run in.
  const command = given ?? fix.test ?? (detected === 'go test' ? 'go test ./...' : detected);
  return command ? { command, seconds: fix.testSeconds ?? verification.testTimeout } : undefined;
}

/** Runs with no shell. Nothing that it started is left afterwards. */
export async function runTests(
  root: string,
  { command, seconds }: TestCommand,
  { env, signal }: Pick<Host, 'env' | 'signal'>,
): Promise<TestResult> {
  const [program, ...args] = parseArgsStringToArgv(command);
  const failing = new Set<string>();
  const [fromFirstFailure, last]: [string[], string[]] = [[], []];
  const onLine = (raw: string): void => {
    const line = plain(raw).slice(0, MAX_LINE_CHARACTERS);
    const name = failingTestIn(line);
    if (name && !failing.size) last.length = 0;
    if (name) failing.add(name);
    if (failing.size && fromFirstFailure.length < KEPT_LINES) fromFirstFailure.push(line);
    else if (last.push(line) > KEPT_LINES) last.shift();
  };
  const ending = await runProcess(
    { path: program!, env },
    // CI keeps a runner out of its watch mode.
    {
      args,
      cwd: root,
      env: { CI: 'true', NO_COLOR: '1' },
      timeoutMs: seconds * 1000,
      signal,
      onLine,
      onErrorLine: onLine,
    },
  );
  const kind = ending.kind !== 'exited' ? ending.kind : ending.code === 0 ? 'passed' : 'failed';
  const lines = [...fromFirstFailure, ...(fromFirstFailure.length && last.length === KEPT_LINES ? ['…'] : []), ...last];
  const output = ending.kind === 'unstartable' ? ending.reason : lines.join('\n').trim();
  return { kind, failing: kind === 'passed' ? [] : [...failing], output };
}
