import { symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { pinnedJest, pinnedVitest, withPytestAndGo } from '../../../tools/pinned-runners';
import { reported } from '../../support/plumbline';
import { Repository, type Files } from '../../support/repository';
import { isSlowRun } from '../../support/slow';
import { setUpProofs } from './rig';

interface Project {
  files: Files;
  packages?: () => string;
  flagged: string;
  /** The source, given a day's price. It throws for more than 99 days. */
  code: (price: number) => string;
  test: string;
  names: [control: string, failing: string];
  /** A test file with these bodies. Without `isReal`, it tests a function of its own. */
  write: (control: string, failing: string, isReal?: boolean) => string;
  equals: (days: number, cents: number) => string;
  mistake: string;
  command: RegExp;
}

const manifest = (test: string, more = {}) => JSON.stringify({ scripts: { test }, ...more });
const javascript = (price: number) =>
  `function fine(days) {\n  if (days > 99) throw new RangeError('Lost');\n  return days * ${price};\n}\n`;
const suite =
  (head: string, real: string) =>
  (control: string, failing: string, isReal = true) =>
    `${head}\n${isReal ? real : 'const fine = (days) => days * 30;'}
describe('a fine', () => {
  it('is free for "no" day', () => { ${control} });
  it('costs 25 & no more', () => { ${failing} });
});\n`;
const names: Project['names'] = ['is free for "no" day', 'a fine > costs 25 & no more'];
const expecting = { names, equals: (days, cents) => `expect(fine(${days})).toBe(${cents});`, mistake: 'fien(2);' };

const PROJECTS: Record<string, Project> = {
  'node:test': {
    ...expecting,
    files: {
      'shop/package.json': manifest('c8 node --require ./set-up.cjs --test'),
      'shop/set-up.cjs': 'globalThis.assert = require("assert");',
    },
    flagged: 'shop/src/fine.js',
    code: (price) => `${javascript(price)}module.exports = { fine };\n`,
    test: 'shop/test/fine.test.js',
    write: suite("const { describe, it } = require('node:test');", "const { fine } = require('../src/fine');"),
    equals: (days, cents) => `assert.strictEqual(fine(${days}), ${cents});`,
    command: /^cd shop && node --require \.\/set-up\.cjs --test test\/fine\.test\.js$/,
  },
  Vitest: {
    ...expecting,
    files: { 'package.json': manifest('eslint . && vitest', { type: 'module' }) },
    packages: pinnedVitest,
    flagged: 'src/fine.ts',
    code: (price) => `export ${javascript(price).replace('days)', 'days: number)')}`,
    test: 'src/fine.test.ts',
    write: suite("import { describe, expect, it } from 'vitest';", "import { fine } from './fine';"),
    command: /vitest\.mjs run src\/fine\.test\.ts$/,
  },
  Jest: {
    ...expecting,
    files: { 'package.json': manifest('jest --coverage', { jest: { collectCoverage: true, bail: 1 } }) },
    packages: pinnedJest,
    flagged: 'src/fine.js',
    code: (price) => `${javascript(price)}module.exports = { fine };\n`,
    test: 'src/__tests__/fine.js',
    write: suite('', "const { fine } = require('../fine');"),
    command: /jest\.js --runTestsByPath src\/__tests__\/fine\.js$/,
  },
  pytest: {
    files: { 'pyproject.toml': '', Makefile: 'test:\n\tpython -m unittest\n', 'shop/__init__.py': '' },
    flagged: 'shop/fine.py',
    code: (price) =>
      `def fine(days):\n    if days > 99:\n        raise ValueError('Lost')\n    return days * ${price}\n`,
    test: 'tests/test_fine.py',
    names: ['test_free', 'TestFine::test_price'],
    write: (control, failing, isReal = true) =>
      `${isReal ? 'from shop.fine import fine' : 'fine = lambda days: days * 30'}
class TestFine:
    def test_free(self):
        ${control}
    def test_price(self):
        ${failing}\n`,
    equals: (days, cents) => `assert fine(${days}) == ${cents}`,
    mistake: 'fien(2)',
    command: /^pytest tests\/test_fine\.py$/,
  },
  Go: {
    files: {
      'go.mod': 'module example.invalid/shop\n\ngo 1.19\n',
      'fines/other_test.go': 'package fines\nimport "testing"\nfunc TestOther(t *testing.T) { panic("Not alone") }\n',
    },
    flagged: 'fines/fine.go',
    code: (price) =>
      `package fines\n\nfunc fine(days int) int {\n\tif days > 99 {\n\t\tpanic("Lost")\n\t}\n\treturn days * ${price}\n}\n`,
    test: 'fines/fine_test.go',
    names: ['TestFree', 'TestPrice'],
    write: (control, failing, isReal = true) => {
      const own = isReal ? '' : 'fine := func(days int) int { return days * 30 };';
      return `package fines\nimport "testing"
func TestFree(t *testing.T) { ${own} ${control} }
func TestPrice(t *testing.T) { ${own} ${failing} }\n`;
    },
    equals: (days, cents) => `if got := fine(${days}); got != ${cents} { t.Errorf("got %d", got) }`,
    mistake: 'var none []int; _ = none[2]',
    command: /^go test -count=1 -run '\^\(TestPrice\|TestFree\)\$' \.\/fines$/,
  },
};

describe.each(isSlowRun ? Object.keys(PROJECTS) : ['node:test'])('with %s', (name) => {
  const { files, packages, flagged, code, test, names, write, equals, mistake, command } = PROJECTS[name];
  const [green, red] = [equals(0, 0), equals(2, 50)];

  /** An uncommitted change has raised the price. The agent writes these files in turn. */
  async function setUpProject(contents: string[]) {
    const repository = new Repository()
      .commit({ ...files, '.gitignore': 'node_modules\n', [flagged]: code(25) })
      .write({ [flagged]: code(30) });
    if (packages) symlinkSync(packages(), repository.path('node_modules'));
    const replies = contents.map((content) => ({ file: test, content, control: names[0], failing: names[1] }));
    const quality = [reported('A day costs too much', 'high', flagged, 'return days * 30')];
    const rig = await setUpProofs({ replies, reviews: { quality } }, repository);
    if (isSlowRun) Object.assign(rig.env, withPytestAndGo(rig.env));
    const review = async () =>
      (await rig.json('review', '--dimensions', 'quality', '--prove', '--yes')).json.findings[0];
    const prompts = () => rig.server.requests.filter(({ step }) => step.startsWith('prove/')).map(({ text }) => text);
    return { ...rig, review, prompts };
  }

  it('proves a fault, blames the change, and sees the fix with an edited copy of the test in the way', async () => {
    const { review, prompts, changes, repository, json } = await setUpProject([write(green, red)]);

    const { id, proof } = await review();

    expect(proof).toMatchObject({ status: 'proved', onBase: 'passes', command: expect.stringMatching(command) });
    expect(proof.output).toContain('60');
    expect(prompts()).toEqual([expect.stringContaining(`one new test file for ${name},`)]);
    expect(changes()).toEqual([`M ${flagged}`]);

    repository.write({ [flagged]: code(25), [test]: write(green, equals(2, 1)) });
    expect((await json('recheck', id)).json.findings[0].status).toBe('fixed');
    expect(changes()).toEqual([`?? ${test}`]);
  });

  it.runIf(isSlowRun)(
    "tells an error in the code from the test's own, and from a file that does not load",
    async () => {
      const { review, prompts } = await setUpProject([
        write(green, ')('),
        write(green, mistake),
        write(green, equals(100, 0)),
      ]);
      expect((await review()).proof).toMatchObject({ status: 'proved', output: expect.stringContaining('Lost') });
      expect(prompts()[1]).toContain('did not load or compile');
      expect(prompts()[2]).toContain('an error of its own');
    },
  );

  it.runIf(isSlowRun)('refuses a failing control and a copy of the code, and sees a test pass', async () => {
    const { review, prompts } = await setUpProject([
      write(red, red),
      write(green, red, false),
      write(green, equals(2, 60)),
    ]);
    expect((await review()).proof.status).toBe('not-reproduced');
    expect(prompts()[1]).toContain('The control did not pass');
    expect(prompts()[2]).toContain(`never reaches ${flagged}`);
  });
});
