import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { PROJECT } from '../cache';
import { startModelServer } from '../model-server';
import { emptyEnvironment, withClaude, type Environment } from '../sandbox';
import type { Answers } from './answers';

export async function outputOf(command: string, args: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<string> {
  const child = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'ignore'] });
  return (await Promise.all([text(child.stdout), once(child, 'close')]))[0];
}

/** Runs the built command. With `answers`, the pinned CLI gets its replies from there; without, the user's own is used. */
export async function runPlumbline(
  args: string[],
  cwd: string,
  answers?: Answers,
  extend = (env: Environment): Environment => env,
): Promise<string> {
  const command = [process.env.TRIAL_COMMAND ?? path.join(PROJECT, 'dist/plumbline.cjs'), ...args];
  if (!answers) return outputOf(process.execPath, command, cwd, process.env);
  const server = await startModelServer(answers.asModel());
  const folder = mkdtempSync(path.join(os.tmpdir(), 'plumbline-trial-'));
  try {
    return await outputOf(process.execPath, command, cwd, extend(withClaude(emptyEnvironment(folder), server.url)));
  } finally {
    await server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
