import { appendFileSync, mkdirSync, renameSync, statSync, writeSync } from 'node:fs';
import path from 'node:path';
import { messageOf } from '../errors';
import { oneLine } from '../text/plain';
import { hooksPath } from './hooks-folder';

const MAX_BYTES = 256 * 1024;

/** Claude Code shows the stderr of a hook that exits 0 only when debugging, so it goes to a file too. */
export function logFault(env: NodeJS.ProcessEnv, where: string, error: unknown): void {
  const line = `${new Date().toISOString()} ${oneLine(`${where}: ${messageOf(error)}`, 600)}\n`;
  try {
    writeSync(2, line);
    const file = hooksPath(env, 'faults.log');
    mkdirSync(path.dirname(file), { recursive: true });
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES) renameSync(file, `${file}.old`);
    appendFileSync(file, line);
  } catch {
    // There is nowhere left to say it, and a hook must not fail.
  }
}
