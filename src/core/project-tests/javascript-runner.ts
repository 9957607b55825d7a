import { existsSync } from 'node:fs';
import path from 'node:path';
import { field, textField } from '../store/json';
import type { PackageFolder } from './package-folder';
import { pathFrom, type SingleRun } from './single-run';
import { splitCommand } from './suites';

const SUPPORTED = /\b(vitest|jest|borp)\b|\b(node|tsx)\b.* --test\b/;
const UNSUPPORTED =
  /\b(mocha|ava|jasmine|karma|tape?|uvu|qunit|cypress|playwright|(?:bun|deno|ng|react-scripts) test)\b(?!-)/;
const KNOWN_PACKAGES = ['vitest', 'jest', 'mocha', 'ava', 'jasmine', 'tap', 'tape', 'uvu'];
const LOADER_FLAGS = ['--import', '--require', '-r', '--loader', '--experimental-loader', '--conditions'];
const ENTRIES = { vitest: 'node_modules/vitest/vitest.mjs', jest: 'node_modules/jest/bin/jest.js' };

/** The runner that a package uses, and the part of its test script that starts it. */
interface Choice {
  tool: string;
  script: string;
}

/** That of the nearest package that has one. Node's own needs nothing installed, so it serves where there is none. */
export async function javascriptRunner(root: string, start: PackageFolder, file: string): Promise<SingleRun | string> {
  const packages = start.upwards.filter((folder) => folder.has('package.json'));
  for (const folder of packages) {
    const choice = choiceIn(await folder.json('package.json'));
    if (choice) return runIn(root, folder.path, choice, file);
  }
  return runIn(root, packages[0]?.path ?? '.', { tool: 'node', script: '' }, file);
}

function choiceIn(manifest: unknown): Choice | undefined {
  const parts = ['test', 'test:unit'].flatMap(
    (name) => textField(field(manifest, 'scripts'), name)?.split(/&&|\|\||;/) ?? [],
  );
  for (const pattern of [SUPPORTED, UNSUPPORTED])
    for (const script of parts) {
      const match = pattern.exec(script);
      if (match) return { tool: match[1] ?? match[2]!, script };
    }
  const isInstalled = (name: string): boolean =>
    ['devDependencies', 'dependencies'].some((kind) => field(field(manifest, kind), name));
  const tool = KNOWN_PACKAGES.find(isInstalled);
  return tool === undefined ? undefined : { tool, script: '' };
}

function runIn(root: string, folder: string, { tool, script }: Choice, file: string): SingleRun | string {
  const { env, args } = splitCommand(script.replace(/^\s*cross-env /, ''));
  const test = pathFrom(folder, file);
  if (['node', 'tsx', 'borp'].includes(tool)) {
    const flags = [
      ...(tool === 'tsx' ? ['--import', 'tsx'] : []),
      ...flagsAmong(args, LOADER_FLAGS),
      ...args.filter((arg) => /^--experimental-(?!loader|test-coverage|test-isolation)/.test(arg)),
    ];
    return { runner: 'node:test', folder, env, command: ['node', ...flags, '--test', test] };
  }
  if (tool !== 'vitest' && tool !== 'jest') return `This project's tests run on ${tool}, which Prove does not support.`;
  const cwd = path.join(root, folder);
  const entry = findUpwards(cwd, ENTRIES[tool]);
  if (!entry) return `${tool} is not installed. Install the project's packages first.`;
  const start = [
    'node',
    ...args.filter((arg) => arg === '--experimental-vm-modules'),
    path.relative(cwd, entry).replaceAll(path.sep, '/'),
  ];
  const config = flagsAmong(args, ['-c', '--config']);
  return tool === 'vitest'
    ? { runner: 'Vitest', folder, env, command: [...start, 'run', ...config, test] }
    : { runner: 'Jest', folder, env, command: [...start, ...config, '--runTestsByPath', test] };
}

/** Each of these flags with its value, whether that follows a space or `=`. */
function flagsAmong(args: string[], names: string[]): string[] {
  return args.flatMap((arg, i) => {
    if (names.includes(arg)) return args.slice(i, i + 2);
    return names.some((name) => arg.startsWith(`${name}=`)) ? arg : [];
  });
}

/** As Node finds a package. A checkout of the base finds them in the repository around it. */
function findUpwards(folder: string, file: string): string | undefined {
  if (existsSync(path.join(folder, file))) return path.join(folder, file);
  return path.dirname(folder) === folder ? undefined : findUpwards(path.dirname(folder), file);
}
