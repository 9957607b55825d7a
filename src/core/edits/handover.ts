import type { AgentId } from '../agents/ids';
import type { Environment } from '../process/executable';
import type { CommandLine } from '../process/windows-shim';

/** An interactive agent that a host starts in a terminal. */
export interface Handover extends CommandLine {
  agent: AgentId;
  env: Environment;
}
