import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { PROJECT } from './cache';

export interface HostSuite {
  /** The file to give VS Code as its `extensionTestsPath`. */
  file: string;
  /** What the suite's `run` resolved with. Throws what it threw. */
  result(): unknown;
}

/** Bundles a module whose `run` is to be called inside the extension host, where a console reaches nobody. */
export function bundleHostSuite(entry: string, folder: string): HostSuite {
  const [file, output] = ['suite.cjs', 'suite.json'].map((name) => path.join(folder, name)) as [string, string];
  const contents = `
    import { writeFileSync } from 'node:fs';
    import { run as suite } from ${JSON.stringify(path.join(PROJECT, entry))};
    const save = (outcome) => writeFileSync(${JSON.stringify(output)}, JSON.stringify(outcome));
    export const run = () => suite().then((value) => save({ value }), (error) => save({ error: error.stack }));`;
  buildSync({
    stdin: { contents, resolveDir: PROJECT },
    outfile: file,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  return {
    file,
    result: () => {
      if (!existsSync(output)) throw new Error(`${entry} did not run in the extension host.`);
      const { value, error } = JSON.parse(readFileSync(output, 'utf8')) as { value?: unknown; error?: string };
      if (error) throw new Error(error);
      return value;
    },
  };
}
