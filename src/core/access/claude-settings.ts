import { existsSync } from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import type { Environment } from '../process/executable';
import { claudeFolder } from '../process/user-home';
import { MEGABYTE, readText } from '../store/files';
import { mainCheckoutOf } from '../store/git-folder';
import { isObject, type JsonObject } from '../store/json';

export const SHARED_SETTINGS = '.claude/settings.json';
export const LOCAL_SETTINGS = '.claude/settings.local.json';

/** One of Claude Code's settings files. It is empty when there is none. */
export interface ClaudeSettings {
  scope: 'managed' | 'user' | 'project';
  /** As it is named to the user. A project's is its path from `base`. */
  name: string;
  /** Where a rule with one leading slash starts. */
  base: string;
  value: JsonObject;
}

function managedFolder(): string {
  if (process.platform === 'win32') return 'C:\\Program Files\\ClaudeCode';
  return process.platform === 'darwin' ? '/Library/Application Support/ClaudeCode' : '/etc/claude-code';
}

/** Those that `claude` reads in this repository. A later one overrides an earlier. */
export async function readClaudeSettings(root: string | undefined, env: Environment): Promise<ClaudeSettings[]> {
  const main = root && (await mainCheckoutOf(root));
  const [user, managed] = [claudeFolder(env), managedFolder()];
  const isProject = root && path.join(root, '.claude') !== user;
  return Promise.all([
    read('user', user, path.join(user, 'settings.json')),
    ...(isProject ? [read('project', root, SHARED_SETTINGS)] : []),
    ...(main ? [read('project', main, LOCAL_SETTINGS)] : []),
    ...(root ? [read('project', root, LOCAL_SETTINGS)] : []),
    read('managed', managed, path.join(managed, 'managed-settings.json')),
  ]);
}

/** Leniently, since a stray comma must not cost a deny rule. */
async function read(scope: ClaudeSettings['scope'], base: string, name: string): Promise<ClaudeSettings> {
  const file = path.resolve(base, name);
  const text = existsSync(file) ? await readText(file, MEGABYTE) : undefined;
  const value: unknown = parse(text ?? '');
  return { scope, name, base, value: isObject(value) ? value : {} };
}
