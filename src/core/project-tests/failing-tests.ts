/** How common runners name a test that failed. */
const FAILURE_LINES = [
  /^\s*not ok \d+ (?:- )?(?!.*# (?:TODO|SKIP))(.+)/, // TAP, and node --test in a pipe
  /^\s*[✖×✕✗●] (?!failing tests:|Console$|\d+ problems? \()(.+)/, // node --test, vitest, jest
  /^\s*FAIL:? +(.+)/, // vitest, jest, unittest
  /^(?:FAILED|ERROR):? (?!\((?:failures|errors)=)(\S+(?: \(\S+\))?)/, // pytest, unittest
  /^\s*--- FAIL: (\S+)/, // go
  /^FAIL\t(\S+ \[(?:build|setup) failed\])/,
  /^test (\S+) \.\.\. FAILED/, // cargo
  /^\[ERROR\] +(.+?)(?: --)? +Time elapsed.*<<< (?:FAILURE|ERROR)!/, // Maven
  /^(\S+ > .+) FAILED$/, // Gradle
  /^ +Failed (.+) \[.*s\]$/, // dotnet
  /^\s+\d+\) (.+)/, // mocha, ExUnit, RSpec
];
const DURATION = /\s+\(?\d+(\.\d+)? ?m?s\)?$/;

export function failingTestIn(line: string): string | undefined {
  for (const pattern of FAILURE_LINES) {
    const name = pattern.exec(line)?.[1];
    if (name) return name.trim().replace(DURATION, '');
  }
  return undefined;
}

/** How runners say how many tests ran. Without a number, the line says that none did. */
const COUNT_LINES = [
  /^(?:#|ℹ) tests (\d+)/, // node --test
  /^Tests?:? +(?:\d+ (?:skipped|todo), )*(\d+) (?:passed|failed)|^No test(?:s| files) found/, // jest, vitest
  /^(\d+) (?:passing|pass$|examples?,|tests?, \d+ fail|runs?,)/, // mocha, bun, RSpec, ExUnit, minitest
  /^=* ?(?:\d+ \w+, )*(\d+) (?:passed|failed)\b|^=* ?no tests ran/, // pytest
  /^Ran (\d+) tests?/, // unittest
  /^running (\d+) tests?/, // cargo
  /^\?\s.*\[no test files\]$|\[no tests to run\]$/, // go
  /Tests run: (\d+)|No tests to run/, // Maven
];
const SOME_RAN =
  /^ok\s+\S+\s+(?:[\d.]+s|\(cached\))(?!.*no tests to run)|^> Task \S*:test(?: UP-TO-DATE| FROM-CACHE| FAILED)?$/;
const NONE_RAN = /^> Task \S*:test NO-SOURCE|^No tests executed!/;

export function testCountIn(raw: string): 'none' | 'some' | undefined {
  // A monorepo's runner puts the package's name before each line.
  const line = raw.replace(/^\S+[ :]test\S*: /, '').trim();
  if (SOME_RAN.test(line)) return 'some';
  if (NONE_RAN.test(line)) return 'none';
  for (const pattern of COUNT_LINES) {
    const match = pattern.exec(line);
    if (match) return Number(match[1]) ? 'some' : 'none';
  }
  return undefined;
}

interface Tested {
  kind: string;
  failing: string[];
}

export type TestComparison =
  | { kind: 'passed' }
  | { kind: 'broke'; tests: string[] }
  | { kind: 'as-before'; tests: string[] }
  /** They failed beforehand too, and the output does not say which. */
  | { kind: 'unclear' };

/** Tells the failures that an edit caused from those that were there before it. */
export function compareTests(before: Tested, after: Tested): TestComparison {
  if (after.kind === 'passed') return { kind: 'passed' };
  const fresh = after.failing.filter((name) => !before.failing.includes(name));
  if (before.kind !== 'failed' || after.kind !== 'failed') return { kind: 'broke', tests: fresh };
  if (!before.failing.length) return { kind: 'unclear' };
  // No name where there were some: the tests no longer even start.
  if (fresh.length || !after.failing.length) return { kind: 'broke', tests: fresh };
  return { kind: 'as-before', tests: after.failing };
}
