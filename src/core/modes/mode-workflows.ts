import type { ModeName } from '../runs/workflows';
import { autopilot, pipeline } from './autopilot-and-pipeline';
import type { ModeEnding } from './mode-progress';
import type { ModeRun } from './mode-run';
import { executeStage, planStage } from './plan-and-execute-stages';
import { research } from './research/research';
import { requireTests, requireTestsOrChange, ultraqa, ultrawork } from './ultrawork-and-ultraqa';

const SWARM_AGENTS = 5;
const TEAM_AGENTS = 3;

interface ModeWorkflow {
  /** Refuses, before anything is paid for, a request that could not reach its end. */
  prepare?(root: string): Promise<unknown>;
  run(mode: ModeRun): Promise<ModeEnding>;
}

export const MODE_WORKFLOWS: Record<ModeName, ModeWorkflow> = {
  autopilot: { run: autopilot },
  pipeline: { run: pipeline },
  swarm: { run: swarm },
  team: { run: team },
  ultrawork: { prepare: requireTests, run: ultrawork },
  ultraqa: { prepare: requireTestsOrChange, run: ultraqa },
  ralph: { run: research },
};

async function swarm(mode: ModeRun): Promise<ModeEnding> {
  return executeStage(mode, await planStage(mode), { agents: SWARM_AGENTS });
}

async function team(mode: ModeRun): Promise<ModeEnding> {
  return executeStage(mode, await planStage(mode), { agents: TEAM_AGENTS, peerReview: true });
}
