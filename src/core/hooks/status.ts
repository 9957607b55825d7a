import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { unique } from '../collections';
import { problemOf, type Problem } from '../errors';
import { parseOrUndefined } from '../store/state';
import { isProgramOlder } from './copy-program';
import { optionsOf, ownEntries, type HookEntry, type HookOptions } from './entries';
import { EVENTS } from './events';
import { hooksPath } from './hooks-folder';
import { readSettings, SETTINGS_SCOPES, settingsPath, type SettingsScope } from './settings-file';

const NOT_STRICT =
  'has comments or a trailing comma, so Claude Code passes over all of it. Remove them, or the hooks will not run.';

export interface Installation extends HookOptions {
  scope: SettingsScope;
  file: string;
  events: string[];
  /** What installing again would fix. */
  faults: string[];
}

export interface HooksStatus {
  installed: boolean;
  installations: Installation[];
  /** Settings files that cannot be read, or that keep the hooks from running as they should. */
  problems: Problem[];
  /** The file that hooks write their faults to, and its last line. */
  log: { file: string; last?: string };
}

/** Starts no process. */
export async function hooksStatus(root: string, env: NodeJS.ProcessEnv): Promise<HooksStatus> {
  const installations: Installation[] = [];
  const problems: Problem[] = [];
  let disabled: { file: string; isSet: boolean } | undefined;
  for (const scope of scopesOf(root, env)) {
    const file = settingsPath(root, scope, env);
    const settings = await readSettings(root, scope, env).catch((error) => void problems.push(problemOf(file, error)));
    if (!settings) continue;
    const { disableAllHooks } = settings.value;
    if (typeof disableAllHooks === 'boolean') disabled ??= { file, isSet: disableAllHooks };
    const entries = ownEntries(settings.value);
    if (!entries.length) continue;
    if (parseOrUndefined(settings.text) === undefined) problems.push({ file, message: NOT_STRICT });
    const events = unique(entries.map(({ event }) => event));
    installations.push({ scope, file, events, ...optionsOf(entries), faults: await faultsOf(entries, env) });
  }
  if (disabled?.isSet) problems.push({ file: disabled.file, message: '"disableAllHooks" is set, so no hook runs.' });
  for (const { file } of installations.slice(1))
    problems.push({ file, message: 'has the hooks too, so they may run twice. Uninstall them from one scope.' });
  const file = hooksPath(env, 'faults.log');
  const last = (await readFile(file, 'utf8').catch(() => '')).trimEnd().split('\n').at(-1) || undefined;
  return { installed: installations.length > 0, installations, problems, log: { file, last } };
}

export async function hasHooks(root: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  return (await hooksStatus(root, env)).installed;
}

/** In the home folder, the project's file is the user's. */
function scopesOf(root: string, env: NodeJS.ProcessEnv): SettingsScope[] {
  const isHome = settingsPath(root, 'project', env) === settingsPath(root, 'user', env);
  return SETTINGS_SCOPES.filter((scope) => !(isHome && scope === 'project'));
}

async function faultsOf(entries: HookEntry[], env: NodeJS.ProcessEnv): Promise<string[]> {
  const paths = entries.flatMap(({ command, args }) => [command, ...args]).filter((arg) => path.isAbsolute(arg));
  const needed = unique([...paths, hooksPath(env, 'hook.cjs'), hooksPath(env, 'plumbline.cjs')]);
  const lacking = EVENTS.filter((event) => event !== 'PostToolUse' && !entries.some((entry) => entry.event === event));
  return [
    ...needed.filter((file) => !existsSync(file)).map((file) => `${file} is missing`),
    ...lacking.map((event) => `there is no ${event} hook`),
    ...(entries.some(({ needsArgs }) => needsArgs) || (await isProgramOlder(env))
      ? ['they are of an earlier version of Plumbline']
      : []),
  ];
}
