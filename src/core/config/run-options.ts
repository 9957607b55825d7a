import * as z from 'zod';
import { agentChoiceSchema } from '../agents/chain';

export const runOptionsSchema = agentChoiceSchema.extend({
  budget: z.number().positive().optional().describe('US dollars. No step starts once a run has spent this much.'),
  concurrency: z.int().min(1).max(32).optional().describe('How many agents work at once.'),
});

export type RunOptions = z.infer<typeof runOptionsSchema>;
