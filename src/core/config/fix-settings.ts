import * as z from 'zod';
import { commandSchema } from './execute-settings';

/** What a team can set under `fix:`. */
export const fixSettingsSchema = z.strictObject({
  test: z
    .union([commandSchema, z.literal(false)], 'expected one plain command, such as npm test, or false')
    .optional()
    .describe('The command that tests each fix, or false for none. By default it is detected.'),
  testSeconds: z.int().min(1).max(3600).optional().describe('How long the tests may take. The default is 300.'),
});

export type FixSettings = z.infer<typeof fixSettingsSchema>;
