import { expect, it } from 'vitest';
import { whyNotPlaceable } from '../../../src/core/prove/test-path';
import { flawInText } from '../../../src/core/prove/test-text';
import { Repository } from '../../support/repository';

it('takes only a plain, new path that is named like a test', async () => {
  const { root } = new Repository().write({
    '.claude/settings.json': JSON.stringify({ permissions: { deny: ['Edit(./locked/**)'] } }),
  });
  const refusalOf = (file: string) => whyNotPlaceable(root, file);
  const escapes = ['../a.test.js', 'a/../../a.test.js', 'a\\..\\a.test.js', 'C:/a.test.js', '.git/hooks/a.test.js'];
  for (const file of [...escapes, 'node_modules/a/a.test.js', 'shop/--eval.test.js', 'a//a.test.js', '$(a).test.js'])
    expect(await refusalOf(file), file).toContain('not a plain path');
  for (const file of ['package.json', 'tests/conftest.py', 'vitest.config.js'])
    expect(await refusalOf(file), file).toContain('not named like a test');
  expect(await refusalOf('locked/a.test.js')).toContain('locked/a.test.js is ');
  for (const file of ['app/(shop)/[id]/a.test.tsx', 'packages/@shop/test/a.js', 'tests/test_罚款.py', 'a_test.go'])
    expect(await refusalOf(file), file).toBeUndefined();
});

const flawOf = (file: string, content: string, flagged: string) =>
  flawInText({ file, content: `${content}\nfunc A(\nfunc B(`, failing: 'A', control: 'B' }, flagged);

it.each([
  ['a.test.js', "const file = new URL('../fine.js', import.meta.url);\nreadFileSync(file);", 'fine.js'],
  ['a.test.js', "import text from '../fine.js?raw';", 'fine.js'],
  ['a.test.js', "import { fine } from '../fine.js';\nassert.match(fine.toString(), /25/);", 'fine.js'],
  ['test_a.py', "assert '25' in inspect.getsource(fine)", 'fine.py'],
  ['a_test.go', 'text, _ := os.ReadFile("fine.go")', 'fine.go'],
])('sees that %s searches the source: %j', (file, content, flagged) => {
  expect(flawOf(file, content, flagged)).toContain('reads the text of');
});

it('lets a test read what the code wrote, and print what it returned', () => {
  const content = `import { fine } from '../fine.js';
describe('fine.js', () => {
  const total = fine(2);
  assert.equal(readFileSync(receipt, 'utf8'), total.toString());
});`;
  expect(flawOf('a.test.js', content, 'src/fine.js')).toBeUndefined();
});

it("refuses one test named twice, and a Go test of another file's", () => {
  const test = { file: 'a_test.go', content: 'func TestA(t *testing.T) {}', failing: 'TestOld', control: 'TestA' };
  expect(flawInText(test, 'a.go')).toBe('a_test.go has no test named “TestOld”.');
  expect(flawInText({ ...test, failing: 'TestA' }, 'a.go')).toContain('must be two tests');
});
