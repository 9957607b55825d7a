import { expect, it } from 'vitest';
import { headlineOf } from '../../../src/core/knowledge/impact/summary';
import { REGISTRY } from '../../support/domains';
import { setUp } from '../../support/plumbline';
import { Repository, type Files } from '../../support/repository';

const registry = ['books', 'loans', 'fines'].map((id) => `## ${id}\n\n- Code Root: app/${id}\n`).join('\n');

/** After `OLD` becomes `NEW` in the first file. */
async function impactOf(files: Files) {
  const { repository, json } = await setUp(undefined, new Repository().commit({ ...files, [REGISTRY]: registry }));
  repository.edit(Object.keys(files)[0], (text) => text.replace('OLD', 'NEW'));
  const { json: impact } = await json('impact');
  return { ...impact, levels: Object.fromEntries(impact.direct.map(({ domain, level }) => [domain, level])) };
}

it.each(['\n', '\r\n'])('follows a helper to the export that uses it, and through a re-export (%j)', async (end) => {
  const shelf = [
    'const limit = () => OLD;',
    'export function take() {',
    '  return limit();',
    '}',
    'export const list = 1;',
  ];
  const { levels, direct } = await impactOf({
    'app/books/shelf.ts': shelf.join(end),
    'app/books/index.ts': "export * from './shelf';\n",
    'app/loans/desk.ts': "import { take } from '../books';\n",
    'app/fines/sum.ts': "import { list } from '../books/shelf';\nconst take = 1;\n",
  });
  expect([levels, direct[0].symbols]).toEqual([{ loans: 'high', fines: 'low' }, ['take']]);
});

it('follows a class that is loaded by name, through its subclass, and no namesake', async () => {
  const model = (name: string) =>
    `class ${name}:\n    def save(self):\n        return OLD\n    def size(self):\n        pass\n`;
  const { levels } = await impactOf({
    'app/books/base.py': model('BaseCopy') + model('Shelf'),
    'app/books/models.py': 'from .base import BaseCopy\n\nclass Copy(BaseCopy):\n    pass\n',
    'app/loans/desk.py': 'get_model("books", "Copy")().save()\n',
    'app/fines/sum.py': 'get_class("books.base", "Shelf")().save()\n',
  });
  expect(levels).toEqual({ loans: 'high', fines: 'low' });
});

it('follows an implementation to the callers of its interface', async () => {
  const { levels } = await impactOf({
    'app/books/ShelfImpl.java':
      'class ShelfImpl implements Shelf {\n  int take() {\n    return OLD;\n  }\n  int size() {}\n}\n',
    'app/books/Shelf.java': 'interface Shelf {}\n',
    'app/loans/Desk.java': 'import app.books.Shelf;\nclass Desk { int a = shelf.take(); }\n',
    'app/fines/Sum.java': 'import app.books.Shelf;\nclass Sum { int a = shelf.size(); }\n',
  });
  expect(levels).toEqual({ loans: 'high' });
});

it('takes code outside any declaration to reach every importer', async () => {
  const { levels } = await impactOf({
    'app/books/shelf.ts': 'start(OLD);\nexport const list = 1;\n',
    'app/fines/sum.ts': "import { list } from '../books/shelf';\n",
  });
  expect(levels).toEqual({ fines: 'high' });
});

it('names where it stopped, and does not call that no impact', async () => {
  const impact = await impactOf({
    'app/books/shelf.ts': 'export const list = OLD;\n',
    'lib/wiring.ts': "import { list } from '../app/books/shelf';\n",
  });
  expect(impact.coverage.notFollowed).toEqual(['lib/wiring.ts']);
  expect(headlineOf(impact)).toContain('The impact on other domains is not known.');
});
