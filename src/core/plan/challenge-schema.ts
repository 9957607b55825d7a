import * as z from 'zod';

export const blindSpotSchema = z.object({
  title: z.string().trim().min(1).describe('What goes wrong, in under 80 characters.'),
  severity: z.enum(['fatal', 'important']),
  tasks: z.array(z.string()).default([]).describe("The ids of the plan's tasks that are at fault, if any."),
  scenario: z.string().describe('The sequence of events, up to the harm.'),
  evidence: z.string().default('').describe('What allows it: file:line, or the step of the plan.'),
  suggestion: z.string().default('').describe('The smallest change to the plan that prevents it.'),
});

export const challengeSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('done'), blindSpots: z.array(blindSpotSchema) }),
  z.object({ kind: z.literal('failed'), reason: z.string() }),
]);

export type Challenge = z.infer<typeof challengeSchema>;
