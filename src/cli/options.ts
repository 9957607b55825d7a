import { InvalidArgumentError, type Command } from 'commander';
import type * as z from 'zod';
import { runOptionsSchema, type RunOptions } from '../core/config/run-options';

export interface AgentFlags extends RunOptions {
  verbose?: boolean;
}

export const commaList = (text: string): string[] => text.split(',').filter((entry) => entry.trim());
export const numberOrNaN = (text: string): number => (text.trim() ? Number(text) : NaN);

/** Checks a flag with the schema of the setting that it stands for. */
export function checked<T>(
  schema: z.ZodType<T>,
  read: (text: string) => unknown = String,
  expected?: string,
): (text: string) => T {
  return (text) => {
    const result = schema.safeParse(read(text));
    if (result.success) return result.data;
    throw new InvalidArgumentError(
      `${(expected ?? result.error.issues[0]!.message).replace(/^expected/, 'Expected')}.`,
    );
  };
}

export function withAgentFlags(command: Command): Command {
  const { agents, model, budget, concurrency } = runOptionsSchema.shape;
  return command
    .option('--agents <a,b>', 'the fallback order, from claude, gemini, qwen and codex', checked(agents, commaList))
    .option('--model <name>', 'the model for every step', checked(model))
    .option(
      '--budget <usd>',
      'start no step once this much is spent',
      checked(budget, (text) => numberOrNaN(text.replace(/^\$/, '')), 'expected US dollars, above 0'),
    )
    .option(
      '--concurrency <n>',
      'how many agents work at once (default: 7)',
      checked(concurrency, numberOrNaN, 'expected a whole number from 1 to 32'),
    )
    .option('--verbose', 'print everything that each agent does');
}

export function runOptionsOf({ agents, model, budget, concurrency }: AgentFlags): RunOptions {
  return { agents, model, budget, concurrency };
}
