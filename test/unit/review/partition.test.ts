import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sum } from '../../../src/core/collections';
import { partition } from '../../../src/core/review/shards/partition';

it('gives each file to one shard, in any order alike, and no shard further from an even share than the largest file', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 50_000 }), { maxLength: 60, size: 'max' });
  const property = fc.property(sizes, fc.integer({ min: 1, max: 12 }), (all, count) => {
    const files = all.map((size, i) => ({ file: `${100 + i}`, size }));
    const shards = partition(files, count);
    expect(shards).toHaveLength(count);
    expect(shards.flat()).toEqual(files.map(({ file }) => file));
    expect(partition(files.toReversed(), count)).toEqual(shards);
    const even = sum(all, Number) / count;
    for (const shard of shards)
      expect(Math.abs(sum(shard, (file) => all[Number(file) - 100]) - even)).toBeLessThanOrEqual(Math.max(0, ...all));
  });
  fc.assert(property, { seed: 1 });
});
