import type { ModeName } from '../modes';
import { execute, plan } from './building';
import type { Ending } from './course';
import { autopilot, pipeline } from './delivery';
import type { ModeRun } from './mode-run';
import { research } from './research/research';
import { requireTests, requireTestsOrChange, ultraqa, ultrawork } from './ultra';

const SWARM_AGENTS = 5;
const TEAM_AGENTS = 3;

interface Workflow {
  /** Refuses, before anything is paid for, a request that could not reach its end. */
  prepare?(root: string): Promise<unknown>;
  run(mode: ModeRun): Promise<Ending>;
}

export const WORKFLOWS: Record<ModeName, Workflow> = {
  autopilot: { run: autopilot },
  pipeline: { run: pipeline },
  swarm: { run: swarm },
  team: { run: team },
  ultrawork: { prepare: requireTests, run: ultrawork },
  ultraqa: { prepare: requireTestsOrChange, run: ultraqa },
  ralph: { run: research },
};

async function swarm(mode: ModeRun): Promise<Ending> {
  return execute(mode, await plan(mode), { agents: SWARM_AGENTS });
}

async function team(mode: ModeRun): Promise<Ending> {
  return execute(mode, await plan(mode), { agents: TEAM_AGENTS, peerReview: true });
}
