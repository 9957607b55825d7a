import * as z from 'zod';
import { digest } from '../../text/digest';
import { VERSION } from '../../version';
import { sizeOf } from '../bundles';
import type { DiffedFile } from '../pieces';
import { partition, shardSchema, type Shard } from './partition';

/** A shard's place in the whole. Every shard of one review has the same but for its `index`. */
export const shareSchema = shardSchema
  .safeExtend({
    /** Digests of the whole change, and of the settings that decide what is asked and what passes. */
    change: z.string(),
    settings: z.string(),
    /** By shard, so that the others can name what a missing one left out. */
    files: z.array(z.array(z.string())),
  })
  .refine(({ count, files }) => files.length === count);

export type Share = z.infer<typeof shareSchema>;

/** Rests on the change alone, never on earlier reviews, so that every machine works out the same. */
export function shareOf(shard: Shard, files: DiffedFile[], settings: unknown[]): Share {
  return {
    ...shard,
    change: digest(...files.map(({ file, before, after }) => `${before?.blob} ${after?.blob} ${file}`).sort()),
    settings: digest(VERSION, JSON.stringify(settings)),
    files: partition(
      files.map(({ file, diff }) => ({ file, size: sizeOf({ file, label: file, rows: diff.rows }) })),
      shard.count,
    ),
  };
}
