import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Environment } from '../process/executable';
import { field, textField } from '../store/json';
import { languageOf } from './languages';
import { PackageFolder } from './package-folder';
import { splitCommand, suitesFor } from './suites';

/** How to run one test file alone, and get its results in a form that a program can read. */
export interface SingleRun {
  runner: 'node:test' | 'Vitest' | 'Jest' | 'pytest' | 'Go';
  /** Where it runs, from the root. */
  folder: string;
  /** As the user would type it there. */
  command: string[];
  /** The same, with its report and coverage going to `scratch`. */
  reporting(scratch: string): string[];
  env: Environment;
}

const LOADER_FLAG = /^(--import|--require|-r|--loader|--experimental-loader|--conditions)$/;

/** For a test of `file`, or one at that path. A string says why there is none. */
export async function runnerFor(
  root: string,
  file: string,
  testNames: string[] = [],
  content = '',
): Promise<SingleRun | string> {
  const start = await PackageFolder.open(root, path.posix.dirname(file), new Map());
  const language = languageOf(file);
  const from = (folder: string): string => path.posix.relative(`/${folder}`, `/${file}`);
  if (language === 'JavaScript') return javascriptRunner(root, start, from, content);
  if (language === 'Python') {
    const [suite] = (await suitesFor(root, { seconds: 0 }, [file])).suites.filter((each) => each.language === language);
    const { program, args } = splitCommand(suite?.command ?? 'pytest');
    if (args.includes('manage.py'))
      return "This project's tests run through Django's own runner, which Prove does not support.";
    const command = [program, ...args, from(suite?.folder ?? '.')];
    const reporting = (scratch: string): string[] => [
      ...command,
      '-p',
      'no:cacheprovider',
      '-p',
      'plumbline_loaded',
      '--tb=short',
      '--maxfail=9',
      `--junitxml=${path.join(scratch, 'report')}`,
    ];
    return {
      runner: 'pytest',
      folder: suite?.folder ?? '.',
      command,
      reporting,
      env: { PYTHONDONTWRITEBYTECODE: '1' },
    };
  }
  const module = language === 'Go' && start.nearestWith('go.mod');
  if (!module)
    return `Prove runs node:test, Vitest, Jest, pytest and Go tests, and none of them tests ${path.posix.basename(file)}.`;
  const names = testNames.map((name) => name.split('/')[0]!.replace(/\W/g, ''));
  const command = [
    'go',
    'test',
    '-count=1',
    '-run',
    `^(${names.join('|')})$`,
    `./${path.posix.dirname(from(module.path))}`,
  ];
  return { runner: 'Go', folder: module.path, command, reporting: () => [...command, '-json'], env: {} };
}

async function javascriptRunner(
  root: string,
  start: PackageFolder,
  from: (folder: string) => string,
  content: string,
): Promise<SingleRun | string> {
  const packages = start.upwards.filter((folder) => folder.has('package.json'));
  for (const folder of packages) {
    const manifest = await folder.json('package.json');
    const script = ['test', 'test:unit'].map((name) => textField(field(manifest, 'scripts'), name) ?? '').join(' && ');
    const named = /\b(vitest|jest|mocha|ava|jasmine|karma|tap|bun test)\b|\b(?:node|tsx)\b[^&;|]* --test\b/.exec(
      script,
    );
    const dependsOn = (name: string): boolean =>
      ['devDependencies', 'dependencies'].some((kind) => field(field(manifest, kind), name));
    const tool = content.includes('node:test')
      ? 'node'
      : named
        ? (named[1] ?? 'node')
        : ['vitest', 'jest', 'mocha', 'ava'].find(dependsOn);
    if (!tool) continue;
    const { env, program, args } = splitCommand(
      script
        .split(/&&|;/)
        .find((part) => named && part.includes(named[0]))
        ?.replace(/^\s*cross-env /, '') ?? '',
    );
    const here = { folder: folder.path, env };
    if (tool === 'node') {
      const loaders = args.flatMap((arg, i) =>
        LOADER_FLAG.test(arg)
          ? [arg, args[i + 1]!]
          : /^--(import=|require=|experimental-(?!test|loader$))/.test(arg)
            ? arg
            : [],
      );
      return {
        ...here,
        ...nodeTest([...(program === 'tsx' ? ['--import', 'tsx'] : []), ...loaders], from(folder.path)),
      };
    }
    if (tool !== 'vitest' && tool !== 'jest')
      return `This project's tests run on ${tool}, which Prove does not support.`;
    const entry = tool === 'vitest' ? 'node_modules/vitest/vitest.mjs' : 'node_modules/jest/bin/jest.js';
    const holder = [...folder.upwards.map((each) => path.join(root, each.path)), ...foldersAbove(root)].find((each) =>
      existsSync(path.join(each, entry)),
    );
    if (!holder) return `${tool} is not installed. Install the project's packages first.`;
    const config = args.flatMap((arg, i) =>
      /^(-c|--config)$/.test(arg) ? [arg, args[i + 1]!] : /^--config=/.test(arg) ? arg : [],
    );
    const command = [
      'node',
      ...args.filter((arg) => arg === '--experimental-vm-modules'),
      path.relative(path.join(root, folder.path), path.join(holder, entry)),
    ];
    command.push(
      ...(tool === 'vitest' ? ['run', ...config] : [...config, '--runInBand', '--runTestsByPath']),
      from(folder.path),
    );
    const flags =
      tool === 'vitest'
        ? ['--reporter=default', '--reporter=json', '--coverage.enabled=false', '--bail=0', '--no-cache']
        : ['--json', '--coverage=false', '--bail=0', '--forceExit'];
    return {
      ...here,
      runner: tool === 'vitest' ? 'Vitest' : 'Jest',
      command,
      reporting: (scratch) => [...command, ...flags, `--outputFile=${path.join(scratch, 'report')}`],
    };
  }
  const folder = packages[0]?.path ?? '.';
  return { folder, env: {}, ...nodeTest([], from(folder)) };
}

function nodeTest(flags: string[], file: string): Pick<SingleRun, 'runner' | 'command' | 'reporting'> {
  const reporters = (scratch: string): string[] => [
    '--test-reporter=spec',
    '--test-reporter-destination=stdout',
    '--test-reporter=junit',
    `--test-reporter-destination=${path.join(scratch, 'report')}`,
  ];
  return {
    runner: 'node:test',
    command: ['node', ...flags, '--test', file],
    reporting: (scratch) => ['node', ...flags, '--test', ...reporters(scratch), file],
  };
}

/** A private checkout finds its packages in the repository around it. */
function foldersAbove(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [] : [parent, ...foldersAbove(parent)];
}
