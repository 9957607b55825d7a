import * as z from 'zod';
import { changeSince, markStart } from '../edits/edit-start';
import { refuseIfEditing } from '../edits/one-writer';
import { describeCommands } from '../edits/workplace';
import { listTree } from '../git/objects';
import { isOwnFile } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { describeRequest } from '../plan/draft';
import { allowedCommands } from '../project-tests/allowed-commands';
import { runTests, testResultSchema, type TestCommand, type TestResult } from '../project-tests/run-tests';
import { readProjectContext } from '../runs/project-context';
import { fence, fill } from '../runs/prompt';
import { digest } from '../text/digest';
import { count } from '../text/format';
import { list, paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import type { CheckResult } from './cycles';
import template from './fix-tests.md';
import { Interruption } from './mode-progress';
import type { ModeRun } from './mode-run';

const TIMEOUT_MS = 60 * 60_000;
const TEST_FILE = /(^|\/)(tests?|specs?|__tests__)\/|(^|\/)test[_.-]|[._-](test|spec)s?\.\w+$|[a-z]Tests?\.\w+$/;

const replySchema = z.object({
  summary: z.string().describe('The cause, and what you changed or why you changed nothing. Two to five sentences.'),
});

export interface TestStageResult extends CheckResult {
  result: TestResult;
}

/** A digest of the working tree, without what Plumbline itself writes there. */
export async function fingerprint(root: string): Promise<string> {
  const entries = await listTree(root, (await snapshotWorkingTree(root)).tree);
  return digest(JSON.stringify([...entries].filter(([file]) => !isOwnFile(file))));
}

export async function testStage(mode: ModeRun, cycle: number, tests: TestCommand): Promise<TestStageResult> {
  const { result, files } = await mode.stage({
    name: `test ${cycle}`,
    phase: 'testing',
    schema: z.object({ result: testResultSchema, files: z.string() }),
    isFree: true,
    work: async (host) => {
      const result = await runTests(mode.root, tests, host);
      if (result.kind === 'cancelled') throw new Interruption('Cancelled.');
      if (result.kind === 'unstartable')
        throw new Interruption(`"${tests.command}" could not be started. ${result.output} Fix that, then resume.`);
      return { result, files: await fingerprint(mode.root) };
    },
    summarize: ({ result }) => describeResult(result, tests),
    hasFailed: ({ result }) => result.kind !== 'passed',
  });
  return { result, files, problems: problemsOf(result, tests) };
}

function describeResult({ kind, failing }: TestResult, { command, seconds }: TestCommand): string {
  if (kind === 'timeout') return `${command} did not end within ${seconds} s.`;
  return kind === 'passed'
    ? `${command} passes.`
    : `${command} fails${failing.length ? `: ${count(failing.length, 'test')}` : ''}.`;
}

function problemsOf(result: TestResult, tests: TestCommand): CheckResult['problems'] {
  if (result.kind === 'passed') return [];
  if (result.failing.length) return result.failing.map((name) => ({ key: name, text: `Failing test: ${name}` }));
  // Without names, only other output shows that a failure is another one. Its times and line numbers do not.
  return [{ key: digest(result.output.replace(/\d+/g, '')), text: describeResult(result, tests) }];
}

/** Has an agent fix what makes the tests fail. Whether it did is for the next test run to say. */
export async function fixTestsStage(
  mode: ModeRun,
  cycle: number,
  tests: TestCommand,
  { result }: TestStageResult,
  earlier: string[],
): Promise<string> {
  const { root, run, request } = mode;
  const name = `repair ${cycle}`;
  const { summary } = await mode.stage({
    name,
    phase: 'repairing',
    schema: replySchema,
    writes: true,
    work: async () => {
      await refuseIfEditing(root);
      const [project, commands, start] = await Promise.all([
        readProjectContext(root, []),
        allowedCommands(root),
        markStart(root),
      ]);
      const reply = await run.step({
        name: `${request.mode}/${name}`,
        role: 'implementation',
        context: paragraphs(describeRequest(request.task), project.text && `## The project\n\n${project.text}`),
        task: fill(template, {
          result: describeResult(result, tests),
          output: fence('test output', result.output),
          earlier: earlier.length
            ? `Earlier attempts, whose edits are still in the files, said:\n\n${fence('earlier attempts', list(earlier))}`
            : '',
          commands: describeCommands({ commands, isApart: false }),
        }),
        schema: replySchema,
        timeoutMs: TIMEOUT_MS,
        access: 'write',
        commands,
        // Another run's saved reply would not bring its edits with it.
        salt: run.id,
        summarize: ({ summary }) => oneLine(summary, 160),
      });
      const edited = (await changeSince(root, start)).files.filter((file) => TEST_FILE.test(file) && !isOwnFile(file));
      if (edited.length)
        run.progress.warn(`A repair changed ${edited.join(', ')}. Check that no test was weakened to make it pass.`);
      if (reply.kind === 'failed') throw new Interruption(reply.reason);
      return reply.value;
    },
    summarize: ({ summary }) => oneLine(summary, 160),
  });
  return summary;
}
