import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { readConfig } from '../config/config';
import { editWithAgent } from '../edits/agent-edit';
import { dropLog, type EditStart } from '../edits/edit-start';
import { describeCommands } from '../edits/workplace';
import { withWriter, type Writer } from '../edits/writer';
import { headTree } from '../git/history';
import { editBetween, listTree } from '../git/objects';
import { isOwnFile } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { describeRequest } from '../plan/draft';
import { runTests, testResultSchema, type TestResult } from '../project-tests/run-tests';
import {
  allSuites,
  commandsFor,
  suiteName,
  suitesFor,
  type SuitesFound,
  type TestChoice,
} from '../project-tests/suites';
import type { Host } from '../runs/host';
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
  summary: string;
}

/** A digest of the working tree, without what Plumbline itself writes there. */
export async function fingerprint(root: string): Promise<string> {
  const entries = await listTree(root, (await snapshotWorkingTree(root)).tree);
  return digest(JSON.stringify([...entries].filter(([file]) => !isOwnFile(file))));
}

/** The suites that bear on the uncommitted work, or on a clean tree every suite of the project. */
export async function suitesDue(root: string, tests: TestChoice | undefined): Promise<SuitesFound> {
  const [head, { tree }] = await Promise.all([headTree(root), snapshotWorkingTree(root)]);
  const { files } = await editBetween(root, head, tree);
  const found = await suitesFor(
    root,
    tests,
    files.filter((file) => !isOwnFile(file)),
  );
  return files.length && found.suites.length ? found : { ...found, suites: await allSuites(root, tests) };
}

export async function testStage(mode: ModeRun, cycle: number, tests: TestChoice): Promise<TestStageResult> {
  const {
    result,
    files,
    command = tests.command ?? 'The test command',
  } = await mode.stage({
    name: `test ${cycle}`,
    phase: 'testing',
    schema: z.object({ result: testResultSchema, files: z.string(), command: z.string().optional() }),
    isFree: true,
    work: async (host) => ({ ...(await runSuites(mode, host, tests)), files: await fingerprint(mode.root) }),
    summarize: ({ result, command = 'The test command' }) => describeResult(result, command, tests),
    hasFailed: ({ result }) => result.kind !== 'passed',
  });
  const summary = describeResult(result, command, tests);
  return { result, files, summary, problems: problemsOf(result, summary) };
}

/** Stops at the first suite that fails. */
async function runSuites(
  { root, run }: ModeRun,
  host: Host,
  tests: TestChoice,
): Promise<{ result: TestResult; command: string }> {
  const { suites, untested } = await suitesDue(root, tests);
  if (untested.length) run.progress.warn(`No test command covers ${oneLine(untested.join(', '), 300)}.`);
  const passed: string[] = [];
  for (const suite of suites) {
    const [result, command] = [await runTests(root, suite, tests.seconds, host), suiteName(suite)];
    if (result.kind === 'cancelled') throw new Interruption('Cancelled.');
    if (result.kind === 'unstartable')
      throw new Interruption(`"${command}" could not be started. ${result.output} Fix that, then resume.`);
    if (result.kind === 'empty') run.progress.warn(`${command} ran no test.`);
    else if (result.kind === 'passed') passed.push(command);
    else return { result, command };
  }
  if (!passed.length)
    throw new Interruption('No test ran, so nothing shows that the code works. Add a test, then resume.');
  return { result: { kind: 'passed', failing: [], output: '' }, command: passed.join(' and ') };
}

function describeResult({ kind, failing }: TestResult, command: string, { seconds }: TestChoice): string {
  if (kind === 'timeout') return `${command} did not end within ${seconds} s.`;
  return kind === 'passed'
    ? `${command} passes.`
    : `${command} fails${failing.length ? `: ${count(failing.length, 'test')}` : ''}.`;
}

function problemsOf(result: TestResult, summary: string): CheckResult['problems'] {
  if (result.kind === 'passed') return [];
  if (result.failing.length) return result.failing.map((name) => ({ key: name, text: `Failing test: ${name}` }));
  // Without names, only other output shows that a failure is another one. Its times and line numbers do not.
  return [{ key: digest(result.output.replace(/\d+/g, '')), text: summary }];
}

/** Has an agent fix what makes the tests fail. Whether it did is for the next test run to say. */
export async function fixTestsStage(
  mode: ModeRun,
  cycle: number,
  tests: TestChoice,
  tested: TestStageResult,
  earlier: string[],
): Promise<string> {
  const { root, run, request } = mode;
  const name = `repair ${cycle}`;
  async function repair(writer: Writer): Promise<z.infer<typeof replySchema>> {
    const [project, { suites }, config] = await Promise.all([
      readProjectContext(root, []),
      suitesDue(root, tests),
      readConfig(root),
    ]);
    const commands = config.execute.commands ?? commandsFor(suites);
    let start: EditStart | undefined;
    const { result, edit, others, waiting } = await editWithAgent<z.infer<typeof replySchema>>(writer, run, {
      step: (isApart) => ({
        name: `${request.mode}/${name}`,
        role: 'implementation',
        context: paragraphs(describeRequest(request.task), project.text && `## The project\n\n${project.text}`),
        task: fill(template, {
          result: tested.summary,
          output: fence('test output', tested.result.output),
          earlier: earlier.length
            ? `Earlier attempts, whose edits are still in the files, said:\n\n${fence('earlier attempts', list(earlier))}`
            : '',
          commands: describeCommands({ commands, suites, isApart }),
        }),
        schema: replySchema,
        timeoutMs: TIMEOUT_MS,
        access: 'write',
        commands,
        // A saved reply would not bring its edits with it.
        salt: randomUUID(),
        summarize: ({ summary }) => oneLine(summary, 160),
      }),
      onStart: async (given) => (start = given),
      obstacle: async () => 'nothing needs to be taken back',
    });
    await dropLog(root, start ?? {});
    const edited = [...edit.files, ...others.files].filter((file) => TEST_FILE.test(file) && !isOwnFile(file));
    if (edited.length)
      run.progress.warn(`A repair changed ${edited.join(', ')}. Check that no test was weakened to make it pass.`);
    if (result.kind === 'failed' || waiting)
      throw new Interruption(result.kind === 'failed' ? result.reason : run.halted()!);
    return result.value;
  }
  const { summary } = await mode.stage({
    name,
    phase: 'repairing',
    schema: replySchema,
    writes: true,
    work: () => withWriter(root, { activity: `a repair by ${request.mode}`, branch: run.record.branch }, repair),
    summarize: ({ summary }) => oneLine(summary, 160),
  });
  return summary;
}
