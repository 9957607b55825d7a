import { commands, env, Uri, workspace } from 'vscode';
import type * as z from 'zod';
import { AGENT_IDS, isAgentId, type AgentId } from '../core/agents/ids';
import { AGENTS } from '../core/agents/registry';
import type { Machine } from '../core/agents/setup';
import { reviewSettingsSchema, type ReviewSettings } from '../core/config/review-settings';
import { runOptionsSchema, type RunOptions } from '../core/config/run-options';
import { InputError } from '../core/errors';

export const SECTION = 'plumbline';

export function setting<T>(name: string, fallback: T): T {
  return workspace.getConfiguration(SECTION).get(name, fallback);
}

/** These settings have machine scope, so a repository's `.vscode/settings.json` cannot give them. */
export function machine(): Machine {
  return {
    env: { ...process.env },
    agents: AGENTS,
    executables: Object.fromEntries(AGENT_IDS.map((agent) => [agent, setting(`${agent}Path`, '')])),
    disabled: setting<string[]>('disabledAgents', []).filter(isAgentId),
  };
}

export function runOptions(root: string): RunOptions {
  return readChosen(SECTION, runOptionsSchema, root);
}

export function reviewSettings(root: string): ReviewSettings {
  return readChosen(`${SECTION}.review`, reviewSettingsSchema, root);
}

/** Only what the user has set, so that the team's `plumbline.yml` decides the rest. */
function readChosen<Schema extends z.ZodObject>(section: string, schema: Schema, root: string): z.infer<Schema> {
  const configuration = workspace.getConfiguration(section, Uri.file(root));
  const chosen = Object.keys(schema.shape).flatMap((name) => {
    const { workspaceFolderValue, workspaceValue, globalValue } = configuration.inspect(name) ?? {};
    const value = workspaceFolderValue ?? workspaceValue ?? globalValue ?? '';
    return value === '' || (Array.isArray(value) && !value.length) ? [] : [[name, value]];
  });
  const result = schema.safeParse(Object.fromEntries(chosen));
  if (result.success) return result.data;
  const issue = result.error.issues[0]!;
  throw new InputError(`The setting ${section}.${issue.path.join('.')} is not valid: ${issue.message}.`);
}

/** In a remote window, only the remote's own settings list a path. */
export function openPathSetting(agent: AgentId): Thenable<unknown> {
  const command = env.remoteName ? 'workbench.action.openRemoteSettings' : 'workbench.action.openSettings';
  return commands.executeCommand(command, { query: `@id:${SECTION}.${agent}Path` });
}
