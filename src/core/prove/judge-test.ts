import type { Proof, WrittenTest } from '../findings/finding';
import type { FileRun } from '../project-tests/run-one-file';
import { oneLine } from '../text/plain';

const ASSERTION =
  /AssertionError|ERR_ASSERTION|^Error: (expect\(|promise (resolved|rejected))|^E +(assert\b|Failed: )|_test\.go:\d+: /m;
const TIMED_OUT = /testTimeoutFailure|[Tt]est timed out|Exceeded timeout of|Failed: Timeout/;
const NOT_LOADED = /ERR_MODULE_NOT_FOUND|Cannot find module|ModuleNotFoundError/;

export type Verdict = Pick<Proof, 'status' | 'reason' | 'isPending'>;
type Case = FileRun['cases'][number];

const notRun = (reason: string): Verdict => ({ status: 'not-run', reason });

/** What one run of the file shows. */
export function judgeRun(run: FileRun, test: WrittenTest, flagged: string | undefined): Verdict {
  if (run.kind === 'timeout') return notRun('The test timed out.');
  if (run.kind === 'cancelled') return { ...notRun('Cancelled.'), isPending: true };
  if (run.kind === 'unstartable')
    return { ...notRun(`The test runner could not be started: ${oneLine(run.output, 200)}`), isPending: true };
  const [failing, control] = [test.failing, test.control].map((name) => caseNamed(run.cases, name));
  if (!failing && !control) return notRun('The file did not load or compile, or has no tests of those names.');
  if (!failing || !control || failing === control)
    return notRun(`No single test named “${failing ? test.control : test.failing}” ran.`);
  if (control.status !== 'passed') return notRun('The control did not pass.');
  if (failing.status === 'skipped') return notRun('The test was skipped, or failed while it was set up.');
  if (run.hasReached === false) return notRun(`The test never reaches ${flagged}.`);
  if (failing.status === 'passed')
    return {
      status: 'not-reproduced',
      reason: `“${test.failing}” was written to fail because of this fault, and it passes.`,
    };
  if (TIMED_OUT.test(failing.detail)) return notRun('The test timed out.');
  if (!isFairFailure(failing, test.file))
    return notRun('The test fails by an error of its own, not by an assertion or an error in the code.');
  return { status: 'proved', reason: `“${test.failing}” fails, and its control passes.` };
}

function isFairFailure({ detail, files }: Case, testFile: string): boolean {
  if (ASSERTION.test(detail) && !/^panic: /m.test(detail)) return true;
  return files.some((file) => file !== testFile) && !NOT_LOADED.test(detail);
}

/** Agents may give a name with its suite or class before it. */
function caseNamed(cases: Case[], given: string): Case | undefined {
  const name = given.trim();
  const exact = cases.filter((each) => each.name === name);
  const alike = cases.filter((each) => [' ', '::', '.'].some((separator) => name.endsWith(separator + each.name)));
  const matches = exact.length ? exact : alike;
  return matches.length === 1 ? matches[0] : undefined;
}
