import type { ModeName } from '../runs/workflows';

/** At most one exclusive mode is active in a project. The others run beside it. */
export const MODES: Record<ModeName, { exclusive: boolean; description: string }> = {
  autopilot: { exclusive: true, description: 'Plan, execute, verify and fix, unattended' },
  pipeline: { exclusive: true, description: 'Plan, execute, verify and review, with approval between stages' },
  swarm: { exclusive: true, description: "A plan's independent tasks on up to 5 agents" },
  team: { exclusive: false, description: 'Up to 3 agents implement, review each other and revise' },
  ultrawork: { exclusive: false, description: 'Execute, then test and fix until green' },
  ultraqa: { exclusive: false, description: 'Cycles of test, review and fix' },
  ralph: { exclusive: false, description: 'Read-only research in rounds, ending in a report with evidence' },
};

export function isModeName(name: string): name is ModeName {
  return Object.hasOwn(MODES, name);
}
