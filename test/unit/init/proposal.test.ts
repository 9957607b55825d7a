import { describe, expect, it } from 'vitest';
import type { Source } from '../../../src/core/git/source';
import { propose } from '../../../src/core/init/proposal';
import type { Knowledge } from '../../../src/core/knowledge/knowledge';

const NOTHING = { hasRegistry: false, config: { paths: { knowledgeRoot: 'notes' } } } as Knowledge;
const empty = (names: string, prefix = '') => Object.fromEntries(names.split(/\s+/).map((name) => [prefix + name, '']));

async function proposalFor(files: Record<string, string>) {
  const source = {
    root: '/town library',
    list: async () => Object.keys(files).sort(),
    read: async (names: string[]) => new Map(names.flatMap((name) => (name in files ? [[name, files[name]]] : []))),
  } as Source;
  const proposal = await propose(source, NOTHING);
  return {
    ...proposal,
    roots: Object.fromEntries(proposal.domains.map(({ id, codeRoots }) => [id, codeRoots.toSorted()])),
    calls: proposal.crossings.map(({ from, target, names, line }) => `${from}:${line} ${target} ${names}`.trim()),
  };
}

describe('TypeScript', () => {
  it('takes workspaces, and follows package names and aliases', async () => {
    const { roots, shared, calls, language } = await proposalFor({
      'packages/loans/package.json': '{"name":"@lib/loans"}',
      'packages/loans/src/index.ts':
        "// import a from '@lib/utils'\nimport {\n  type Book,\n  take as grab,\n} from '@lib/books';\nimport z from 'zod';",
      'packages/loans/src/desk.ts': "const { today } = require('~/clock.js');",
      'packages/books/package.json': '{"name":"@lib/books"}',
      'packages/utils/package.json': '{"name":"@lib/utils"}',
      'tsconfig.json': '{"compilerOptions":{"paths":{"~/*":["./packages/utils/src/*"],}}} // ours',
      ...empty('packages/books/src/index.ts packages/utils/src/clock.ts scripts/release.ts vite.config.ts'),
    });
    expect(roots).toEqual({ books: ['packages/books'], loans: ['packages/loans'] });
    expect([shared, language]).toEqual([['packages/utils'], 'typescript']);
    expect(calls).toEqual([
      'loans:1 packages/utils/src/clock.ts today',
      'loans:2 packages/books/src/index.ts Book,take',
    ]);
  });

  it('gathers a subject from the layers', async () => {
    const { roots } = await proposalFor(
      empty(
        'controllers/loans.controller.ts controllers/book.controller.ts controllers/health.ts controllers/index.ts models/Loan.ts models/LoanItem.ts models/Book.ts models/index.ts',
        'src/',
      ),
    );
    expect(roots).toEqual({
      book: ['src/controllers/book.controller.ts', 'src/models/Book.ts'],
      loans: ['src/controllers/loans.controller.ts', 'src/models/Loan.ts', 'src/models/LoanItem.ts'],
    });
  });

  it("gives a front end's folders to their domains, and tells plumbing by who imports it", async () => {
    const { roots, shared } = await proposalFor({
      'src/loans/a.ts': "import '../db';",
      'src/books/a.ts': "import '../db';",
      ...empty('db/index.ts store/till.ts desktop/main.ts desktop/loans/a.ts desktop/books/a.ts', 'src/'),
    });
    expect(roots).toMatchObject({
      loans: ['src/desktop/loans', 'src/loans'],
      store: ['src/store'],
      desktop: ['src/desktop'],
    });
    expect(shared).toEqual(['src/db']);
  });
});

it('takes the apps of a Python package, with their tests', async () => {
  const { roots, calls, domains } = await proposalFor({
    'library/loans/views.py':
      'import os\nfrom library.books.models import (\n  Book,  # one\n  Copy as C)\nfrom ..common import clock\nfrom . import models',
    ...empty(
      '__init__.py loans/__init__.py loans/models.py loans/renewals.py books/__init__.py books/models.py common/clock.py',
      'library/',
    ),
    ...empty('manage.py tests/loans/test_views.py docs/conf.py'),
  });
  expect(roots).toEqual({ books: ['library/books'], loans: ['library/loans'] });
  expect(calls).toEqual(['loans:2 library/books/models.py Book,Copy', 'loans:5 library/common/clock.py']);
  expect(domains[1]).toMatchObject({
    testFolders: ['tests/loans'],
    keywords: ['loan', 'loans', 'renewal', 'renewals'],
  });
});

