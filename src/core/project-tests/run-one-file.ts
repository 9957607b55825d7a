import { existsSync } from 'node:fs';
import { realpath, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unique } from '../collections';
import type { Environment } from '../process/executable';
import { runProcess, type ProcessEnding } from '../process/run-process';
import { readText } from '../store/files';
import { inTemporaryFolder } from '../store/temporary-folder';
import { plain } from '../text/plain';
import { goOutput, readGoJson, readJestJson, readJunit, type CaseResult } from './case-results';
import { watchFile } from './file-watch';
import { languageOf } from './languages';
import type { RunnerName, SingleRun } from './single-run';

const MAX_LINES = 20_000;
const MAX_LINE_CHARACTERS = 4000;
const MAX_OUTPUT_CHARACTERS = 12_000;
const CREDENTIAL =
  /KEY|TOKEN|SECRET|PASSW|CREDENTIAL|AUTH|^(ANTHROPIC|CLAUDE|OPENAI|CODEX|GEMINI|GOOGLE|QWEN|DASHSCOPE|AWS|AZURE)_/i;
const FRAME = /([^\s'"(]+\.(?:[cm]?[jt]sx?|vue|svelte|py|go)):\d+/g;
const INSTALLED = /node_modules|site-packages/;
/** Lines that say nothing about the test: the runner's own stack, and what Plumbline's flags make it print. */
const NOISE = /^\s*at .*(\bnode:|node_modules|<anonymous>\))|^ℹ \w+ [\d.]+$|^Force exiting Jest|^coverage: /;
/** What Node prints of an assertion whose message already holds both values. */
const ASSERTION_FIELDS =
  /^ +generatedMessage: true,\n +code: 'ERR_ASSERTION',\n(?:.*\n){2,40}? +operator: '(?:deepS|s)trictEqual'.*\n(?: +diff: .*\n)? *\}$/gm;

/** The flags that make each runner write its results to `report`, go on after a failure, and leave no cache. */
const REPORT_FLAGS: Record<RunnerName, (report: string) => string[]> = {
  'node:test': (report) => [
    ...['--test-reporter=spec', '--test-reporter-destination=stdout'],
    ...['--test-reporter=junit', `--test-reporter-destination=${report}`],
  ],
  Vitest: (report) => [
    ...['--reporter=default', '--reporter=json', `--outputFile=${report}`],
    ...['--coverage.enabled=false', '--bail=0', '--retry=0', '--no-cache'],
  ],
  Jest: (report) => ['--json', `--outputFile=${report}`, '--coverage=false', '--bail=0', '--runInBand', '--forceExit'],
  pytest: (report) => [`--junitxml=${report}`, '-p', 'no:cacheprovider', '--tb=short', '--maxfail=9', '--no-header'],
  Go: () => ['-json'],
};

export interface FileRun {
  kind: ProcessEnding['kind'];
  /** `files`: those of the project that a failure's stack names, from the root. */
  cases: (CaseResult & { files: string[] })[];
  output: string;
  /** Whether the watched file was loaded or run. Undefined where that could not be seen. */
  hasReached?: boolean;
}

interface FileRunRequest {
  test: string;
  watched?: string;
  /** Another version of this test, whose names would clash with its own in a Go package. */
  hidden?: string;
  seconds: number;
  env: Environment;
  signal: AbortSignal;
}

