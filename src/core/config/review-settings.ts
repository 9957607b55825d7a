import * as z from 'zod';

/** In order of priority, which is the order in which their reviewers start. */
export const DIMENSIONS = [
  'security',
  'architecture',
  'action-items',
  'quality',
  'performance',
  'maintainability',
  'best-practices',
] as const;

export type Dimension = (typeof DIMENSIONS)[number];

const REVIEW_DEPTHS = ['quick', 'thorough', 'auto'] as const;

export const FAIL_ON = ['critical', 'high', 'medium', 'low', 'never'] as const;
export type FailOn = (typeof FAIL_ON)[number];

function anyCase<const T extends readonly [string, ...string[]]>(values: T): z.ZodType<T[number]> {
  return z.preprocess(
    (value) => (typeof value === 'string' ? value.trim().toLowerCase() : value),
    z.enum(values, `expected one of ${values.join(', ')}`),
  );
}

/** What a team can set under `review:`, and a user can override with flags or editor settings. */
export const reviewSettingsSchema = z.strictObject({
  base: z.string().optional().describe('The branch to compare with when there is no uncommitted work.'),
  dimensions: z
    .array(anyCase(DIMENSIONS))
    .min(1, 'expected at least one dimension')
    .optional()
    .describe('The reviewers that run. All seven by default.'),
  depth: anyCase(REVIEW_DEPTHS)
    .optional()
    .describe('thorough: seven reviewers, the default. quick: one. auto: one for a small change.'),
  maxIterations: z
    .int()
    .min(0)
    .max(10)
    .optional()
    .describe('Rounds of deep dives, of at most 5 findings each. 0 skips them; the default is 3.'),
  failOn: anyCase(FAIL_ON)
    .optional()
    .describe('Fail at any finding this severe or worse. By default: at a critical one, or more than 5 high.'),
  challenge: z.boolean().optional().describe('Have a lead reviewer check, join and rank the findings. On by default.'),
  secondOpinion: z
    .boolean()
    .optional()
    .describe('Give the challenge to another agent of the chain than the one that reported the finding.'),
  exclude: z.array(z.string().min(1)).optional().describe('Files, folders or globs to skip.'),
});

export type ReviewSettings = z.infer<typeof reviewSettingsSchema>;
