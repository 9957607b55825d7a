import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Executable } from '../process/executable';
import { MAX_LINE_BYTES, runProcess, type ProcessEnding } from '../process/run-process';
import { MEGABYTE } from '../store/files';
import { inTemporaryFolder } from '../store/temporary-folder';
import { formatDuration } from '../text/format';
import { oneLine } from '../text/plain';
import { failure, type Failed } from './agent';

const PROBE_TIMEOUT_MS = 30_000;

/** Why a process gave no result of its own. */
export function explainEnding(label: string, ending: ProcessEnding): Failed {
  if (ending.kind === 'cancelled') return failure('cancelled', 'Cancelled.');
  if (ending.kind === 'timeout')
    return failure('timeout', `${label} did not finish within ${formatDuration(ending.afterMs)}.`);
  if (ending.kind === 'unstartable') return failure('crashed', `${label} could not be started: ${ending.reason}`);
  if (ending.droppedLine)
    return failure('crashed', `${label} printed a line of over ${MAX_LINE_BYTES / MEGABYTE} MB and no result.`);
  const how = ending.code === null ? 'was killed' : `exited with code ${ending.code}`;
  return failure('crashed', `${label} ${how} and gave no result. ${oneLine(ending.stderr.slice(-400))}`.trim());
}

/** A short question to a CLI, asked away from any repository so that none of its settings apply. */
export function probe(
  executable: Executable,
  args: string[],
  timeoutMs = PROBE_TIMEOUT_MS,
  signal?: AbortSignal,
): Promise<{ stdout: string; ending: ProcessEnding }> {
  return withFiles({}, async (_, cwd) => {
    let stdout = '';
    const onLine = (line: string): void => void (stdout = `${stdout}${line}\n`.slice(-MEGABYTE));
    const ending = await runProcess(executable, { args, cwd, timeoutMs, signal, onLine });
    return { stdout, ending };
  });
}

export async function probeVersion(label: string, executable: Executable): Promise<string> {
  const { stdout, ending } = await probe(executable, ['--version']);
  const version = /\d+\.\d+\.\d+/.exec(stdout)?.[0];
  if (version) return version;
  throw new Error(explainEnding(label, ending).failure.message);
}

/** Long inputs reach a CLI as files, in a private folder that lasts for one call. */
export function withFiles<Name extends string, T>(
  files: Record<Name, string>,
  work: (paths: Record<Name, string>, folder: string) => Promise<T>,
): Promise<T> {
  return inTemporaryFolder(async (folder) => {
    const entries = Object.entries<string>(files);
    await Promise.all(entries.map(([name, text]) => writeFile(path.join(folder, name), text)));
    return work(
      Object.fromEntries(entries.map(([name]) => [name, path.join(folder, name)])) as Record<Name, string>,
      folder,
    );
  });
}
