import * as z from 'zod';
import { DIMENSIONS, type Dimension } from '../config/review-settings';
import { reportedSchema, type Report } from '../findings/finding';
import { countSeverities, describeCounts } from '../findings/severity';
import { fill } from '../runs/prompt';
import type { Run } from '../runs/run';
import type { Done, StepResult } from '../runs/step';
import { digest } from '../text/digest';
import { oneLine } from '../text/plain';
import { DIMENSION_TRAITS, dimensionOfCategory } from './dimensions';
import findAll from './find-all.md';
import findOne from './find.md';
import { FOCUS } from './focus';
import type { Bundle, ReviewInput } from './review-input';

// Every reviewer has the same schema, because it comes before the shared context in the cached prefix.
const replySchema = z.object({ findings: z.array(reportedSchema) });
const quickSchema = z.object({ findings: z.array(reportedSchema.extend({ dimension: z.enum(DIMENSIONS).nullish() })) });

type Reply = z.infer<typeof quickSchema>;

/** One reviewer's pass over one bundle. */
export interface ReviewerPass {
  dimensions: Dimension[];
  files: string[];
  result: StepResult<Reply>;
  reports: Report[];
}

export function findInParallel(run: Run, input: ReviewInput): Promise<ReviewerPass[]> {
  const jobs = input.bundles.flatMap((bundle) =>
    (input.quick ? [bundle.dimensions] : bundle.dimensions.map((one) => [one])).map((dimensions) => ({
      bundle,
      dimensions,
    })),
  );
  return Promise.all(jobs.map(({ bundle, dimensions }) => read(run, input, bundle, dimensions)));
}

async function read(run: Run, input: ReviewInput, bundle: Bundle, dimensions: Dimension[]): Promise<ReviewerPass> {
  const subject = input.quick && dimensions.length === input.dimensions.length ? 'all' : dimensions.join(',');
  const result = await run.step<Reply>({
    name: `review/find ${subject}${bundle.part ? ` ${bundle.part}` : ''}`,
    role: 'analysis',
    context: bundle.context,
    task: input.quick ? quickTask(dimensions) : fill(findOne, valuesOf(dimensions[0]!)),
    schema: input.quick ? quickSchema : replySchema,
    timeoutMs: Math.max(...dimensions.map((dimension) => DIMENSION_TRAITS[dimension].minutes)) * 60_000,
    salt: input.salt,
    reject: ({ findings }, { blockedReads = [] }) =>
      !findings.length && blockedReads.length
        ? `The reviewer could read no file (${oneLine(blockedReads[0]!, 120)} was refused), so its empty list proves nothing.`
        : undefined,
    summarize: ({ findings }) => describeCounts(countSeverities(findings)),
  });
  return {
    dimensions,
    files: bundle.files,
    result,
    reports: result.kind === 'done' ? reportsOf(result, dimensions) : [],
  };
}

function valuesOf(dimension: Dimension): Record<string, string> {
  return { dimension, focus: FOCUS[dimension].trim(), categories: DIMENSION_TRAITS[dimension].categories.join(', ') };
}

function quickTask(dimensions: Dimension[]): string {
  const sections = dimensions.map((dimension) =>
    fill('## {{dimension}}\n\n{{focus}}\n\nCategories: {{categories}}.', valuesOf(dimension)),
  );
  return fill(findAll, { dimensions: sections.join('\n\n') });
}

function reportsOf({ key: reviewer, value, agent, model }: Done<Reply>, asked: Dimension[]): Report[] {
  return value.findings.map(({ dimension: said, file, line, snippet, ...words }) => {
    const category = oneLine(words.category, 60).toLowerCase();
    const dimension = said && asked.includes(said) ? said : dimensionOfCategory(category, asked);
    const key = digest(reviewer, JSON.stringify([words, file, line, snippet]));
    return {
      ...words,
      id: `${DIMENSION_TRAITS[dimension].prefix}-${key.slice(0, 6)}`,
      key,
      reviewer,
      origin: 'review',
      dimension,
      title: oneLine(words.title),
      category,
      quote: snippet ?? '',
      claimedFile: file ?? undefined,
      claimedLine: line && line >= 1 ? Math.round(line) : undefined,
      agent,
      model,
    };
  });
}
