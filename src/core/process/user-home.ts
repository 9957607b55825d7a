import { homedir } from 'node:os';
import type { Environment } from './executable';

export function userHome(env: Environment): string {
  return env.HOME ?? env.USERPROFILE ?? homedir();
}
