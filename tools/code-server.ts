import { execFileSync, spawn } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { descendantsOf, guardGroup } from '../src/core/process/process-tree';
import { CACHE, installOnce, NPM_INSTALL, requirePrograms, runTool } from './cache';
import { pinnedNode } from './pinned-node';

const CODE_SERVER = 'code-server@4.139.1';

/** VS Code's workbench and extension host from npm, for Linux. Returns the command that starts it. */
export function installCodeServer(): string[] {
  const node = pinnedNode();
  const folder = installOnce('vscode', `${CODE_SERVER} on Node ${node.version}`, (target) => {
    requirePrograms(['python3', 'make', 'g++']);
    const server = unpack(CODE_SERVER, path.join(target, 'code-server'));
    const vscode = path.join(server, 'lib/vscode');
    const env = {
      PATH: `${node.bin}:${process.env.PATH}`,
      npm_config_nodedir: node.home,
      // conda-forge keeps libuv's headers beside Node's, not among them.
      CPATH: path.join(node.home, 'include'),
      npm_config_engine_strict: 'false',
      JOBS: 'max',
    };
    // code-server's own postinstall also builds kerberos, which downloads from outside npm.
    for (const part of [server, vscode, path.join(vscode, 'extensions')])
      runTool('npm', [...NPM_INSTALL, '--omit=dev'], part, env);
    runTool('npm', ['rebuild', '@vscode/spdlog', '@vscode/native-watchdog', 'node-pty'], vscode, env);
  });
  return [path.join(node.bin, 'node'), path.join(folder, 'code-server/out/node/entry.js')];
}

function unpack(spec: string, folder: string): string {
  mkdirSync(folder);
  const archive = runTool('npm', ['pack', '--loglevel=error', '--pack-destination', folder, spec], folder)
    .split('\n')
    .at(-1)!;
  runTool('tar', ['-xzf', archive, '--strip-components=1', '--no-same-owner'], folder);
  rmSync(path.join(folder, archive));
  return folder;
}

export interface Profile {
  /** Holds the settings, the installed extension and the log. */
  folder: string;
  vsix: string;
  env: NodeJS.ProcessEnv;
  settings: Record<string, unknown>;
}

/** Gives a new profile its settings, and returns the arguments that select this profile in any build of VS Code. */
export function prepareProfile({ folder, settings }: Pick<Profile, 'folder' | 'settings'>): string[] {
  const file = path.join(folder, 'data/User/settings.json');
  mkdirSync(path.dirname(file), { recursive: true });
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(settings, undefined, 2));
  return ['--user-data-dir', path.join(folder, 'data'), '--extensions-dir', path.join(folder, 'extensions')];
}

/** Drops the settings and the state that earlier windows left in a profile. */
export function resetProfile(profile: Pick<Profile, 'folder' | 'settings'>): void {
  for (const part of ['User/settings.json', 'Machine/settings.json', 'User/globalStorage', 'User/workspaceStorage'])
    rmSync(path.join(profile.folder, 'data', part), { recursive: true, force: true });
  prepareProfile(profile);
  // A server takes the settings that have machine scope from a file of its own.
  const paths = Object.entries(profile.settings).filter(([name]) => /^plumbline\.\w+Path$/.test(name));
  mkdirSync(path.join(profile.folder, 'data/Machine'), { recursive: true });
  writeFileSync(path.join(profile.folder, 'data/Machine/settings.json'), JSON.stringify(Object.fromEntries(paths)));
}

export interface CodeServer {
  origin: string;
  /** Ends the extension hosts and terminals that closed windows have left. For Linux. */
  endWindows(): Promise<void>;
  stop(): void;
}

/** Listens on loopback only. Without a password it asks for none, which is for tests. */
export async function startCodeServer(
  profile: Profile,
  options: { password?: string; flags?: string[] },
): Promise<CodeServer> {
  const [node, entry] = installCodeServer() as [string, string];
  // Every window starts three processes, which would each compile the same megabytes again.
  const NODE_COMPILE_CACHE = path.join(CACHE, 'compiled');
  const env = { ...profile.env, EXTENSIONS_GALLERY: '{}', PASSWORD: options.password, NODE_COMPILE_CACHE };
  const args = [entry, ...prepareProfile(profile), '--config', path.join(profile.folder, 'config.yaml')];
  execFileSync(node, [...args, '--install-extension', profile.vsix, '--force'], { env, stdio: 'pipe' });

  const quiet = [
    '--disable-telemetry',
    '--disable-update-check',
    '--disable-getting-started-override',
    '--disable-proxy',
  ];
  const access = ['--bind-addr', '127.0.0.1:0', '--auth', options.password ? 'password' : 'none'];
  const server = spawn(node, [...args, ...access, ...quiet, ...(options.flags ?? [])], { env, detached: true });
  // A test worker is ended by a signal, which runs no handler.
  const release = guardGroup(server.pid!);
  const stop = (): void => {
    release();
    process.off('exit', stop);
    if (server.exitCode === null && !server.signalCode) process.kill(-server.pid!, 'SIGKILL');
  };
  // First, so that the server has stopped writing when another handler removes its profile.
  process.prependListener('exit', stop);

  const log = path.join(profile.folder, 'server.log');
  const origin = await new Promise<string>((resolve, reject) => {
    server.once('exit', () => reject(new Error(`code-server stopped. See ${log}`)));
    server.stderr.on('data', (data: Buffer) => appendFileSync(log, data));
    server.stdout.on('data', (data: Buffer) => {
      appendFileSync(log, data);
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(data.toString())?.[1];
      if (address) resolve(address);
    });
  });
  return { origin, stop, endWindows: () => endWindows(server.pid!) };
}

async function endWindows(server: number): Promise<void> {
  const left: number[] = [];
  for (const pid of await descendantsOf(server)) {
    const commandLine = await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '');
    if (commandLine.includes('--type=extensionHost')) left.push(pid);
    if (/--type=(extensionHost|ptyHost)/.test(commandLine)) left.push(...(await descendantsOf(pid)));
  }
  for (const pid of left) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It has ended by itself.
    }
  }
}

/** Settings under which a fresh VS Code opens on the code and contacts nobody. */
export const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.enableExperiments': false,
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'remote.autoForwardPorts': false,
};

const NEEDED_BUILT_INS = /^(git|git-base|javascript|json|markdown-.*|python|yaml|diff|log|theme-(defaults|seti))$/;

/** Fills a folder with the built-in extensions that tests need. Language servers would take most of two cores. */
export function fewBuiltIns(folder: string): string {
  const all = path.resolve(installCodeServer()[1]!, '../../../lib/vscode/extensions');
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(all).filter((each) => NEEDED_BUILT_INS.test(each)))
    if (!existsSync(path.join(folder, name))) symlinkSync(path.join(all, name), path.join(folder, name));
  return folder;
}
