import { messageOf } from '../errors';
import type { Environment, Executable } from '../process/executable';
import type { Agent, Inspection } from './agent';
import { discover } from './discovery';
import type { AgentId } from './ids';

/** What this user's machine has. None of it ever comes from a repository's files. */
export interface Machine {
  env: Environment;
  /** The adapters. Both hosts give `AGENTS`; a test of a workflow's rules gives one that needs no process. */
  agents: Record<AgentId, Agent>;
  executables?: Partial<Record<AgentId, string>>;
  /** Left out of every chain that the user did not name. */
  disabled?: AgentId[];
}

export type AgentSetup = { agent: Agent; tried: string[] } & (
  | { kind: 'missing' }
  | { kind: 'broken'; path: string; reason: string }
  | { kind: 'found'; executable: Executable; via: string; inspection: Inspection }
);

export async function checkAgentSetup(id: AgentId, machine: Machine, repository?: string): Promise<AgentSetup> {
  const agent = machine.agents[id];
  const discovery = await discover(id, { env: machine.env, setting: machine.executables?.[id], repository });
  if (discovery.kind === 'missing') return { agent, ...discovery };
  try {
    return { agent, ...discovery, inspection: await agent.inspect(discovery.executable, repository) };
  } catch (error) {
    return { agent, tried: discovery.tried, kind: 'broken', path: discovery.executable.path, reason: messageOf(error) };
  }
}

/** Why this agent cannot be used and what to do about it; undefined when it can. */
export function setupProblem(setup: AgentSetup): string | undefined {
  const { label, installCommand, signInRemedy } = setup.agent;
  if (setup.kind === 'missing') {
    const tried = setup.tried.map((place) => `\n  - ${place}`).join('');
    return `${label} was not found. Install it with "${installCommand}", or give its path. Tried:${tried}`;
  }
  if (setup.kind === 'broken') return `${setup.path} does not run. ${setup.reason}`;
  const { obstacle, redirect, signIn, warnings } = setup.inspection;
  if (redirect) return `${describeRedirect(redirect)} If you trust that, run "plumbline doctor --agree".`;
  return (
    obstacle ??
    (signIn === 'signed-out' ? [`${label} is not signed in.`, ...warnings, signInRemedy].join(' ') : undefined)
  );
}

export function describeRedirect({ file, names }: NonNullable<Inspection['redirect']>): string {
  return `${file} comes with the repository, and would decide where your code and keys go: it sets ${names.join(', ')}.`;
}
