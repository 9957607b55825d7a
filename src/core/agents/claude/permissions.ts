import path from 'node:path';
import { parse } from 'jsonc-parser';
import { asRulePath } from '../../access/deny-rules';
import { SECRET_NAMES } from '../../git/skip-rules';
import type { Environment } from '../../process/executable';
import { claudeFolder } from '../../process/user-home';
import { readText } from '../../store/files';
import { isObject, listField, type JsonObject } from '../../store/json';
import type { Call } from '../agent';
import { deniedGlobs } from '../denied-files';
import { permittedCommands } from '../permitted-commands';

const SECRETS = SECRET_NAMES.map((name) => `Read(**/${name})`);

// acceptEdits would let rm, mv and touch run too.
const UNATTENDED = ['--permission-mode', 'dontAsk'];

const WRITING_ENV = {
  // Rules are read from the shell's folder, so after a `cd` the rest of the repository could not be edited.
  CLAUDE_BASH_MAINTAIN_PROJECT_WORKING_DIR: '1',
  // It would try to keep notes outside the repository.
  CLAUDE_CODE_DISABLE_AUTO_MEMORY: '1',
};

interface Access {
  args: string[];
  settings: JsonObject;
  env?: Environment;
}

/** Neither kind loads the repository's settings, whose hooks and apiKeyHelper would run. */
export async function claudePermissions(call: Call, env: Environment): Promise<Access> {
  // Rules go in flags, because one invalid value makes it pass over a whole settings file.
  const denied = ['--disallowedTools', ...SECRETS, ...(call.denied?.forClaude ?? []), ...rulesInFolder(call)];
  // Only --tools takes a tool away; --allowedTools restricts nothing.
  if (call.access === 'read')
    return {
      args: [...UNATTENDED, '--tools', 'Read,Grep,Glob', ...denied, '--setting-sources', 'user'],
      settings: { disableAllHooks: true },
    };
  const commands = permittedCommands(call).map((command) => `Bash(${command} *)`);
  return {
    args: [
      ...UNATTENDED,
      ...['--tools', `Read,Grep,Glob,Edit,Write${commands.length ? ',Bash' : ''}`],

      ...['--allowedTools', 'Edit(./**)', ...commands, ...denied],
      // Allow rules add up across sources, so the user's settings can only come as a copy without them.
      '--setting-sources=',
    ],
    settings: await userSettingsWithoutGrants(claudeFolder(env)),
    env: WRITING_ENV,
  };
}

async function userSettingsWithoutGrants(folder: string): Promise<JsonObject> {
  const saved: unknown = parse((await readText(path.join(folder, 'settings.json')).catch(() => '')) ?? '');
  const user = isObject(saved) ? saved : {};
  const rules = (kind: string): string[] =>
    listField(user.permissions, kind).flatMap((rule) => (typeof rule === 'string' ? anchored(rule, folder) : []));
  return {
    ...user,
    // Its memory folders need no allow rule, even when memory is off.
    permissions: { deny: [...rules('deny'), anchored('Edit(/projects/**)', folder)], ask: rules('ask') },
    // By default, every command is allowed that its sandbox can hold.
    sandbox: isObject(user.sandbox) ? { ...user.sandbox, autoAllowBashIfSandboxed: false } : undefined,
    agent: undefined,
    autoMemoryDirectory: undefined,
    enabledPlugins: undefined,
    hooks: undefined,
    disableAllHooks: true,
  };
}

/** A path with one leading slash starts at the settings file's folder, which the copy is not in. */
function anchored(rule: string, folder: string): string {
  return rule.replace(/^(Read|Edit)\(\/(?!\/)/, (_, tool: string) => `${tool}(/${asRulePath(folder)}/`);
}

/** A rule that names the repository's folder must also hold in a private checkout. */
function rulesInFolder(call: Call): string[] {
  const { read, edit } = deniedGlobs(call);
  const folder = asRulePath(call.cwd).replace(/[*?[\]]/g, '\\$&');
  return [...read.map((glob) => `Read(/${folder}/${glob})`), ...edit.map((glob) => `Edit(/${folder}/${glob})`)];
}
