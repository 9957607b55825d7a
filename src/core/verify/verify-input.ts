import * as z from 'zod';
import { revisionSchema } from '../git/revision';
import { testChoiceSchema } from '../project-tests/suites';
import { DEPTHS, ROUNDS } from './rounds';

export const roundSchema = z.literal(ROUNDS);

export const statedSchema = z.object({
  id: z.string(),
  text: z.string(),
  /** Where it is written, if that is in the repository. */
  file: z.string().optional(),
  line: z.number().optional(),
  /** `guessed`: only its place or wording made it one, so round 1 may set it aside. `added`: round 1 found it. */
  origin: z.enum(['guessed', 'added']).optional(),
});

/** Words of the text that did not become a requirement. */
export const leftOutSchema = statedSchema.pick({ text: true, file: true, line: true }).extend({ reason: z.string() });

/** What the user chose. Asking the same again continues the same verification. */
export const choicesSchema = z.object({
  requirementsFile: z.string().optional(),
  text: z.string().optional(),
  plan: z.string().optional(),
  depth: z.enum(DEPTHS).optional(),
  rounds: z.array(roundSchema).optional(),
});

export const plannedSchema = z.object({
  source: z.string(),
  title: z.string(),
  text: z.string(),
  files: z.array(z.object({ file: z.string(), task: z.string(), isDeleted: z.boolean() })),
});

/** All that a run holds the code to. It is read once, so that no fix can change what was asked. */
export const verifyInputSchema = z.object({
  /** The verification that it begins or continues. */
  id: z.string(),
  title: z.string(),
  choices: choicesSchema,
  branch: z.string().nullable(),
  from: z.string(),
  label: z.string(),
  depth: z.enum(DEPTHS),
  rounds: z.array(roundSchema),
  requirements: z.array(statedSchema),
  leftOut: z.array(leftOutSchema).optional(),
  /** The whole texts that the requirements were taken from. */
  sources: z.array(z.object({ label: z.string(), text: z.string(), file: z.string().optional() })),
  plan: plannedSchema.optional(),
  exclude: z.array(z.string()),
  silenceMs: z.number(),
  /** The user would rather not verify, which a low risk allows. */
  skip: z.boolean(),
  revision: revisionSchema.optional(),
  warnings: z.array(z.string()).optional(),
  /** What the author says, and what the user asks, as sections of a prompt. */
  purpose: z.string().optional(),
  /** Set when everything is to be looked at afresh. */
  salt: z.string().optional(),
  fix: z.object({ tests: testChoiceSchema.optional() }).optional(),
});

export type VerifyChoices = z.infer<typeof choicesSchema>;
export type Planned = z.infer<typeof plannedSchema>;
export type VerifyInput = z.infer<typeof verifyInputSchema>;
export type LeftOut = z.infer<typeof leftOutSchema>;
export type StatedRequirement = z.infer<typeof statedSchema>;
