import { expect, it } from 'vitest';
import { statementsOf } from '../../../src/core/knowledge/imports/statements';

const read = (language, ...lines) => {
  const text = lines.join('\n');
  return statementsOf(language, text).map(
    ({ module, names, offset }) => `${text.slice(0, offset).split('\n').length}: ${[module, ...names].join(' ')}`,
  );
};

it('reads a script through its comments, and takes no import from one', () => {
  const found = read(
    'typescript',
    '/*',
    "import old from './old';",
    "*/ import { first } from './first';",
    'import {',
    "  Shelf, // the library's (only) one",
    '  /* Cover, */ Book,',
    "} from './shelf';",
    "const a = 1; // require('./gone')",
    "const b = import(/* webpackChunkName: 'late' */ './late');",
  );
  expect(found).toEqual(['3: ./first first', '4: ./shelf Shelf Book', '9: ./late']);
});

it.each(["'src/**/*.ts'", '`https://a/*`', String.raw`/\/*/`, '/[/*]/', String.raw`/^a:\/\//`])(
  'sees no comment in %s',
  (literal) => {
    expect(read('javascript', `const a = ${literal}; require('./one');`, "require('./two');")).toEqual([
      '1: ./one',
      '2: ./two',
    ]);
  },
);

it('reads a Go block that has brackets in a comment', () => {
  const found = read(
    'go',
    'import (',
    '\t_ "shop/db" // registers (sql)',
    '\t// "shop/old"',
    '\t"shop/cart"',
    ')',
    'var c cart.Cart',
  );
  expect(found).toEqual(['2: shop/db', '4: shop/cart Cart']);
});

it('reads Python lists that have comments or go on, and no example in a docstring', () => {
  const found = read(
    'python',
    '"""',
    'import old',
    '"""',
    'from shop import (',
    '    cart,  # first (of two)',
    '    stock,',
    ')',
    'from bank import loans, \\',
    '    fees',
  );
  expect(found).toEqual(['4: shop cart stock', '8: bank loans fees']);
});

it('takes no Java import from a comment', () => {
  expect(read('java', '/*', 'import shop.Old;', '*/', 'import shop.cart.*;', 'import shop.Stock;')).toEqual([
    '4: shop.cart',
    '5: shop.Stock',
  ]);
});
