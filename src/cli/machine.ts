import { AGENTS } from '../core/agents/registry';
import type { Machine } from '../core/agents/setup';

/** The user's machine as the command sees it. */
export function terminalMachine(): Machine {
  return { env: process.env, agents: AGENTS };
}
