import { briefOf } from '../findings/prompt-text';
import { isProved, type FindingView } from '../findings/view';
import type { Source } from '../git/source';
import type { TestResult } from '../project-tests/run-tests';
import { fence, fill } from '../runs/prompt';
import { paragraphs } from '../text/markdown';
import context from './context.md';
import type { Attempt } from './record';

const MARGIN_LINES = 15;
const MAX_LISTED_TESTS = 30;

/** What every agent that fixes is told, unattended or in a terminal. */
export function fixContext(project: string): string {
  return fill(context, { project: project && `## The project\n\n${project}` });
}

/** Each finding with its code, its suggested fix, and the plan of its deep dive. */
export async function briefForFixing(findings: FindingView[], source: Source): Promise<string> {
  const briefs = findings.map(async (finding) => {
    const advice = adviceOn(finding);
    return paragraphs(
      await briefOf([finding], source, MARGIN_LINES),
      advice && fence(`advice on ${finding.id}`, advice),
      isProved(finding) &&
        `The test below fails now. Plumbline runs it after your edit, and the fix holds only if it passes. Do not add it to the project or change it.\n\n${fence(finding.stored.proof!.test!.file, finding.stored.proof!.test!.content)}`,
    );
  });
  return (await Promise.all(briefs)).join('\n\n');
}

function adviceOn({ recommendation, stored: { deepDive } }: FindingView): string {
  const { root_cause: cause, remediation_plan: plan, impact_assessment: impact } = deepDive ?? {};
  const steps = plan?.steps.map(
    ({ action, files }, i) => `${i + 1}. ${action}${files.length ? ` (${files.join(', ')})` : ''}`,
  );
  return [
    recommendation && `suggested fix: ${recommendation}`,
    cause && `root cause: ${cause.summary}`,
    plan && `remediation plan: ${plan.approach}`,
    ...(steps ?? []),
    impact?.tests_required.length && `tests to add: ${impact.tests_required.join('; ')}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** What the agent needs in order not to repeat a mistake, or to chase a failure that is not its own. */
export function describeHistory(attempts: Attempt[], baselines: TestResult[]): string {
  const failures = baselines
    .filter(({ kind }) => kind === 'failed')
    .map(({ failing, output }) => failing.slice(0, MAX_LISTED_TESTS).join('\n') || output);
  return paragraphs(
    failures.length > 0 &&
      `The tests already fail before your edit. Leave those failures alone unless a finding is their cause.\n\n${fence('tests that fail already', failures.join('\n'))}`,
    ...attempts.map(({ result, note, summary, output }, i) =>
      paragraphs(
        `Attempt ${i + 1} ${result === 'kept' ? 'is still in the files' : 'is not in the files'}. Do not repeat what failed.`,
        fence(`attempt ${i + 1}`, `What it did: ${summary}\nWhat came of it: ${note}`),
        output && i === attempts.length - 1 && fence('test output', output),
      ),
    ),
  );
}
