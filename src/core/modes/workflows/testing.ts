import * as z from 'zod';
import { describeCommands } from '../../execute/assignment';
import { changeSince, markStart } from '../../execute/attempt';
import { allowedCommands } from '../../execute/execute';
import { refuseIfEditing } from '../../fix/fix';
import { runTests, testResultSchema, type TestPlan, type TestResult } from '../../fix/test-run';
import { listTree } from '../../git/objects';
import { isOwnFile } from '../../git/skip-rules';
import { snapshotWorkingTree } from '../../git/snapshot';
import { describeTask } from '../../plan/draft';
import { readProjectContext } from '../../runs/project-context';
import { fence, fill } from '../../runs/prompt';
import { digest } from '../../text/digest';
import { count } from '../../text/format';
import { list, paragraphs } from '../../text/markdown';
import { oneLine } from '../../text/plain';
import { Interruption } from './course';
import type { Look } from './cycles';
import type { ModeRun } from './mode-run';
import template from './repair.md';

const TIMEOUT_MS = 60 * 60_000;
const TEST_FILE = /(^|\/)(tests?|specs?|__tests__)\/|(^|\/)test[_.-]|[._-](test|spec)s?\.\w+$|[a-z]Tests?\.\w+$/;

const replySchema = z.object({
  summary: z.string().describe('The cause, and what you changed or why you changed nothing. Two to five sentences.'),
});

export interface Tested extends Look {
  result: TestResult;
}

/** A digest of the working tree, without what Plumbline itself writes there. */
export async function fingerprint(root: string): Promise<string> {
  const entries = await listTree(root, (await snapshotWorkingTree(root)).tree);
  return digest(JSON.stringify([...entries].filter(([file]) => !isOwnFile(file))));
}

export async function test(mode: ModeRun, cycle: number, tests: TestPlan): Promise<Tested> {
  const { result, files } = await mode.stage({
    name: `test ${cycle}`,
    phase: 'testing',
    schema: z.object({ result: testResultSchema, files: z.string() }),
    isFree: true,
    work: async (host) => {
      const result = await runTests(mode.root, tests, host);
      if (result.kind === 'cancelled') throw new Interruption('Cancelled.');
      if (result.kind === 'unstartable')
        throw new Interruption(`"${tests.command}" could not be started. ${result.output} Mend that, then resume.`);
      return { result, files: await fingerprint(mode.root) };
    },
    summarize: ({ result }) => describeResult(result, tests),
    hasFailed: ({ result }) => result.kind !== 'passed',
  });
  return { result, files, problems: problemsOf(result, tests) };
}

function describeResult({ kind, failing }: TestResult, { command, seconds }: TestPlan): string {
  if (kind === 'timeout') return `${command} did not end within ${seconds} s.`;
  return kind === 'passed'
    ? `${command} passes.`
    : `${command} fails${failing.length ? `: ${count(failing.length, 'test')}` : ''}.`;
}

function problemsOf(result: TestResult, tests: TestPlan): Look['problems'] {
  if (result.kind === 'passed') return [];
  if (result.failing.length) return result.failing.map((name) => ({ key: name, text: `Failing test: ${name}` }));
  // Without names, only other output shows that a failure is another one. Its times and line numbers do not.
  return [{ key: digest(result.output.replace(/\d+/g, '')), text: describeResult(result, tests) }];
}

/** Has an agent mend what makes the tests fail. Whether it did is for the next test run to say. */
export async function repair(
  mode: ModeRun,
  cycle: number,
  tests: TestPlan,
  { result }: Tested,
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
        context: paragraphs(describeTask(request.task), project.text && `## The project\n\n${project.text}`),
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
