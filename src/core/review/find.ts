import * as z from 'zod';
import { DIMENSIONS, type Dimension } from '../config/review-settings';
import type { FindingBoard } from '../findings/board';
import { reportedSchema, type Report } from '../findings/finding';
import { countSeverities, describeCounts } from '../findings/severity';
import { RuleSource } from '../rules/rule-source';
import { fill } from '../runs/prompt';
import type { Done, StepResult } from '../runs/step';
import { digest } from '../text/digest';
import { lineOfQuote } from '../text/find-quote';
import { paragraphs } from '../text/markdown';
import { oneLine } from '../text/plain';
import { DIMENSION_TRAITS, dimensionOfCategory } from './dimensions';
import findAll from './find-all.md';
import findOne from './find.md';
import { FOCUS } from './focus';
import type { Bundle, ReviewInput } from './review-input';

// Every reviewer has the same schema, because it comes before the shared context in the cached prefix.
const replySchema = z.object({
  findings: z.array(
    reportedSchema.extend({
      dimension: z.enum(DIMENSIONS).nullish().describe('The kind of problem that it is.'),
      replacement: z
        .string()
        .nullish()
        .describe('The whole lines that take the place of `snippet`, if that alone fixes it.'),
      rule: z
        .string()
        .nullish()
        .describe("For a breach of the project's rules: the rule's own sentence, copied exactly."),
    }),
  ),
});
type Reply = z.infer<typeof replySchema>;

/** One reviewer's pass over one bundle. */
export interface ReviewerPass {
  dimensions: Dimension[];
  files: string[];
  result: StepResult<Reply>;
  reports: Report[];
}

/** `onPass` gets each reviewer's findings as soon as they are in. */
export function findInParallel(
  board: FindingBoard,
  input: ReviewInput,
  onPass: (pass: ReviewerPass) => Promise<void>,
): Promise<ReviewerPass[]> {
  const jobs = input.bundles.flatMap((bundle) =>
    (input.quick ? [bundle.dimensions] : bundle.dimensions.map((one) => [one])).map((dimensions) => ({
      bundle,
      dimensions,
    })),
  );
  return Promise.all(
    jobs.map(async ({ bundle, dimensions }) => {
      const pass = await read(board, input, bundle, dimensions);
      await onPass(pass);
      return pass;
    }),
  );
}

async function read(
  { run }: FindingBoard,
  input: ReviewInput,
  bundle: Bundle,
  dimensions: Dimension[],
): Promise<ReviewerPass> {
  const subject = input.quick && dimensions.length === input.dimensions.length ? 'all' : dimensions.join(',');
  const result = await run.step<Reply>({
    name: `review/find ${subject}${bundle.part ? ` ${bundle.part}` : ''}`,
    role: 'analysis',
    context: bundle.context,
    task: paragraphs(
      input.quick ? quickTask(dimensions) : fill(findOne, valuesOf(dimensions[0]!)),
      // Words that call a change safe make a model miss its holes.
      dimensions.some((dimension) => dimension !== 'security') && input.purpose,
      input.note,
    ),
    schema: replySchema,
    hasFixedInput: true,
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
    reports:
      result.kind === 'done'
        ? await withRulePlaces(run.root, input, reportsOf(result, dimensions, input.dimensions))
        : [],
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

function reportsOf(
  { key: reviewer, value, agent, model }: Done<Reply>,
  asked: Dimension[],
  all: Dimension[],
): Report[] {
  return value.findings.map(({ dimension: said, file, line, snippet, replacement, rule, ...words }) => {
    const category = oneLine(words.category, 60).toLowerCase();
    const dimension = said && all.includes(said) ? said : dimensionOfCategory(category, asked);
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
      replacement: snippet && replacement !== snippet ? (replacement ?? undefined) : undefined,
      rule: rule?.trim() ? { quote: oneLine(rule, 600) } : undefined,
      claimedFile: file ?? undefined,
      claimedLine: line && line >= 1 ? Math.round(line) : undefined,
      agent,
      model,
    };
  });
}

/** Gives each quoted rule its file and line, if a rule file of this review holds it. */
async function withRulePlaces(
  root: string,
  { rules = [], revision }: ReviewInput,
  reports: Report[],
): Promise<Report[]> {
  if (!reports.some(({ rule }) => rule)) return reports;
  const source = await RuleSource.open(root, revision?.settingsAt ?? revision?.from);
  const texts = await Promise.all(rules.map(({ file }) => source.read(file).catch(() => undefined)));
  return reports.map((report) => {
    const lines = texts.map((text) => report.rule && lineOfQuote(text ?? '', report.rule.quote));
    const at = lines.findIndex(Boolean);
    return at === -1 ? report : { ...report, rule: { ...report.rule!, file: rules[at]!.file, line: lines[at] } };
  });
}
