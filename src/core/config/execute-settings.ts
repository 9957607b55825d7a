import * as z from 'zod';
import { isPlainCommand } from '../agents/permitted-commands';

export const commandSchema = z.string().trim().refine(isPlainCommand, 'expected one plain command, such as npm test');

/** What a team can set under `execute:`. */
export const executeSettingsSchema = z.strictObject({
  commands: z
    .array(commandSchema)
    .optional()
    .describe(
      "What an unattended agent may run, each also with further arguments. By default, the project's test command.",
    ),
});

export type ExecuteSettings = z.infer<typeof executeSettingsSchema>;
