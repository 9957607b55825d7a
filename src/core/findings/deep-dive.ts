import * as z from 'zod';
import { SEVERITIES } from './severity';

const texts = z.array(z.string()).default([]);

/** A close look at one finding, with CCW's field names. */
export const deepDiveSchema = z.object({
  root_cause: z.object({
    summary: z.string().min(1).describe('The cause, in one sentence.'),
    details: z.string().describe('How it comes about, traced through the code, with file:line.'),
    affected_scope: z.string().default('').describe('What else it reaches.'),
    similar_patterns: texts.describe('Other places with the same fault, as file:line. Only ones you saw.'),
  }),
  remediation_plan: z.object({
    approach: z.string(),
    estimated_effort: z.string().default(''),
    risk_level: z.enum(['low', 'medium', 'high']).default('medium').describe('The risk of making the fix.'),
    steps: z
      .array(
        z.object({
          action: z.string().min(1),
          files: texts,
          commands: texts,
          rationale: z.string().default(''),
          validation: z.string().default('').describe('How to tell that this step worked.'),
        }),
      )
      .min(1),
    rollback_strategy: z.string(),
  }),
  impact_assessment: z.object({
    files_affected: texts,
    tests_required: texts,
    breaking_changes: z.boolean().default(false),
    deployment_notes: z.string().default(''),
  }),
  reassessed_severity: z.enum(SEVERITIES),
  severity_change_reason: z
    .string()
    .nullish()
    .describe('Why this severity is right. Required when it differs from the reported one.'),
  confidence_score: z.number().min(0).max(1),
});

export type DeepDive = z.infer<typeof deepDiveSchema>;
