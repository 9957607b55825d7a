import path from 'node:path';
import { javascriptRunner } from './javascript-runner';
import { languageOf } from './languages';
import { PackageFolder } from './package-folder';
import { pathFrom, type SingleRun } from './single-run';
import { splitCommand, suitesFor } from './suites';

/** How to run a test of `file`, or the test at that path. A string says why Plumbline cannot. */
export async function runnerFor(root: string, file: string, testNames: string[] = []): Promise<SingleRun | string> {
  const start = await PackageFolder.open(root, path.posix.dirname(file), new Map());
  switch (languageOf(file)) {
    case 'JavaScript':
      return javascriptRunner(root, start, file);
    case 'Python':
      return pythonRunner(root, file);
    case 'Go':
      return goRunner(start, file, testNames);
    default:
      return `Prove runs node:test, Vitest, Jest, pytest and Go tests, and none of them tests ${path.posix.basename(file)}.`;
  }
}

async function pythonRunner(root: string, file: string): Promise<SingleRun | string> {
  const { suites } = await suitesFor(root, { seconds: 0 }, [file]);
  const { command = 'pytest', folder = '.' } = suites.find(({ language }) => language === 'Python') ?? {};
  const { program, args } = splitCommand(command);
  if (args.includes('manage.py'))
    return "This project's tests run through Django's own runner, which Prove does not support.";
  // `make test` cannot be given one file. pytest runs unittest's tests too.
  const start = program === 'make' ? ['pytest'] : [program, ...args];
  return {
    runner: 'pytest',
    folder,
    command: [...start, pathFrom(folder, file)],
    env: { PYTHONDONTWRITEBYTECODE: '1' },
  };
}

/** Go compiles a whole package, so the tests are chosen by name. */
function goRunner(start: PackageFolder, file: string, testNames: string[]): SingleRun | string {
  const folder = start.nearestWith('go.mod')?.path;
  if (!folder) return `No go.mod is above ${file}.`;
  const names = new Set(testNames.map((name) => name.split('/')[0]!.replace(/[^\p{L}\p{N}_]/gu, '')));
  const command = ['go', 'test', '-count=1', '-run', `^(${[...names].join('|')})$`, goPackageOf(folder, file)];
  return { runner: 'Go', folder, command, env: {} };
}

export function goPackageOf(module: string, file: string): string {
  const folder = path.posix.dirname(pathFrom(module, file));
  return folder === '.' ? folder : `./${folder}`;
}
