import { readFile, realpath, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Environment } from '../process/executable';
import { listFolder, readText } from '../store/files';
import { splitLines } from '../text/lines';
import { goPackageOf } from './runners';
import { pathFrom, type SingleRun } from './single-run';

// It appends, because with pytest-xdist each worker has its own modules.
const PYTEST_PLUGIN = `import os, sys
def pytest_sessionfinish():
    files = [getattr(module, '__dict__', {}).get('__file__') for module in list(sys.modules.values())]
    with open(os.path.join(os.path.dirname(__file__), 'loaded'), 'a', encoding='utf-8') as out:
        out.writelines(os.path.realpath(file) + '\\n' for file in files if isinstance(file, str))
`;

// Vitest renamed its last hook in version 3, and its server before that.
const VITEST_REPORTER = `import { writeFileSync } from 'node:fs';
export default class {
  onInit(vitest) { this.vitest = vitest; }
  onFinished() { this.onTestRunEnd(); }
  onTestRunEnd() {
    const servers = (this.vitest.projects ?? []).map((project) => project.vite ?? project.server);
    const graphs = servers.flatMap((server) => Object.values(server.environments ?? [server]).map((each) => each.moduleGraph));
    const modules = graphs.flatMap((graph) => [...graph.idToModuleMap.values()]);
    const loaded = modules.filter((module) => module.transformResult ?? module.ssrTransformResult);
    writeFileSync(new URL('loaded', import.meta.url), loaded.map((module) => module.file).join('\\n'));
  }
}
`;

/** What to add to a test's command, in order to learn whether the test reaches one file. */
export interface FileWatch {
  flags: string[];
  env: Environment;
  /** Whether the file was loaded, or in Go run. Undefined where that could not be seen. */
  hasReached(): Promise<boolean | undefined>;
}

interface Watched {
  root: string;
  test: string;
  file: string;
  /** A folder for what the runner notes. */
  scratch: string;
}

export async function watchFile(
  { runner, folder }: SingleRun,
  { root, test, file, scratch }: Watched,
  env: Environment,
): Promise<FileWatch> {
  const notes = path.join(scratch, 'loaded');
  const noted = async (): Promise<string[]> => splitLines((await readText(notes)) ?? '');
  // Notes that lack the test itself say nothing of what it loaded.
  const judge = async (isLoaded: (file: string) => boolean): Promise<boolean | undefined> => {
    const [testPath, filePath] = await Promise.all(
      [test, file].map((each) => realpath(path.join(root, each)).catch(() => undefined)),
    );
    return testPath && isLoaded(testPath) ? !!filePath && isLoaded(filePath) : undefined;
  };
  const isNoted = async (): Promise<boolean | undefined> => {
    const files = (await noted()).map((each) => path.normalize(each));
    return judge((each) => files.includes(each));
  };

  switch (runner) {
    case 'pytest':
      await writeFile(path.join(scratch, 'plumbline_loaded.py'), PYTEST_PLUGIN);
      return {
        flags: ['-p', 'plumbline_loaded'],
        env: { PYTHONPATH: [scratch, env.PYTHONPATH].filter(Boolean).join(path.delimiter) },
        hasReached: isNoted,
      };
    case 'Vitest':
      await writeFile(path.join(scratch, 'reporter.mjs'), VITEST_REPORTER);
      return { flags: [`--reporter=${path.join(scratch, 'reporter.mjs')}`], env: {}, hasReached: isNoted };
    case 'Go':
      return {
        flags: [`-coverpkg=${goPackageOf(folder, file)}`, `-coverprofile=${notes}`],
        env: {},
        hasReached: async () => {
          const blocks = (await noted()).filter((line) => line.includes(`/${pathFrom(folder, file)}:`));
          // A panic leaves no profile, and a file of types and constants has no statement to count.
          return blocks.length ? blocks.some((line) => !line.endsWith(' 0')) : undefined;
        },
      };
    default:
      return {
        flags: [],
        env: { NODE_V8_COVERAGE: notes },
        hasReached: async () => {
          const names = await listFolder(notes);
          const reports = await Promise.all(names.map((name) => readFile(path.join(notes, name), 'utf8')));
          // A loader may add a query to the address.
          const formsOf = (each: string): string[] =>
            [each, pathToFileURL(each).href].flatMap((url) =>
              ['"', '?'].map((end) => JSON.stringify(url).slice(0, -1) + end),
            );
          return judge((each) => formsOf(each).some((form) => reports.some((report) => report.includes(form))));
        },
      };
  }
}
