import type { ModeName } from '../modes';
import { execute, plan } from './building';
import type { Ending } from './course';
import type { ModeRun } from './mode-run';
import type { ModeRequest } from './request';
import { research } from './research/research';

const SWARM_AGENTS = 5;
const TEAM_AGENTS = 3;

interface Workflow {
  /** Refuses, before anything is paid for, a request that could not reach its end. */
  prepare?(root: string, request: ModeRequest): Promise<void>;
  run(mode: ModeRun): Promise<Ending>;
}

export const WORKFLOWS = {
  swarm: { run: swarm },
  team: { run: team },
  ralph: { run: research },
} as Record<ModeName, Workflow>;

async function swarm(mode: ModeRun): Promise<Ending> {
  return execute(mode, await plan(mode), { agents: SWARM_AGENTS });
}

async function team(mode: ModeRun): Promise<Ending> {
  return execute(mode, await plan(mode), { agents: TEAM_AGENTS, peerReview: true });
}
