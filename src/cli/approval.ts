import { AGENT_IDS } from '../core/agents/ids';
import { commandsForPlan } from '../core/execute/execute';
import { CHECKS, EXECUTORS, WAYS, type ExecutionChoices } from '../core/execute/execution';
import type { SavedPlan } from '../core/plan/plan';
import type { Host } from '../core/runs/host';

export function describeAllowance(commands: string[]): string {
  return `may edit files in this repository, and run ${commands.length ? `only: ${commands.join(', ')}` : 'no command'}`;
}

/** The questions of the plan panel. Undefined when the user leaves the plan for later. */
export async function askHow(
  root: string,
  saved: SavedPlan,
  ask: NonNullable<Host['ask']>,
): Promise<ExecutionChoices | undefined> {
  async function pick<T extends string>(
    message: string,
    labels: readonly T[],
    descriptions: string[] = [],
  ): Promise<T | undefined> {
    const chosen = await ask({ message, choices: labels.map((label, i) => ({ label, description: descriptions[i] })) });
    return labels[chosen ?? -1];
  }
  const way = await pick('How should it be carried out? With no answer it is left for later.', WAYS, [
    'you steer the agent and grant permissions',
    `task by task; the agent ${describeAllowance(await commandsForPlan(root, saved))}`,
    'the same, with independent tasks side by side',
  ]);
  if (!way) return undefined;
  const executor = await pick('By which agent?', EXECUTORS, [
    'Claude for a Low plan, otherwise Codex where it is enabled',
  ]);
  const check =
    (await pick('Which check afterwards?', CHECKS, ['', 'hold the change to the plan and its acceptance criteria'])) ??
    'none';
  return {
    way,
    executor,
    check,
    checkAgent:
      check === 'review' ? await pick('Reviewed by whom? With no answer, by the usual chain.', AGENT_IDS) : undefined,
  };
}
