import * as z from 'zod';

/** What a team can set under `verify:`. */
export const verifySettingsSchema = z.strictObject({
  silenceSeconds: z
    .int()
    .min(1)
    .max(3600)
    .optional()
    .describe('How long an agent may show no sign of life before it is asked again. The default is 180.'),
});

export type VerifySettings = z.infer<typeof verifySettingsSchema>;
