import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bundle } from '../../../src/core/review/bundles';
import { fence } from '../../../src/core/runs/prompt';

const piece = (file, widths) => ({ file, label: file, rows: widths.map((width, i) => `${i}`.padEnd(width, 'x')) });
const rowsOf = (pieces) => pieces.flatMap(({ file, rows }) => rows.map((row) => `${file} ${row}`));
const asSent = (pieces) => pieces.map(({ label, rows }) => fence(label, rows.join('\n'))).join('\n\n');

it('loses no file or row, keeps their order, and sends no bundle over the limit', () => {
  const files = fc.array(fc.array(fc.integer({ min: 3, max: 300 }), { maxLength: 40, size: 'max' }), { maxLength: 20 });
  const property = fc.property(files, fc.integer({ min: 500, max: 5000 }), (widths, limit) => {
    const pieces = widths.map((rows, i) => piece(`file${i}.js`, rows));
    const bundles = bundle(pieces, limit);
    expect(rowsOf(bundles.flat())).toEqual(rowsOf(pieces));
    expect(new Set(bundles.flat().map(({ file }) => file)).size).toBe(pieces.length);
    expect(Math.max(...bundles.map((members) => asSent(members).length))).toBeLessThanOrEqual(limit);
  });
  fc.assert(property, { seed: 1 });
});

it('stays within the limit when a change is nothing but renames', () => {
  const bundles = bundle(
    Array.from({ length: 100 }, (_, i) => piece(`file${i}.js`, [])),
    2000,
  );
  expect(Math.max(...bundles.map((members) => asSent(members).length))).toBeLessThanOrEqual(2000);
});

it('makes two even bundles, not a full one and a scrap', () => {
  const pieces = Array.from({ length: 10 }, (_, i) => piece(`file${i}.js`, [1000]));
  expect(bundle(pieces, 10_000).map((members) => members.length)).toEqual([5, 5]);
});

it('labels the parts of a file that is too long for one bundle', () => {
  const bundles = bundle([piece('long.js', Array(30).fill(100))], 2000);
  expect(bundles.flat().map(({ label }) => label)).toEqual(['long.js, part 1 of 2', 'long.js, part 2 of 2']);
});
