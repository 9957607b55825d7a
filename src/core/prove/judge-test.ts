import path from 'node:path';
import type { Proof } from '../findings/finding';
import type { CaseResult } from '../project-tests/case-results';
import { languageOf } from '../project-tests/languages';
import type { FileRun } from '../project-tests/run-one-file';
import { splitLines } from '../text/lines';
import { oneLine } from '../text/plain';
import type { WrittenTest } from './test-file';

const ASSERTION =
  /AssertionError|ERR_ASSERTION|JestAssertionError|\bexpect\(|^E +(assert\b|Failed: DID NOT)|_test\.go:\d+: /m;
const TIMED_OUT = /testTimeoutFailure|Test timed out in|Exceeded timeout of|panic: test timed out|Failed: Timeout/;
const NOT_LOADED = /ERR_MODULE_NOT_FOUND|Cannot find module|ModuleNotFoundError/;
const FRAME = /([^\s'"(]+\.(?:[cm]?[jt]sx?|vue|svelte|py|go)):\d+/g;
const NOT_THE_PROJECT = /node_modules|site-packages|^node:|\/lib\/python|\/go\/pkg\/mod\/|\/src\/(runtime|testing)\//;
const READS_TEXT = /readFile|ReadFile|read_text|getsource|\bopen\(|\?raw\b/;

export type Verdict = Pick<Proof, 'status' | 'reason'>;

const notRun = (reason: string): Verdict => ({ status: 'not-run', reason });

/** What can be told from the test's text, before it runs. */
export function flawInText(
  { content, failing, control }: WrittenTest,
  flagged: string | undefined,
): string | undefined {
  if (failing.trim() === control.trim()) return 'The failing test and the control must be two tests.';
  const name = flagged && path.posix.basename(flagged);
  const isImport = (line: string): boolean =>
    /^\s*(import|from|export|\}|\/\/|#|\*)|\b(require|import|mock)\(/.test(line) && !READS_TEXT.test(line);
  const readsSource =
    name &&
    languageOf(name) &&
    READS_TEXT.test(content) &&
    splitLines(content).some((line) => line.includes(name) && !isImport(line));
  return readsSource ? `The test reads the text of ${name}, which proves nothing of what the code does.` : undefined;
}

/** What one run of the file shows. */
export function judgeRun(run: FileRun, test: WrittenTest, flagged: string | undefined): Verdict {
  if (run.kind === 'timeout') return notRun('The test timed out.');
  if (run.kind !== 'exited') return notRun(`The test runner could not be started: ${oneLine(run.output, 200)}`);
  const [failing, control] = [test.failing, test.control].map((name) => caseNamed(run.cases, name));
  if (!failing && !control) return notRun('The file did not load or compile, or has no tests of those names.');
  if (!failing || !control || failing === control)
    return notRun(`No test named “${failing ? test.control : test.failing}” ran.`);
  if (control.status !== 'passed') return notRun('The control did not pass.');
  if (failing.status === 'skipped') return notRun('The test was skipped, or failed while it was set up.');
  if (run.hasReached === false || (run.hasReached === undefined && !importsProjectCode(test)))
    return notRun(`The test never reaches ${flagged ?? "the project's code"}.`);
  if (failing.status === 'passed')
    return {
      status: 'not-reproduced',
      reason: `“${test.failing}” was written to fail because of this fault, and it passes.`,
    };
  if (TIMED_OUT.test(failing.detail)) return notRun('The test timed out.');
  const frames = [...failing.detail.matchAll(FRAME)].map(([, file]) => file!);
  const isFromCode = frames.some(
    (file) =>
      !NOT_THE_PROJECT.test(file) && path.posix.basename(file.replaceAll('\\', '/')) !== path.posix.basename(test.file),
  );
  const isAssertion = ASSERTION.test(failing.detail) && !/^panic: /m.test(failing.detail);
  if (!isAssertion && (!isFromCode || NOT_LOADED.test(failing.detail)))
    return notRun('The test fails by an error of its own, not by an assertion or an error in the code.');
  return { status: 'proved', reason: `“${test.failing}” fails, and its control passes.` };
}

/** Agents may give a name with its suite or class before it. */
function caseNamed(cases: CaseResult[], given: string): CaseResult | undefined {
  const name = given.trim();
  const alike = cases.filter((each) => [' ', '::', '.'].some((separator) => name.endsWith(separator + each.name)));
  const matches = cases.some((each) => each.name === name) ? cases.filter((each) => each.name === name) : alike;
  return matches.length === 1 ? matches[0] : undefined;
}

function importsProjectCode({ file, content }: WrittenTest): boolean {
  const specifiers = [...content.matchAll(/(?:from|import|require)\s*\(?\s*['"]([^'"]+)/g)].map(([, name]) => name!);
  return languageOf(file) !== 'JavaScript' || specifiers.some((name) => !/^(node:|vitest|@jest\/|assert)/.test(name));
}
