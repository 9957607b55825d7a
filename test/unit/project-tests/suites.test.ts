import { expect, it } from 'vitest';
import { testCountIn } from '../../../src/core/project-tests/failing-tests';
import { splitCommand, suiteName, suitesFor } from '../../../src/core/project-tests/suites';
import { Repository } from '../../support/repository';

const manifest = (test = 'vitest', more = {}) => JSON.stringify({ scripts: { test }, ...more });
const MAVEN = { 'pom.xml': '<modules><module>core</module></modules>', 'core/pom.xml': '' };

async function found(files, edited: string[], command?: string) {
  const { suites, untested } = await suitesFor(new Repository().write(files).root, { command, seconds: 1 }, edited);
  return [...suites.map(suiteName), ...untested.map((file) => `untested ${file}`)];
}

it.each([
  [{ 'package.json': manifest() }, ['a.js'], ['npm test']],
  [{ 'package.json': `\ufeff${manifest()}`, 'yarn.lock': '' }, ['a.ts'], ['yarn test']],
  [{ 'package.json': manifest(), 'ui/package.json': '{}' }, ['ui/a.js'], ['npm test']],
  [
    { 'package.json': manifest(), 'ui/package.json': '{}', 'ui/yarn.lock': '' },
    ['ui/a.js'],
    ['npm test', 'untested ui/a.js'],
  ],
  [
    { 'package.json': manifest('npm test --workspaces'), 'ui/package.json': '{}' },
    ['ui/a.js'],
    ['npm test', 'untested ui/a.js'],
  ],
  [{ 'package.json': manifest(), 'bun.lock': '' }, ['a.ts'], ['bun run test']],
  [{ 'package.json': manifest('echo "Error: no test specified" && exit 1') }, ['a.js'], ['untested a.js']],
  [
    { 'pnpm-lock.yaml': '', 'package.json': manifest(), 'ui/package.json': manifest() },
    ['ui/src/a.ts'],
    ['cd ui && pnpm test'],
  ],
  [{ 'package.json': manifest(), 'ui/package.json': '{}' }, ['ui/a.ts'], ['npm test']],
  [
    { 'client/package.json': manifest(), 'server/go.mod': '' },
    ['client/a.ts', 'server/x/a.go'],
    ['cd client && npm test', 'cd server && go test ./...'],
  ],
  [{ 'go.mod': '', 'tools/go.mod': '' }, ['tools/a.go'], ['cd tools && go test ./...']],
  [{ 'package.json': '{ broken', 'go.mod': '' }, ['a.go'], ['go test ./...']],
  [{ 'package.json': manifest(), 'pyproject.toml': '', 'uv.lock': '' }, ['a.py'], ['uv run pytest']],
  [{ 'pyproject.toml': '[tool.poetry]' }, ['a.py'], ['poetry run pytest']],
  [{ 'api/setup.py': '', '.venv/bin/pytest': '' }, ['api/a.py'], ['cd api && ../.venv/bin/pytest']],
  [{ ...MAVEN, mvnw: '' }, ['core/src/A.java'], ['./mvnw test -pl core -am']],
  [{ gradlew: '', 'app/build.gradle.kts': '' }, ['app/A.kt'], ['./gradlew test -p app']],
  [{ Makefile: 'all:\r\ntest: all\r\n' }, ['a.c'], ['make test']],
  [{ Makefile: 'latest:\n' }, ['a.c'], ['untested a.c']],
  [{ 'package.json': manifest() }, ['tool.py'], ['npm test', 'untested tool.py']],
])('in %j, tests an edit to %j with %j', async (files, edited, expected) => {
  expect(await found(files, edited)).toEqual(expected);
});

it('uses a named command everywhere, and still knows a language that it cannot test', async () => {
  expect(await found({ 'ui/package.json': manifest() }, ['ui/a.js', 'a.go'], 'TZ=UTC npm run unit')).toEqual([
    'TZ=UTC npm run unit',
    'untested a.go',
  ]);
});

it('takes variables before the program', () => {
  expect(splitCommand(`A=1 B="x y" pytest -k 'a b' C=2`)).toEqual({
    env: { A: '1', B: 'x y' },
    program: 'pytest',
    args: ['-k', 'a b', 'C=2'],
  });
});

it.each([
  ['# tests 0', 'none'],
  ['ℹ tests 12', 'some'],
  ['No test files found, exiting with code 0', 'none'],
  ['      Tests  3 passed (3)', 'some'],
  ['===== no tests ran in 0.01s =====', 'none'],
  ['?   \texample.org/shop\t[no test files]', 'none'],
  ['ok  \texample.org/shop\t0.002s', 'some'],
  ['> Task :app:test NO-SOURCE', 'none'],
  ['Compiling the tests', undefined],
])('reads from %j that the tests that ran were %s', (line, expected) => {
  expect(testCountIn(line)).toBe(expected);
});
