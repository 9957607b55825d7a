import path from 'node:path';
import which from 'which';
import { unique } from '../collections';
import { CHILD_VARIABLES, type Environment, type Executable } from '../process/executable';
import { userHome } from '../process/user-home';
import { listFolder } from '../store/files';
import { relativeTo } from '../store/paths';
import { probe } from './cli-process';
import type { AgentId } from './ids';

const LOGIN_SHELL_TIMEOUT_MS = 5000;
const MARK = 'PLUMBLINE_PATH=';

export interface DiscoveryOptions {
  env: Environment;
  /** The editor's setting. `PLUMBLINE_<AGENT>` stands in for it. */
  setting?: string;
  /** PATH entries inside this folder are passed over: a repository does not choose what runs. */
  repository?: string;
}

export type Discovery = { tried: string[] } & (
  { kind: 'found'; executable: Executable; via: string } | { kind: 'missing' }
);

/** Looks in the setting, on PATH, in the usual install folders and Claude Code's extension, then on a login shell's PATH. */
export async function discover(id: AgentId, { env, setting, repository }: DiscoveryOptions): Promise<Discovery> {
  const home = userHome(env);
  const pathKey = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const usable = (list = ''): string[] =>
    list.split(path.delimiter).filter((folder) => {
      const inRepository =
        repository !== undefined && repository !== home && relativeTo(repository, folder) !== undefined;
      return path.isAbsolute(folder) && !inRepository;
    });
  const onPath = usable(env[pathKey]);
  const usual = await usualFolders(home, env);
  const tried: string[] = [];

  async function look(
    via: string,
    name: string,
    folders: string[],
    extraPath: string[] = [],
  ): Promise<Discovery | undefined> {
    const file = await firstExecutable(
      path.isAbsolute(name) ? [name] : folders.map((folder) => path.join(folder, name)),
    );
    tried.push(`${via}: ${path.isAbsolute(name) ? name : folders.join(', ') || 'none'}`);
    if (!file) return undefined;
    // An npm install starts with `#!/usr/bin/env node`, and that node usually sits beside it.
    const own = onPath.includes(path.dirname(file)) ? [] : [path.dirname(file)];
    const childPath = unique([...own, ...onPath, ...extraPath, ...usual]).join(path.delimiter);
    return {
      kind: 'found',
      executable: { path: file, env: { ...env, ...CHILD_VARIABLES, [pathKey]: childPath } },
      via,
      tried,
    };
  }

  const variable = `PLUMBLINE_${id.toUpperCase()}`;
  const named = (setting?.trim() || env[variable]?.trim())?.replace(/^~(?=[/\\])/, home);
  if (named) {
    // Falling through to another copy would hide the mistake, and run something the user did not choose.
    const via = setting?.trim() ? `the setting plumbline.${id}Path` : variable;
    const name = /[/\\]/.test(named) && !setting?.trim() ? path.resolve(named) : named;
    return (await look(via, name, onPath)) ?? { kind: 'missing', tried };
  }
  tried.push(`the setting plumbline.${id}Path and ${variable}: not set`);
  const found =
    (await look('PATH', id, onPath)) ??
    (await look('the usual install folders', id, usual)) ??
    (id === 'claude' ? await look("Claude Code's editor extension", id, await extensionFolders(home)) : undefined);
  if (found || process.platform === 'win32') return found ?? { kind: 'missing', tried };

  const shell = env.SHELL ?? '/bin/sh';
  const { stdout, ending } = await askLoginShell(shell, env);
  const loginPath = stdout.split('\n').find((line) => line.startsWith(MARK));
  if (!loginPath) {
    const why = ending.kind === 'timeout' ? `no answer within ${LOGIN_SHELL_TIMEOUT_MS / 1000} s` : 'it gave no PATH';
    return { kind: 'missing', tried: [...tried, `a login shell (${shell}): ${why}`] };
  }
  const folders = usable(loginPath.slice(MARK.length));
  return (await look(`a login shell (${shell})`, id, folders, folders)) ?? { kind: 'missing', tried };
}

// A profile can be slow, so one run asks once for all agents.
const loginShells = new WeakMap<Environment, ReturnType<typeof probe>>();

function askLoginShell(shell: string, env: Environment): ReturnType<typeof probe> {
  const asked =
    loginShells.get(env) ??
    probe({ path: shell, env }, ['-ilc', `echo; printf ${MARK}; printenv PATH`], LOGIN_SHELL_TIMEOUT_MS);
  loginShells.set(env, asked);
  return asked;
}

async function firstExecutable(candidates: string[]): Promise<string | undefined> {
  for (const candidate of candidates) {
    const found = await which(candidate, { nothrow: true });
    if (found) return found;
  }
  return undefined;
}

async function usualFolders(home: string, env: Environment): Promise<string[]> {
  const inHome = (...folders: string[]): string[] => folders.map((folder) => path.join(home, folder));
  if (process.platform === 'win32') {
    return [
      ...inHome('.local/bin', '.bun/bin', 'scoop/shims'),
      path.join(env.APPDATA ?? path.join(home, 'AppData/Roaming'), 'npm'),
    ];
  }
  const nvm = path.join(env.NVM_DIR ?? path.join(home, '.nvm'), 'versions/node');
  const nodeVersions = (await listFolder(nvm).catch(() => [])).reverse();
  return [
    ...inHome(
      '.local/bin',
      '.claude/local',
      '.npm-global/bin',
      '.bun/bin',
      '.volta/bin',
      '.asdf/shims',
      '.local/share/mise/shims',
      '.local/share/pnpm',
    ),
    ...nodeVersions.map((version) => path.join(nvm, version, 'bin')),
    ...(env.PLUMBLINE_SYSTEM_FOLDERS ?? '/opt/homebrew/bin:/usr/local/bin').split(':').filter(Boolean),
  ];
}

/** Of VS Code and its forks, local and remote. The newest version comes first. */
async function extensionFolders(home: string): Promise<string[]> {
  const editors = (await listFolder(home).catch(() => [])).filter((name) =>
    /^\.(vscode|cursor|windsurf|vscodium|kiro)/.test(name),
  );
  const found: string[] = [];
  for (const editor of [...editors, '.local/share/code-server']) {
    const folder = path.join(home, editor, 'extensions');
    for (const name of await listFolder(folder).catch(() => []))
      if (name.startsWith('anthropic.claude-code-')) found.push(path.join(folder, name, 'resources/native-binary'));
  }
  const versionOf = (folder: string): string => folder.split('claude-code-').at(-1)!;
  return found.sort((a, b) => versionOf(b).localeCompare(versionOf(a), 'en', { numeric: true }));
}
