import * as z from 'zod';

const texts = z.array(z.string());

/** With CCW's field names. The counts are asked for, not enforced: a tiny task must not be padded to reach them. */
export const taskSchema = z.object({
  id: z
    .string()
    .regex(/^\w[\w.-]*$/)
    .describe('T1, T2 and so on.'),
  title: z.string().trim().min(1),
  file: z.string().describe('The main file that it creates, edits or deletes, from the repository root.'),
  files: texts.default([]).describe('Every other file that it creates, edits or deletes.'),
  action: z.string().describe('Create, Update, Implement, Refactor, Add, Delete, Configure, Test or Fix.'),
  description: z.string().describe('What changes and why, in one or two sentences.'),
  implementation: texts.min(1).describe('3 to 7 steps that name functions and values. Fewer when the task is tiny.'),
  reference: z
    .object({
      pattern: z.string().default('').describe('The existing pattern to follow.'),
      files: texts.default([]).describe('Files to read for it, not to edit.'),
      examples: z.string().default(''),
    })
    .default({ pattern: '', files: [], examples: '' }),
  acceptance: texts.min(1).describe('2 to 4 results that someone else can check.'),
  depends_on: texts.default([]).describe('The ids of the tasks whose edits this one needs.'),
});
