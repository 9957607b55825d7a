import { InputError } from '../../errors';
import { findTests, type TestPlan } from '../../fix/test-run';
import { CONFIG_FILE } from '../../store/paths';
import { count } from '../../text/format';
import { execute, plan } from './building';
import type { Ending } from './course';
import { inCycles } from './cycles';
import type { ModeRun } from './mode-run';
import { atOrAbove, findChange, fix, review, thresholdOf, type Reviewed } from './reviewing';
import { repair, test } from './testing';

const NO_TESTS = `This project has no test command that Plumbline can find. Name one as fix.test in ${CONFIG_FILE}.`;

export async function requireTests(root: string): Promise<TestPlan> {
  const tests = await findTests(root);
  if (!tests) throw new InputError(NO_TESTS);
  return tests;
}

export async function requireTestsOrChange(root: string): Promise<void> {
  if (!(await findTests(root)) && (await findChange(root)).isEmpty)
    throw new InputError(`There is no change to review. ${NO_TESTS}`);
}

export async function ultrawork(mode: ModeRun): Promise<Ending> {
  const tests = await requireTests(mode.root);
  const built = await execute(mode, await plan(mode));
  const attempts: string[] = [];
  const ending = await inCycles(mode, {
    look: (cycle) => test(mode, cycle, tests),
    mend: async (cycle, tested) => attempts.push(await repair(mode, cycle, tests, tested, attempts)),
    describeDone: () => `${built.summary} ${tests.command} passes.`,
  });
  // Green tests do not make up for a task that changed nothing.
  return { ...ending, kind: ending.kind === 'done' ? built.kind : ending.kind, open: [...ending.open, ...built.open] };
}

export async function ultraqa(mode: ModeRun): Promise<Ending> {
  const [tests, threshold] = await Promise.all([findTests(mode.root), thresholdOf(mode.root)]);
  if (!tests) mode.run.progress.warn(`No tests were run. ${NO_TESTS}`);
  const request = { intent: mode.request.task, settings: { failOn: threshold } };
  const attempts: string[] = [];
  let last: Reviewed | undefined;
  return inCycles(mode, {
    look: async (cycle) => {
      const tested = tests && (await test(mode, cycle, tests));
      const reviewed = await review(mode, `review ${cycle}`, {
        ...request,
        scope: last?.scope,
        session: last?.session,
      });
      last = reviewed;
      const serious = atOrAbove(reviewed, threshold);
      const problems = [...(tested?.problems ?? []), ...serious.map(({ id, text }) => ({ key: id, text }))];
      return { problems, files: reviewed.files, tested, reviewed, ids: serious.map(({ id }) => id) };
    },
    mend: async (cycle, { tested, ids }) => {
      if (tests && tested?.problems.length) attempts.push(await repair(mode, cycle, tests, tested, attempts));
      if (ids.length) await fix(mode, `fix ${cycle}`, ids);
    },
    describeDone: ({ reviewed: { findings, summary } }) =>
      [
        tests && `${tests.command} passes.`,
        findings.length
          ? `${count(findings.length, 'finding')} below ${threshold} ${findings.length > 1 ? 'stay' : 'stays'} open.`
          : summary,
      ]
        .filter(Boolean)
        .join(' '),
  });
}
