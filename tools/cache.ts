import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import spawn from 'cross-spawn';
import { withProgress } from './progress';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));
export const CACHE = path.join(PROJECT, '.cache');

const stampOf = (name: string): string => path.join(CACHE, name, '.installed');

export function isInstalled(name: string, version: string): boolean {
  return existsSync(stampOf(name)) && readFileSync(stampOf(name), 'utf8') === version;
}

/** Installs a large tool into the ignored cache, unless this very version is there. Returns its folder. */
export function installOnce(name: string, version: string, install: (folder: string) => void): string {
  const folder = path.join(CACHE, name);
  if (isInstalled(name, version)) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  withProgress(`Installing ${version} into .cache/${name} (once)…`, () => install(folder));
  writeFileSync(stampOf(name), version);
  return folder;
}

/** Runs an installation step to its end and returns what it printed. */
export function runTool(command: string, args: string[], cwd: string, env: NodeJS.ProcessEnv = {}): string {
  const result = spawn.sync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (result.status === 0) return result.stdout.trim();
  throw new Error(`"${command} ${args.join(' ')}" failed.\n${result.error?.message ?? result.stdout + result.stderr}`);
}

export const NPM_INSTALL = ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];

/** Installs one npm package on its own, and returns the `node_modules` that holds it. */
export function installPackage(name: string, spec: string): string {
  const folder = installOnce(name, spec, (target) => {
    writeFileSync(path.join(target, 'package.json'), '{ "private": true }');
    runTool('npm', [...NPM_INSTALL, '--engine-strict=false', spec], target);
  });
  return path.join(folder, 'node_modules');
}

/** Makes sure that system programs are there: by apt where that is allowed, else with a message. */
export function requirePrograms(programs: string[], packages: Record<string, string> = {}): void {
  const missing = programs.filter((program) => spawnSync(program, ['--version'], { stdio: 'ignore' }).error);
  if (!missing.length) return;
  if (process.getuid?.() !== 0 || !existsSync('/usr/bin/apt-get')) {
    throw new Error(`Install ${missing.join(', ')} with your package manager, then run this again.`);
  }
  console.error(`Installing ${missing.join(', ')} with apt (once)…`);
  const apt = (...args: string[]): string =>
    runTool('apt-get', ['-o', 'DPkg::Lock::Timeout=300', '-qq', ...args], PROJECT, {
      DEBIAN_FRONTEND: 'noninteractive',
    });
  apt('update');
  apt('install', '-y', '--no-install-recommends', ...missing.map((program) => packages[program] ?? program));
}