/** Runs one test file, with no variable that looks like a key, and reads the runner's own results. */
export function runOneFile(root: string, single: SingleRun, request: FileRunRequest): Promise<FileRun> {
  return inTemporaryFolder(async (scratch) => {
    const { runner, command } = single;
    const { test, watched, hidden, seconds, signal } = request;
    const [cwd, report] = [path.join(root, single.folder), path.join(scratch, 'report')];
    const env = environmentFor(single, cwd, request.env);
    const isWatched = watched !== undefined && languageOf(watched) === languageOf(test);
    const watch = isWatched ? await watchFile(single, { root, test, file: watched, scratch }, env) : undefined;
    const flags = [...REPORT_FLAGS[runner](report), ...(watch?.flags ?? [])];
    if (hidden && runner === 'Go') flags.push(await hideFromGo(path.join(root, hidden), scratch));

    const lines: string[] = [];
    const onLine = (line: string): void => {
      if (lines.length < MAX_LINES) lines.push(line.slice(0, MAX_LINE_CHARACTERS));
    };
    const args = [...command.slice(1, -1), ...flags, command.at(-1)!];
    const ending = await runProcess(
      { path: command[0]!, env },
      { args, cwd, env: watch?.env, timeoutMs: seconds * 1000, signal, onLine, onErrorLine: onLine },
    );
    if (ending.kind === 'unstartable') return { kind: ending.kind, cases: [], output: ending.reason };

    const roots = unique([await realpath(root), root]);
    const cases = readCases(runner, (await readText(report)) ?? '', lines);
    const told = withoutNoise((runner === 'Go' ? goOutput(lines) : lines).map(plain), scratch);
    return {
      kind: ending.kind,
      cases: cases.map((each) => ({ ...each, files: filesIn(fromRoot(each.detail, roots), root, single.folder) })),
      output: fromRoot(told, roots).trim().slice(0, MAX_OUTPUT_CHARACTERS),
      hasReached: await watch?.hasReached(),
    };
  });
}

function environmentFor({ runner, env: own }: SingleRun, cwd: string, env: Environment): Environment {
  return {
    ...Object.fromEntries(Object.entries(env).filter(([name]) => !CREDENTIAL.test(name))),
    ...own,
    // CI keeps a runner out of its watch mode, and from writing snapshots.
    CI: 'true',
    NO_COLOR: '1',
    // Under another node:test, this one would report to that and not to its file.
    NODE_TEST_CONTEXT: undefined,
    // As `python -m pytest` does, so that a project that is not installed can be imported.
    ...(runner === 'pytest' && { PYTHONPATH: [cwd, env.PYTHONPATH].filter(Boolean).join(path.delimiter) }),
  };
}

async function hideFromGo(file: string, scratch: string): Promise<string> {
  const overlay = path.join(scratch, 'overlay.json');
  await writeFile(overlay, JSON.stringify({ Replace: { [await realpath(file)]: '' } }));
  return `-overlay=${overlay}`;
}

function readCases(runner: RunnerName, report: string, lines: string[]): CaseResult[] {
  if (runner === 'Go') return readGoJson(lines);
  return runner === 'Jest' || runner === 'Vitest' ? readJestJson(report) : readJunit(report);
}

function withoutNoise(lines: string[], scratch: string): string {
  // Node 20 ends by giving every failure a second time. Later versions give it only there.
  const summary = lines.indexOf('✖ failing tests:');
  const isRepeated = summary >= 0 && lines.slice(0, summary).some((line) => /^\s+at /.test(line));
  const once = isRepeated ? lines.slice(0, summary) : lines;
  const told = once.filter((line) => !line.includes(scratch) && !NOISE.test(line)).join('\n');
  return told.replace(ASSERTION_FIELDS, '');
}

function fromRoot(text: string, roots: string[]): string {
  let relative = text;
  for (const root of roots)
    relative = relative
      .replaceAll(`${pathToFileURL(root).href}/`, '')
      .replaceAll(root + path.sep, '')
      .replaceAll(root, '.');
  return relative;
}

/** pytest names a file from the folder that it runs in. */
function filesIn(stack: string, root: string, folder: string): string[] {
  const named = unique([...stack.matchAll(FRAME)].map(([, file]) => file!.replaceAll('\\', '/')));
  return named
    .filter((file) => !path.isAbsolute(file) && !INSTALLED.test(file))
    .flatMap((file) => [path.posix.join(folder, file), path.posix.normalize(file)])
    .filter((file) => !file.startsWith('..') && existsSync(path.join(root, file)));
}
