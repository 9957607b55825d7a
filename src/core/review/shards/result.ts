import * as z from 'zod';
import { DIMENSIONS, FAIL_ON } from '../../config/review-settings';
import { FileError } from '../../errors';
import { findingSchema } from '../../findings/finding';
import { rangeOf, type FindingView } from '../../findings/view';
import { NO_SPEND, type Spend } from '../../runs/usage';
import { readText } from '../../store/files';
import { parseJson } from '../../store/json';
import { oneLine } from '../../text/plain';
import type { ReviewResult } from '../result';
import { coverageSchema } from '../summary';
import { shareSchema } from './share';

const range = z.object({ start: z.number(), end: z.number() });
const placeSchema = z.union([
  z.object({ kind: z.enum(['exact', 'fuzzy', 'tool-line', 'changed']), file: z.string(), range }),
  z.object({ kind: z.literal('gone'), file: z.string() }),
  z.object({ kind: z.enum(['no-quote', 'not-found', 'ambiguous', 'outside']), file: z.string().nullable() }),
]);

/** The part of `review --shard i/n --json` that a join reads. It needs no repository. */
const resultSchema = z.object({
  outcome: z.enum(['passed', 'failed', 'incomplete']),
  dimensions: z.array(z.enum(DIMENSIONS)),
  reasons: z.array(z.string()),
  warnings: z.array(z.string()),
  gate: z.object({ caveat: z.string().optional() }),
  coverage: coverageSchema,
  usage: z.record(z.enum(Object.keys(NO_SPEND) as (keyof Spend)[]), z.number()),
  shard: shareSchema.safeExtend({
    failOn: z.enum(FAIL_ON).optional(),
    findings: z.array(z.object({ stored: findingSchema, place: placeSchema })),
  }),
});

const errorSchema = z.object({ error: z.object({ message: z.string() }) });

export type ShardResult = z.infer<typeof resultSchema> & { source: string };

/** The `shard` of a review's JSON. */
export function shardJson({ input, findings }: ReviewResult): object | undefined {
  const placed = (finding: FindingView): object => ({
    stored: finding.stored,
    place: { kind: finding.location, file: finding.file, range: rangeOf(finding) },
  });
  return input.shard && { ...input.shard, failOn: input.failOn, findings: findings.map(placed) };
}

export async function readShardResult(source: string): Promise<ShardResult> {
  const text = await readText(source);
  if (text === undefined) throw new FileError(source, 'does not exist');
  const json = parseJson(source, text);
  const result = resultSchema.safeParse(json);
  if (result.success) return { ...result.data, source };
  const stopped = errorSchema.safeParse(json).data?.error.message;
  throw new FileError(
    source,
    stopped
      ? `its review did not start. ${oneLine(stopped, 500)}`
      : 'is not the output of "plumbline review --shard i/n --json"',
  );
}
