import { InputError } from '../errors';
import { chooseTests, type TestChoice } from '../project-tests/suites';
import { CONFIG_FILE } from '../store/paths';
import { count } from '../text/format';
import { inCycles } from './cycles';
import type { ModeEnding } from './mode-progress';
import type { ModeRun } from './mode-run';
import { executeStage, planStage } from './plan-and-execute-stages';
import {
  atOrAbove,
  findChange,
  fixStage,
  reviewStage,
  thresholdOf,
  type ReviewStageResult,
} from './review-and-fix-stages';
import { fixTestsStage, suitesDue, testStage } from './test-stages';

const NO_TESTS = `This project has no test command that Plumbline can find. Name one as fix.test in ${CONFIG_FILE}.`;

async function findTests(root: string): Promise<TestChoice | undefined> {
  const tests = await chooseTests(root);
  return (await suitesDue(root, tests)).suites.length ? tests : undefined;
}

export async function requireTests(root: string): Promise<TestChoice> {
  const tests = await findTests(root);
  if (!tests) throw new InputError(NO_TESTS);
  return tests;
}

export async function requireTestsOrChange(root: string): Promise<void> {
  if (!(await findTests(root)) && (await findChange(root)).isEmpty)
    throw new InputError(`There is no change to review. ${NO_TESTS}`);
}

export async function ultrawork(mode: ModeRun): Promise<ModeEnding> {
  const tests = await requireTests(mode.root);
  const built = await executeStage(mode, await planStage(mode), { isTestedLater: true });
  const attempts: string[] = [];
  const ending = await inCycles(mode, {
    check: (cycle) => testStage(mode, cycle, tests),
    fix: async (cycle, tested) => attempts.push(await fixTestsStage(mode, cycle, tests, tested, attempts)),
    describeDone: ({ summary }) => `${built.summary} ${summary}`,
  });
  // Green tests do not make up for a task that changed nothing.
  return { ...ending, kind: ending.kind === 'done' ? built.kind : ending.kind, open: [...ending.open, ...built.open] };
}

export async function ultraqa(mode: ModeRun): Promise<ModeEnding> {
  const [tests, threshold] = await Promise.all([findTests(mode.root), thresholdOf(mode.root)]);
  if (!tests) mode.run.progress.warn(`No tests were run. ${NO_TESTS}`);
  const request = { intent: mode.request.task, settings: { failOn: threshold } };
  const attempts: string[] = [];
  let last: ReviewStageResult | undefined;
  return inCycles(mode, {
    check: async (cycle) => {
      const tested = tests && (await testStage(mode, cycle, tests));
      const reviewed = await reviewStage(mode, `review ${cycle}`, {
        ...request,
        scope: last?.scope,
        session: last?.session,
      });
      last = reviewed;
      const serious = atOrAbove(reviewed, threshold);
      const problems = [...(tested?.problems ?? []), ...serious.map(({ id, text }) => ({ key: id, text }))];
      return { problems, files: reviewed.files, tested, reviewed, ids: serious.map(({ id }) => id) };
    },
    fix: async (cycle, { tested, ids }) => {
      if (tests && tested?.problems.length) attempts.push(await fixTestsStage(mode, cycle, tests, tested, attempts));
      if (ids.length) await fixStage(mode, `fix ${cycle}`, ids);
    },
    describeDone: ({ tested, reviewed: { findings, summary } }) =>
      [
        tested?.summary,
        findings.length
          ? `${count(findings.length, 'finding')} below ${threshold} ${findings.length > 1 ? 'stay' : 'stays'} open.`
          : summary,
      ]
        .filter(Boolean)
        .join(' '),
  });
}