it('takes the packages of a Go module', async () => {
  const { roots, calls } = await proposalFor({
    'go.mod': 'module example.invalid/library\n',
    'internal/loans/desk.go':
      'package loans\n\nimport (\n\t"fmt"\n\tb "example.invalid/library/internal/books"\n)\nvar x = b.Take()',
    ...empty(
      'internal/books/shelf.go internal/books/shelf_test.go pkg/util/clock.go cmd/library/main.go vendor/x/y.go',
    ),
  });
  expect(roots).toEqual({ books: ['internal/books'], loans: ['internal/loans'] });
  expect(calls).toEqual(['loans:5 internal/books Take']);
});

describe('Java', () => {
  const BASE = 'src/main/java/com/example/library';

  it('looks below the base package', async () => {
    const { roots, calls } = await proposalFor({
      [`${BASE}/loans/service/Desk.java`]:
        'import java.util.List;\nimport static com.example.library.books.Shelf.take;\nimport com.example.library.common.*;',
      ...empty('App.java loans/web/LoanController.java books/Shelf.java common/Clock.java', `${BASE}/`),
    });
    expect(roots).toEqual({ books: [`${BASE}/books`], loans: [`${BASE}/loans`] });
    expect(calls).toEqual([`loans:2 ${BASE}/books/Shelf.java Shelf`, `loans:3 ${BASE}/common`]);
  });

  it('gathers a subject from layered packages', async () => {
    const names =
      'controller/LoanController.java controller/BookController.java service/ILoanService.java service/impl/LoanServiceImpl.java mapper/BookMapper.java';
    const { domains } = await proposalFor(empty(names, `${BASE}/`));
    expect(domains.map(({ id, files }) => [id, files.length])).toEqual([
      ['book', 2],
      ['loan', 3],
    ]);
  });

  it('gathers subjects from modules that are tiers, without the codes that open their names', async () => {
    const tier = (name: string) => {
      const files = ['LmsLoan', 'LmsFine', 'CmsBook'].map(
        (one) => `web/${one}Controller.java service/${one}Service.java`,
      );
      return { [`town-${name}/pom.xml`]: '', ...empty(files.join(' '), `town-${name}/${BASE}/`) };
    };
    const { domains } = await proposalFor({ 'pom.xml': '', ...tier('admin'), ...tier('portal') });
    expect(domains.map(({ id, files }) => `${id} ${files.length}`)).toEqual(['book 4', 'fine 4', 'loan 4']);
  });

  it('names modules without what they share', async () => {
    const module = (name: string) => empty(`pom.xml ${BASE}/x/A.java`, `library-${name}/`);
    const { roots, shared } = await proposalFor({
      'pom.xml': '',
      ...module('loan-service'),
      ...module('book'),
      ...module('common'),
    });
    expect([roots, shared]).toEqual([{ book: ['library-book'], loan: ['library-loan-service'] }, ['library-common']]);
  });
});

it('takes the folders under domain/, and no examples', async () => {
  const { roots } = await proposalFor({
    ...empty('domain/loans/a.ts domain/books/a.ts domain/fines/a.ts', 'server/src/'),
    ...empty('client/main.ts web/main.ts server/src/examples/zoo/a.ts'),
  });
  expect(Object.keys(roots)).toEqual(['books', 'fines', 'loans']);
});

it('makes one domain of a flat project and says so, and refuses one with no code', async () => {
  expect(await proposalFor(empty('main.py helper.py'))).toMatchObject({
    roots: { 'town-library': ['.'] },
    warnings: [expect.stringContaining('one domain')],
  });
  await expect(proposalFor(empty('README.md'))).rejects.toThrow('no source code');
});
