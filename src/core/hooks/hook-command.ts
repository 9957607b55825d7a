import { realpath } from 'node:fs/promises';
import path from 'node:path';
import which from 'which';
import { probe } from '../agents/cli-process';
import { InputError } from '../errors';
import type { CommandLine } from '../process/windows-shim';
import { relativeTo } from '../store/paths';
import { HOOKS_FOLDER, hooksPath } from './hooks-folder';

const MIN_NODE = 20;
const STABLE_LINKS = ['/opt/homebrew/bin/node', '/usr/local/bin/node', '/home/linuxbrew/.linuxbrew/bin/node'];

/** The Plumbline that installs the hooks. */
export interface Installer {
  env: NodeJS.ProcessEnv;
  /** The folder of its built files. */
  dist: string;
  /** What it runs on. An editor's runtime may move with the editor's next update. */
  runtime: { path: string; kind: 'node' | 'editor-node' | 'electron' };
  platform: NodeJS.Platform;
}

/** By full paths, so that the hooks need nothing on PATH. */
export async function personalCommand(root: string, { env, runtime, platform }: Installer): Promise<CommandLine> {
  const hook = hooksPath(env, 'hook.cjs');
  const node = runtime.kind === 'node' ? runtime.path : await nodeOnPath(root, env);
  if (node) return { command: await stableNameOf(node), args: [hook] };
  if (runtime.kind !== 'electron') return { command: runtime.path, args: [hook] };
  if (platform !== 'win32') return { command: '/usr/bin/env', args: ['ELECTRON_RUN_AS_NODE=1', runtime.path, hook] };
  throw new InputError(
    `The hooks need Node.js ${MIN_NODE} or later, and none is on PATH. On Windows, Claude Code cannot start the editor's own without a shell. Install Node.js and restart the editor.`,
  );
}

/** For a file that the team shares: it names no path of this machine, and does nothing for those without Plumbline. */
export async function sharedCommand(root: string, { env }: Installer): Promise<CommandLine> {
  if (!(await nodeOnPath(root, env)))
    throw new InputError(
      `Hooks that a team shares start "node" from PATH, where there is no Node.js ${MIN_NODE} or later. Install it, or choose the local or user scope.`,
    );
  const script = `f=os.homedir()+'/${HOOKS_FOLDER}/hook.cjs';if(fs.existsSync(f))require(f)`;
  return { command: 'node', args: ['-e', script, 'plumbline'] };
}

/** The real program behind a version manager's shim, which would pick another version in each project. */
async function nodeOnPath(root: string, env: NodeJS.ProcessEnv): Promise<string | undefined> {
  const found = (await which('node', { path: env.PATH ?? env.Path ?? path.delimiter, all: true, nothrow: true })) ?? [];
  for (const node of found.filter((file) => path.isAbsolute(file) && relativeTo(root, file) === undefined)) {
    const { stdout } = await probe({ path: node, env }, ['-p', 'process.versions.node+process.execPath']);
    const [, major, real] = /^(\d+)\.\d+\.\d+(.+)$/m.exec(stdout) ?? [];
    if (Number(major) >= MIN_NODE) return real;
  }
  return undefined;
}

/** Homebrew removes the folder of a version when it upgrades, but keeps its link. */
async function stableNameOf(node: string): Promise<string> {
  for (const link of STABLE_LINKS) if ((await realpath(link).catch(() => undefined)) === node) return link;
  return node;
}
