import { format } from 'node:util';
import { vi } from 'vitest';
import * as machine from '../../src/cli/machine';
import { runCommandLine } from '../../src/cli/program';
import type { Agent } from '../../src/core/agents/agent';
import { AGENTS } from '../../src/core/agents/registry';

let isTaken = false;

/** A command owns this process's folder, environment and streams, so a second at the same time needs its own process. */
export const canRunInProcess = () => !isTaken;

/** Runs the command from its source, with `claude` in place of Claude Code. */
export async function runInProcess(args: string[], cwd: string, env: Record<string, string>, claude: Agent) {
  const output = { stdout: '', stderr: '' };
  const outer = { cwd: process.cwd(), env: process.env };
  const spies = [
    vi.spyOn(machine, 'terminalMachine').mockReturnValue({ env, agents: { ...AGENTS, claude } }),
    vi.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((output.stdout += text))),
    vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((output.stderr += text))),
    vi.spyOn(console, 'log').mockImplementation((...parts) => void (output.stdout += `${format(...parts)}\n`)),
    vi.spyOn(console, 'error').mockImplementation((...parts) => void (output.stderr += `${format(...parts)}\n`)),
  ];
  isTaken = true;
  process.chdir(cwd);
  process.env = { ...env };
  try {
    await runCommandLine([process.execPath, 'plumbline', ...args]);
    return { code: process.exitCode ?? 0, ...output };
  } finally {
    for (const spy of spies) spy.mockRestore();
    Object.assign(process, { env: outer.env, exitCode: undefined });
    process.chdir(outer.cwd);
    isTaken = false;
  }
}
