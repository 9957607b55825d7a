import { readFile, realpath, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Environment } from '../process/executable';
import { runProcess, type ProcessEnding } from '../process/run-process';
import { listFolder, readText } from '../store/files';
import { textField } from '../store/json';
import { parseOrUndefined } from '../store/state';
import { inTemporaryFolder } from '../store/temporary-folder';
import { splitLines } from '../text/lines';
import { plain } from '../text/plain';
import { readGoJson, readJestJson, readJunit, type CaseResult } from './case-results';
import { languageOf } from './languages';
import type { SingleRun } from './runners';

const MAX_OUTPUT_CHARACTERS = 12_000;
const CREDENTIAL =
  /KEY|TOKEN|SECRET|PASSW|CREDENTIAL|AUTH|^(ANTHROPIC|CLAUDE|OPENAI|CODEX|GEMINI|GOOGLE|QWEN|DASHSCOPE|AWS|AZURE)_/i;
const PYTEST_PLUGIN = `import os, sys
def pytest_sessionfinish():
    files = [getattr(module, '__dict__', {}).get('__file__') for module in list(sys.modules.values())]
    with open(os.path.join(os.path.dirname(__file__), 'loaded'), 'w', encoding='utf-8') as out:
        out.write('\\n'.join(os.path.realpath(file) for file in files if isinstance(file, str)))
`;

export interface FileRun {
  kind: ProcessEnding['kind'];
  cases: CaseResult[];
  output: string;
  /** Whether the watched file was loaded or run. Undefined where the runner does not let that be seen. */
  hasReached?: boolean;
}

interface FileRunRequest {
  test: string;
  watched?: string;
  seconds: number;
  env: Environment;
  signal: AbortSignal;
}

/** Runs one test file, with no variable that looks like a key. */
export function runOneFile(
  root: string,
  single: SingleRun,
  { test, watched, seconds, env, signal }: FileRunRequest,
): Promise<FileRun> {
  return inTemporaryFolder(async (scratch) => {
    const { runner, folder } = single;
    const isWatched = watched !== undefined && languageOf(watched) === languageOf(test);
    const [program, ...args] = single.reporting(scratch);
    if (runner === 'pytest') await writeFile(path.join(scratch, 'plumbline_loaded.py'), PYTEST_PLUGIN);
    if (runner === 'Go' && isWatched)
      args.push(
        `-coverpkg=./${path.posix.dirname(path.posix.relative(`/${folder}`, `/${watched}`))}`,
        `-coverprofile=${path.join(scratch, 'loaded')}`,
      );
    const lines: string[] = [];
    const onLine = (line: string): void => void (lines.length < 20_000 && lines.push(line.slice(0, 2000)));
    const variables = {
      ...single.env,
      CI: 'true',
      NO_COLOR: '1',
      NODE_TEST_CONTEXT: undefined,
      NODE_V8_COVERAGE: isWatched && runner !== 'Vitest' ? path.join(scratch, 'v8') : undefined,
      PYTHONPATH: [scratch, path.join(root, folder), env.PYTHONPATH].filter(Boolean).join(path.delimiter),
    };
    const harmless = Object.fromEntries(Object.entries(env).filter(([name]) => !CREDENTIAL.test(name)));
    const ending = await runProcess(
      { path: program!, env: harmless },
      {
        args,
        cwd: path.join(root, folder),
        env: variables,
        timeoutMs: seconds * 1000,
        signal,
        onLine,
        onErrorLine: onLine,
      },
    );
    const report = (await readText(path.join(scratch, 'report'))) ?? '';
    const cases =
      runner === 'Go'
        ? readGoJson(lines)
        : runner === 'Jest' || runner === 'Vitest'
          ? readJestJson(report)
          : report
            ? readJunit(report)
            : [];
    const printed =
      runner === 'Go'
        ? lines
            .map((line) => (line.startsWith('{') ? (textField(parseOrUndefined(line), 'Output') ?? '') : `${line}\n`))
            .join('')
        : lines.filter((line) => !line.includes(scratch)).join('\n');
    return {
      kind: ending.kind,
      cases,
      output:
        ending.kind === 'unstartable'
          ? ending.reason
          : plain(printed)
              .replaceAll(`${pathToFileURL(root).href}/`, '')
              .replaceAll(root + path.sep, '')
              .trim()
              .slice(0, MAX_OUTPUT_CHARACTERS),
      hasReached: isWatched ? await hasReached(root, single, scratch, test, watched) : undefined,
    };
  });
}

async function hasReached(
  root: string,
  { runner, folder }: SingleRun,
  scratch: string,
  test: string,
  watched: string,
): Promise<boolean | undefined> {
  const [testPath, watchedPath] = await Promise.all(
    [test, watched].map((file) => realpath(path.join(root, file)).catch(() => '')),
  );
  if (runner === 'Go' || runner === 'pytest') {
    const loaded = splitLines((await readText(path.join(scratch, 'loaded'))) ?? '');
    const name = `/${path.posix.relative(`/${folder}`, `/${watched}`)}:`;
    if (loaded.length < 2) return undefined;
    return runner === 'pytest'
      ? loaded.includes(watchedPath!)
      : loaded.some((line) => line.includes(name) && !line.endsWith(' 0'));
  }
  const names = await listFolder(path.join(scratch, 'v8'));
  const reports = await Promise.all(names.map((name) => readFile(path.join(scratch, 'v8', name), 'utf8')));
  const isLoaded = (file = ''): boolean =>
    !!file &&
    [file, pathToFileURL(file).href].some((form) =>
      reports.some((report) => report.includes(JSON.stringify(form).slice(0, -1))),
    );
  return isLoaded(testPath) ? isLoaded(watchedPath) : undefined;
}
