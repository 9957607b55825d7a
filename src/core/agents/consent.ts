import path from 'node:path';
import { unique } from '../collections';
import type { Environment } from '../process/executable';
import { userHome } from '../process/user-home';
import { readText, writeJson } from '../store/files';
import { listField, parseJson } from '../store/json';
import { isAgentId, type AgentId } from './ids';

/** Kept with the user, so that neither a repository nor a teammate can agree on their behalf. */
export function consentFile(env: Environment): string {
  return path.join(
    env.XDG_CONFIG_HOME || env.APPDATA || path.join(userHome(env), '.config'),
    'plumbline',
    'consent.json',
  );
}

/** Claude is what the user installed Plumbline for; the others need a yes. */
export async function agreedAgents(env: Environment): Promise<AgentId[]> {
  const file = consentFile(env);
  const text = await readText(file);
  const agreed = text === undefined ? [] : listField(parseJson(file, text), 'agents');
  return unique(['claude', ...agreed.map((name) => String(name).toLowerCase())]).filter(isAgentId);
}

export async function agree(env: Environment, agent: AgentId): Promise<void> {
  await writeJson(consentFile(env), { version: 1, agents: unique([...(await agreedAgents(env)), agent]) });
}
