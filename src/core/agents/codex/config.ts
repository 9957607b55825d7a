import { realpathSync } from 'node:fs';
import { SECRET_NAMES } from '../../git/skip-rules';
import { isObject } from '../../store/json';
import type { Call } from '../agent';
import { deniedGlobs } from '../denied-files';

// On Linux, Codex has to search for the files that a pattern names before each command.
const SECRET_SEARCH_DEPTH = 8;

// Each of these acts outside the sandbox, or starts further agents.
const FEATURES = ['hooks', 'plugins', 'apps', 'multi_agent', 'browser_use', 'computer_use', 'image_generation'];

const each = (names: string[], value: unknown): object => Object.fromEntries(names.map((name) => [name, value]));

/** Arguments that override whatever the user's and the repository's settings allow. */
export function codexOverrides(call: Call, mcpServers: string[], scratch?: string): string[] {
  const { cwd, access } = call;
  // A pattern can only hide a file, so one that may not be edited cannot be read either.
  const denied = deniedGlobs(call)[access === 'write' ? 'edit' : 'read'];
  const secrets = SECRET_NAMES.map((name) => `**/${name}`);
  const repository = { '.': access, ...each([...secrets, ...denied], 'deny') };
  const settings = {
    approval_policy: 'never',
    // Unlike --sandbox, a profile can hide files.
    default_permissions: 'plumbline',
    'permissions.plumbline': {
      extends: ':read-only',
      filesystem: {
        glob_scan_max_depth: SECRET_SEARCH_DEPTH,
        ':workspace_roots': repository,
        ...(scratch && { [scratch]: 'write' }),
      },
    },
    // The user may have trusted this folder, but not the change that is now checked out in it.
    projects: each([cwd, realpathSync(cwd)], { trust_level: 'untrusted' }),
    project_doc_max_bytes: 0,
    mcp_servers: each(mcpServers, { enabled: false }),
    features: each([...FEATURES, 'skill_mcp_dependency_install', 'memories', 'goals'], false),
    notify: [],
    web_search: 'disabled',
    // Keeps variables named like keys and tokens from the model's commands.
    'shell_environment_policy.ignore_default_excludes': false,
    ...(scratch &&
      each(
        ['TMPDIR', 'TEMP', 'TMP'].map((name) => `shell_environment_policy.set.${name}`),
        scratch,
      )),
  };
  // A command that one of the user's rules allows would run outside the sandbox.
  return ['--ignore-rules', ...Object.entries(settings).flatMap(([key, value]) => ['-c', `${key}=${toml(value)}`])];
}

function toml(value: unknown): string {
  if (!isObject(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, inner]) => `${JSON.stringify(key)}=${toml(inner)}`);
  return `{${pairs.join()}}`;
}
