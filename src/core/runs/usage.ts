import type { Usage } from '../agents/agent';
import { count, formatCost, formatTokens } from '../text/format';

export interface Spend {
  calls: number;
  inputTokens: number;
  cachedTokens: number;
  outputTokens: number;
  costUsd: number;
  /** Calls whose CLI gave tokens but no cost. They are not in `costUsd`. */
  unpricedCalls: number;
}

export const NO_SPEND: Spend = {
  calls: 0,
  inputTokens: 0,
  cachedTokens: 0,
  outputTokens: 0,
  costUsd: 0,
  unpricedCalls: 0,
};

export function addCall(spend: Spend, usage: Partial<Usage> | undefined): Spend {
  return {
    calls: spend.calls + 1,
    inputTokens: spend.inputTokens + (usage?.inputTokens ?? 0),
    cachedTokens: spend.cachedTokens + (usage?.cachedTokens ?? 0),
    outputTokens: spend.outputTokens + (usage?.outputTokens ?? 0),
    costUsd: Math.round((spend.costUsd + (usage?.costUsd ?? 0)) * 1e8) / 1e8,
    unpricedCalls: spend.unpricedCalls + (usage?.costUsd === null ? 1 : 0),
  };
}

export function tokensOf({ inputTokens, cachedTokens, outputTokens }: Spend): number {
  return inputTokens + cachedTokens + outputTokens;
}

export function describeCost({ costUsd, unpricedCalls }: Spend): string {
  if (!unpricedCalls) return formatCost(costUsd);
  return costUsd
    ? `${formatCost(costUsd)}, and no cost reported for ${count(unpricedCalls, 'call')}`
    : 'no cost reported';
}

/** One step's price: its cost, or its tokens where that is all there is. */
export function describePrice(spend: Spend): string {
  return spend.unpricedCalls ? `${formatTokens(tokensOf(spend))}, ${describeCost(spend)}` : describeCost(spend);
}

export function describeSpend(spend: Spend): string {
  return spend.calls
    ? `${count(spend.calls, 'call')}, ${formatTokens(tokensOf(spend))}, ${describeCost(spend)}`
    : 'no agent was called';
}
