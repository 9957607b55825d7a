import { field } from '../store/json';
import type { Usage } from './agent';

export function numberField(object: unknown, name: string): number {
  return Number(field(object, name)) || 0;
}

/** For the CLIs that report no cost, and count cached tokens among the input. */
export function uncostedUsage(counts: unknown, cachedName: string): Usage | undefined {
  if (!counts) return undefined;
  const cachedTokens = numberField(counts, cachedName);
  return {
    inputTokens: Math.max(0, numberField(counts, 'input_tokens') - cachedTokens),
    cachedTokens,
    outputTokens: numberField(counts, 'output_tokens'),
    costUsd: null,
  };
}
