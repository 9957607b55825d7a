import { homedir } from 'node:os';
import path from 'node:path';
import type { Environment } from './executable';

export function userHome(env: Environment): string {
  // On Windows, HOME is often set by Git or a company, and Claude Code does not go by it.
  return (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir();
}

export function claudeFolder(env: Environment): string {
  return env.CLAUDE_CONFIG_DIR || path.join(userHome(env), '.claude');
}
