import * as z from 'zod';
import { sum } from '../collections';
import { DIMENSIONS, FAIL_ON } from '../config/review-settings';
import { BATCH_SIZE } from '../findings/verdicts';
import { revisionSchema } from '../git/revision';
import { pullRequestSchema } from '../github/pull-request';
import { ruleUseSchema } from '../runs/project-context';
import { count, formatTokens } from '../text/format';
import { shareSchema } from './shards/share';

export const DIVES_PER_ITERATION = 5;
const CHARACTERS_PER_TOKEN = 3.5;

const dimensions = z.array(z.enum(DIMENSIONS));

/** Everything that a review will ask, fixed before its first call. A resume works from this, not from today's files. */
export const reviewInputSchema = z.object({
  label: z.string(),
  from: z.string(),
  to: z.string(),
  branch: z.string().nullable(),
  revision: revisionSchema.optional(),
  pullRequest: pullRequestSchema.optional(),
  /** Only some lines were read, so the file does not count as reviewed later. */
  isPartial: z.boolean().optional(),
  /** Absent until the review starts, when there is none to join. */
  session: z.object({ id: z.string(), folder: z.string() }).optional(),
  dimensions,
  quick: z.boolean(),
  maxIterations: z.number(),
  failOn: z.enum(FAIL_ON).optional(),
  challenge: z.boolean(),
  secondOpinion: z.boolean(),
  salt: z.string().optional(),
  /** With this, `files` holds only this shard's. */
  shard: shareSchema.optional(),
  files: z.array(
    z.object({
      file: z.string(),
      before: z.string().nullable(),
      after: z.string().nullable(),
      changed: z.array(z.object({ start: z.number(), end: z.number() })),
      changedLines: z.number(),
    }),
  ),
  skipped: z.array(z.object({ file: z.string(), reason: z.string() })),
  /** `part` tells a dimension's bundles apart when it has several. */
  bundles: z.array(
    z.object({
      files: z.array(z.string()),
      dimensions,
      part: z.string().optional(),
      context: z.string(),
      /** The diff alone, for the challenge. */
      change: z.string().optional(),
    }),
  ),
  /** What the author says, and what the user asks, each as a section of a prompt. */
  purpose: z.string().optional(),
  note: z.string().optional(),
  rules: z.array(ruleUseSchema).optional(),
  /** The shared context of the steps that judge findings. */
  judgingContext: z.string(),
  /** Ids of findings: those that were known, those to look at again, and those in code that is not staged. */
  known: z.array(z.string()),
  recheck: z.array(z.string()),
  unstaged: z.array(z.string()),
  warnings: z.array(z.string()),
});

export type ReviewInput = z.infer<typeof reviewInputSchema>;
export type Bundle = ReviewInput['bundles'][number];

export interface Estimate {
  /** Known beforehand: reviewers, and second looks at earlier findings. */
  calls: number;
  /** With a challenge for each bundle, and as many deep dives as the cap allows. */
  maxCalls: number;
  bundles: number;
  /** What the reviewers are sent. Their own reading adds to it, and caching takes from its price. */
  inputTokens: number;
}

export function estimate(input: ReviewInput): Estimate {
  const callsFor = (bundle: Bundle): number => (input.quick ? 1 : bundle.dimensions.length);
  const calls = sum(input.bundles, callsFor) + Math.ceil(input.recheck.length / BATCH_SIZE);
  const optional =
    (input.challenge ? input.bundles.length + Number(input.bundles.length > 1) : 0) +
    input.maxIterations * DIVES_PER_ITERATION;
  const characters = sum(input.bundles, (bundle) => bundle.context.length * callsFor(bundle));
  return {
    calls,
    maxCalls: calls && calls + optional,
    bundles: input.bundles.length,
    inputTokens: Math.round(characters / CHARACTERS_PER_TOKEN),
  };
}

export function sentFiles(input: ReviewInput): Set<string> {
  return new Set(input.bundles.flatMap(({ files }) => files));
}

/** The size of the job, in a sentence or two. */
export function describeReviewSize(input: ReviewInput): string {
  const { calls, maxCalls, inputTokens } = estimate(input);
  const size = `${count(input.files.length, 'file')}, ${count(
    sum(input.files, (file) => file.changedLines),
    'changed line',
  )}`;
  if (!calls && !input.files.length) return 'There is no file to review, so no agent is called.';
  if (!calls) return `${size}. Nothing has changed since the last review, so no agent is called.`;
  const unchanged = input.files.length - sentFiles(input).size;
  const again = unchanged ? `; ${unchanged} unchanged since the last review` : '';
  const more = maxCalls > calls ? `, and up to ${maxCalls - calls} more to check what is found` : '';
  return `${size}${again}. ${count(calls, 'call')}${inputTokens ? ` with about ${formatTokens(inputTokens)}` : ''}${more}.`;
}
