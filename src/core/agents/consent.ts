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

async function agreedTo(env: Environment, kind: 'agents' | 'settings'): Promise<string[]> {
  const file = consentFile(env);
  const text = await readText(file);
  return text === undefined ? [] : listField(parseJson(file, text), kind).map((entry) => String(entry).toLowerCase());
}

/** Claude is what the user installed Plumbline for; the others need a yes. */
export async function agreedAgents(env: Environment): Promise<AgentId[]> {
  return unique(['claude', ...(await agreedTo(env, 'agents'))]).filter(isAgentId);
}

/** A token for each thing that the user has accepted in one repository, such as a version of its provider settings. */
export function agreedSettings(env: Environment): Promise<string[]> {
  return agreedTo(env, 'settings');
}

export async function agree(env: Environment, to: AgentId | { token: string }): Promise<void> {
  const [agents, settings] = await Promise.all([agreedAgents(env), agreedSettings(env)]);
  if (typeof to === 'string') agents.push(to);
  else settings.push(to.token);
  await writeJson(consentFile(env), {
    version: 1,
    agents: unique(agents),
    ...(settings.length && { settings: unique(settings) }),
  });
}
