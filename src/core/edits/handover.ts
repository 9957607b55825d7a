import { randomUUID } from 'node:crypto';
import type { AgentId } from '../agents/ids';
import { checkAgentSetup, setupProblem, type Machine } from '../agents/setup';
import { InputError } from '../errors';
import type { Environment } from '../process/executable';
import { bypassShim, type CommandLine } from '../process/windows-shim';
import { markStart, type EditStart } from './edit-start';
import { Writer } from './writer';

/** An interactive agent that a host starts in a terminal. */
export interface Handover extends CommandLine {
  agent: AgentId;
  env: Environment;
}

interface HandoverRequest {
  agent: AgentId;
  machine: Machine;
  activity: string;
  /** Writes the brief, and saves the start. */
  prepare(start: EditStart): Promise<{ brief: string; prompt: string }>;
}

const terminalWriters = new Map<string, Writer>();

/** The terminal is the working tree's one writer until `endHandover`. */
export async function handOverFiles(
  root: string,
  { agent: id, machine, activity, prepare }: HandoverRequest,
): Promise<Handover & { start: EditStart }> {
  const writer = await Writer.take(root, { activity: `${activity} in a terminal` });
  try {
    const setup = await checkAgentSetup(id, machine, root);
    if (setup.kind !== 'found') throw new InputError(setupProblem(setup));
    const { agent, executable } = setup;
    await writer.checkpoint();
    const conversation = agent.writeLog && {
      agent: id,
      id: randomUUID(),
      folder: agent.writeLog.folder(executable.env),
    };
    const start = { ...(await markStart(root)), conversation };
    const { brief, prompt } = await prepare(start);
    const args = [
      ...(conversation ? agent.writeLog!.arguments(conversation.id) : []),
      ...agent.interactiveArguments(brief, prompt),
    ];
    terminalWriters.set(root, writer);
    return { ...bypassShim(executable.path, args, executable.env), agent: id, env: executable.env, start };
  } catch (error) {
    await writer.release();
    throw error;
  }
}

export async function endHandover(root: string): Promise<void> {
  const writer = terminalWriters.get(root);
  terminalWriters.delete(root);
  await writer?.release();
}
