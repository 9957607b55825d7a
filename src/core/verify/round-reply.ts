import * as z from 'zod';
import { reportedSchema } from '../findings/finding';
import { DEVIATION_LEVELS } from '../findings/severity';
import { VERDICTS } from './verification';

const quoteSchema = z.object({
  file: z.string().nullish().describe('The path from the repository root.'),
  line: z.number().nullish().describe('The number of the first quoted line.'),
  snippet: z.string().nullish().describe('1 to 4 lines, copied exactly, without line numbers or diff markers.'),
});

const contrast = {
  expected: z.string().default('').describe('What was asked for, in one sentence.'),
  actual: z.string().default('').describe('What the code does instead, in one sentence.'),
};

const judgementSchema = z.object({
  id: z.string(),
  reason: z.string().default('').describe('What you followed and what it showed, in one to three sentences.'),
  verdict: z.enum(VERDICTS),
  quote: z.string().default('').describe('For set-aside: the words of the text that show it, copied exactly.'),
  evidence: z.array(quoteSchema).default([]).describe('One to three quotes. The most telling comes first.'),
  absent: z
    .array(z.string())
    .default([])
    .describe('For met: identifiers that had to go, and that no code holds any longer.'),
  title: z.string().default('').describe('For deviates and missing: what is wrong, in under 80 characters.'),
  category: z.string().default(''),
  ...contrast,
  recommendation: z.string().default(''),
});

// All rounds have the same schema, because it comes before the shared context in the cached prefix.
export const roundReplySchema = z.object({
  requirements: z.array(judgementSchema).default([]).describe('Round 1 only: one entry for every id.'),
  missed: z
    .array(
      judgementSchema.omit({ id: true }).extend({
        quote: z.string().describe('The requirement, copied exactly from the text.'),
        verdict: z.enum(VERDICTS).exclude(['set-aside']),
      }),
    )
    .default([])
    .describe('Round 1 only: requirements in the text that have no id.'),
  unrequested: z
    .array(quoteSchema.extend({ title: z.string().trim().min(1), description: z.string().default('') }))
    .default([])
    .describe('Round 1 only.'),
  findings: z.array(reportedSchema.extend({ severity: z.enum(DEVIATION_LEVELS), ...contrast })),
  contradicted: z
    .array(quoteSchema.extend({ document: z.string(), note: z.string() }))
    .default([])
    .describe('Round 2 only.'),
});

export type RoundReply = z.infer<typeof roundReplySchema>;
export type Judgement = z.infer<typeof judgementSchema>;
export type Quote = z.infer<typeof quoteSchema>;
