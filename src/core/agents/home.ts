import { homedir } from 'node:os';
import type { Environment } from './agent';

export function homeOf(env: Environment): string {
  return env.HOME ?? env.USERPROFILE ?? homedir();
}
