import path from 'node:path';
import type { Environment } from '../process/executable';
import { suiteName } from './suites';

export type RunnerName = 'node:test' | 'Vitest' | 'Jest' | 'pytest' | 'Go';

/** How to run one test file alone. */
export interface SingleRun {
  runner: RunnerName;
  /** Where it runs, from the root. */
  folder: string;
  /** As the user would type it there. The last word names the file, or in Go its package. */
  command: string[];
  env: Environment;
}

/** Both are given from the root. */
export function pathFrom(folder: string, file: string): string {
  return path.posix.relative(`/${folder}`, `/${file}`);
}

/** As it would be typed at the root. */
export function typedCommand({ folder, command }: SingleRun): string {
  const words = command.map((word) => (/^[\w./=@:-]+$/.test(word) ? word : `'${word}'`));
  return suiteName({ folder, command: words.join(' ') });
}
