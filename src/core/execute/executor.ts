import { agreedAgents } from '../agents/consent';
import type { AgentId } from '../agents/ids';
import { checkAgentSetup, setupProblem, type Machine } from '../agents/setup';
import type { Plan } from '../plan/plan';
import type { ExecutionChoices } from './execution';

/** Auto is Claude for a Low plan, and otherwise Codex where it is ready and the user has agreed to it or named it. */
export async function resolveExecutor(
  root: string,
  executor: NonNullable<ExecutionChoices['executor']>,
  plan: Plan,
  machine: Machine,
  named: string[] = [],
): Promise<AgentId> {
  if (executor !== 'auto') return executor;
  if (/^low/i.test(plan.complexity) || machine.disabled?.includes('codex')) return 'claude';
  const isAllowed =
    named.some((entry) => entry.startsWith('codex')) || (await agreedAgents(machine.env)).includes('codex');
  return isAllowed && !setupProblem(await checkAgentSetup('codex', machine, root)) ? 'codex' : 'claude';
}
