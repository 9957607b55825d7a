import { expect, it } from 'vitest';
import { rateComplexity, signalsOf } from '../../../src/core/plan/complexity';
import { checkPaths, explorationSchema } from '../../../src/core/plan/exploration';
import { needsExploration, requestTitle, slugOf } from '../../../src/core/plan/request';

it.each([
  ['Refactor the checkout', true],
  ['Fix the rounding of totals', true],
  ['Add tests for the docs generator', true],
  ['Write a helper for src/cart.js', true],
  ['Add discount codes', true],
  ['修复登录错误', true],
  ['Write a standalone utility that slugifies text', false],
  ['Create a script slugify.js', false],
  ['Fix a typo in README.md', false],
  ['更新文档', false],
])('decides whether "%s" needs exploring: %s', (task, expected) => {
  expect(needsExploration(task, (file) => file === 'src/cart.js')).toBe(expected);
});

it.each([
  ['Añadir café: ../../x', 'anadir-cafe-x'],
  ['添加用户登录，支持 OAuth', '添加用户登录-支持-oauth'],
  ['Let customers combine several discount codes at checkout', 'let-customers-combine-several-discount'],
  ['长'.repeat(50), '长'.repeat(40)],
  [`a${'𠀀'.repeat(30)}`, `a${'𠀀'.repeat(19)}`],
  ['🎉 !!!', 'task'],
])('gives "%s" a usable slug of 40 characters at most', (title, slug) => {
  expect(slugOf(title)).toBe(slug);
});

it('takes the title from the first heading, past front matter and comments', () => {
  expect(requestTitle('---\nowner: me\n---\n<!-- template -->\n\n# Discounts\n\nMore.')).toBe('Discounts');
});

it.each([
  [{ files: 2, steps: 5 }, 0, 'Low'],
  [{ unfamiliarTechnology: true }, 2, 'Low'],
  [{ files: 3 }, 3, 'Medium'],
  [{ files: 5, integrationPoints: 2, steps: 6 }, 5, 'Medium'],
  [{ files: 3, architectureChange: true }, 6, 'High'],
  [{ files: 6, crossCutting: true }, 6, 'High'],
])('scores %o as %i, which is %s', (signals, score, complexity) => {
  expect(rateComplexity({ ...signalsOf('', undefined), ...signals })).toMatchObject({ score, complexity });
});

const explored = (...relevant_files: unknown[]) => explorationSchema.parse({ project_structure: '', relevant_files });

it('does not count a file that is only to be read', () => {
  expect(signalsOf('', explored('a.js', { path: 'b.js', role: 'read' })).files).toBe(1);
});

it('keeps explored files under their true paths, and drops invented, ambiguous and outside ones', () => {
  const created = ['src/new.js', '../out.js'].map((path) => ({ path, role: 'create' }));
  const { exploration, dropped } = checkPaths(
    process.cwd(),
    explored('./src/cart.js:12', 'tax.js', 'src', 'index.js', 'ghost.js', ...created),
    ['src/cart.js', 'src/tax.js', 'a/index.js', 'b/index.js'],
  );
  expect(exploration.relevant_files.map(({ path }) => path)).toEqual([
    'src/cart.js',
    'src/tax.js',
    'src',
    'src/new.js',
  ]);
  expect(dropped).toEqual(['index.js', 'ghost.js', '../out.js']);
});
