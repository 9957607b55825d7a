import * as z from 'zod';
import { sum } from '../../collections';

/** As many jobs as a GitHub matrix can have. */
export const MAX_SHARDS = 256;

/** The `index` counts from 1. */
export const shardSchema = z
  .object({ index: z.int().min(1), count: z.int().min(1).max(MAX_SHARDS) })
  .refine(({ index, count }) => index <= count);

export type Shard = z.infer<typeof shardSchema>;

/**
 * Cuts the files, in the order of their paths, into `count` stretches of about equal size, so that the files of a folder
 * stay together. No stretch is further from an even share than the size of the largest file.
 */
export function partition(files: { file: string; size: number }[], count: number): string[][] {
  const total = sum(files, ({ size }) => size);
  const stretches = Array.from({ length: count }, (): string[] => []);
  let before = 0;
  for (const { file, size } of files.toSorted((a, b) => (a.file < b.file ? -1 : 1))) {
    stretches[Math.floor(((before + size / 2) / total) * count)]!.push(file);
    before += size;
  }
  return stretches;
}
