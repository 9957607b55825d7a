import { expect, it } from 'vitest';
import { outlineOf } from '../../../src/core/init/outline';

const files = (folder: string, amount: number) => Array.from({ length: amount }, (_, i) => `${folder}/f${i}.ts`);

it('lists each folder with its files', () => {
  expect(outlineOf(['main.ts', ...files('src/loans', 2)])).toBe('./ (1): main.ts\nsrc/loans/ (2): f0.ts f1.ts');
});

it('thins the names, and then folds folders, but loses no part of the project', () => {
  const many = Array.from({ length: 50 }, (_, i) => files(`src/loans/part${i}`, 40)).flat();
  const outline = outlineOf([...many, 'src/zoo/a.ts'], 400);
  expect(outline.length).toBeLessThanOrEqual(400);
  expect(outline).toMatch(/^src\/loans\/ \(2000\): .*…\nsrc\/zoo\/ \(1\): a.ts$/);
});
