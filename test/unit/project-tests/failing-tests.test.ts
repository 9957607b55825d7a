import { expect, it } from 'vitest';
import { compareTests, failingTestIn } from '../../../src/core/project-tests/failing-tests';

it.each([
  ['    not ok 3 - caps the fine', 'caps the fine'],
  ['✖ caps the fine (1.52ms)', 'caps the fine'],
  ['   × caps the fine 12ms', 'caps the fine'],
  [' FAIL  test/fine.test.ts > caps the fine', 'test/fine.test.ts > caps the fine'],
  ['FAIL test/fine.test.js (5.1 s)', 'test/fine.test.js'],
  ['  ● Fines › caps the fine', 'Fines › caps the fine'],
  ['FAILED tests/test_fine.py::test_cap - assert 11 == 10', 'tests/test_fine.py::test_cap'],
  ['ERROR: test_cap (tests.FineTest.test_cap)', 'test_cap (tests.FineTest.test_cap)'],
  ['    --- FAIL: TestFine/cap (0.00s)', 'TestFine/cap'],
  ['FAIL\tlibrary/fines [build failed]', 'library/fines [build failed]'],
  ['test fines::cap ... FAILED', 'fines::cap'],
  ['[ERROR] library.FineTest.cap -- Time elapsed: 0.01 s <<< FAILURE!', 'library.FineTest.cap'],
  ['FineTest > cap() FAILED', 'FineTest > cap()'],
  ['  Failed Library.FineTest.Cap [12 ms]', 'Library.FineTest.Cap'],
  ['  2) caps the fine', 'caps the fine'],
])('finds the test that %j names, without what differs from run to run', (line, name) => {
  expect(failingTestIn(line)).toBe(name);
});

it.each([
  'ok 1 - caps the fine',
  'not ok 2 - waives the fine # TODO',
  '✖ failing tests:',
  '✖ 3 problems (3 errors, 0 warnings)',
  'FAILED (failures=2, errors=1)',
  'FAIL\tlibrary/fines\t0.012s',
  'test result: FAILED. 3 passed; 1 failed',
])('finds no test in %j', (line) => {
  expect(failingTestIn(line)).toBeUndefined();
});

const passed = { kind: 'passed', failing: [] };
const failed = (...failing: string[]) => ({ kind: 'failed', failing });

it.each([
  [failed('a'), passed, { kind: 'passed' }],
  [passed, failed(), { kind: 'broke', tests: [] }],
  [failed('a', 'b'), failed('a'), { kind: 'as-before', tests: ['a'] }],
  [failed('a'), failed('a', 'b'), { kind: 'broke', tests: ['b'] }],
  [failed('a'), failed(), { kind: 'broke', tests: [] }],
  [failed('a'), { kind: 'timeout', failing: ['a'] }, { kind: 'broke', tests: [] }],
  [failed(), failed(), { kind: 'unclear' }],
])('compares %j with %j', (before, after, expected) => {
  expect(compareTests(before, after)).toEqual(expected);
});
