import type { Readable } from 'node:stream';
import spawn from 'cross-spawn';
import { codeOf, messageOf } from '../errors';
import { MEGABYTE } from '../store/files';
import { CHILD_VARIABLES, type Environment, type Executable } from './executable';
import { findProgram } from './find-program';
import { endLeftovers, endTree, guardGroup } from './process-tree';
import { bypassShim } from './windows-shim';

export const MAX_LINE_BYTES = 8 * MEGABYTE;
const STDERR_CHARACTERS = 4000;
const PIPE_DRAIN_MS = 1000;

export interface ProcessRequest {
  args: string[];
  cwd: string;
  env?: Environment;
  input?: string;
  timeoutMs: number;
  signal?: AbortSignal;
  onLine: (line: string) => void;
  onErrorLine?: (line: string) => void;
}

export type ProcessEnding = { stderr: string; droppedLine: boolean } & (
  | { kind: 'exited'; code: number | null }
  | { kind: 'timeout'; afterMs: number }
  | { kind: 'cancelled' }
  | { kind: 'unstartable'; reason: string }
);

/** Runs a program with no shell and streams its lines. When this resolves, nothing that it started is left. */
export async function runProcess(executable: Executable, request: ProcessRequest): Promise<ProcessEnding> {
  const output = { stderr: '', droppedLine: false };
  if (request.signal?.aborted) return { ...output, kind: 'cancelled' };
  const { command: named, args } = bypassShim(executable.path, request.args, executable.env);
  const command = /[/\\]/.test(named) ? named : findProgram(named, { ...executable.env, ...request.env });
  if (!command) return { ...output, kind: 'unstartable', reason: `${named} is not on PATH` };
  const child = spawn(command, args, {
    cwd: request.cwd,

    env: { ...executable.env, ...CHILD_VARIABLES, ...request.env },
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  const { pid } = child;
  if (pid === undefined) {
    const error = await new Promise((resolve) => child.once('error', resolve));
    return { ...output, kind: 'unstartable', reason: messageOf(error) };
  }

  const releaseGuard = guardGroup(pid);
  child.on('error', (error) => (output.stderr += error.message));
  child.stdin!.on('error', () => undefined).end(request.input);
  readLines(child.stdout!, request.onLine, () => (output.droppedLine = true));
  const onErrorLine = (line: string): void => {
    output.stderr = `${output.stderr}${line}\n`.slice(-STDERR_CHARACTERS);
    request.onErrorLine?.(line);
  };
  readLines(child.stderr!, onErrorLine, () => undefined);

  let stopped: { kind: 'timeout' | 'cancelled'; ended: Promise<void> } | undefined;
  const stop = (kind: 'timeout' | 'cancelled'): void => void (stopped ??= { kind, ended: endTree(pid) });
  const cancel = (): void => stop('cancelled');
  const timer = setTimeout(stop, request.timeoutMs, 'timeout');
  request.signal?.addEventListener('abort', cancel);

  const closed = new Promise((resolve) => child.once('close', resolve));
  // On Windows, cross-spawn reports a missing program as an error in place of the exit.
  const code = await new Promise<number | null | Error>((resolve) =>
    child.once('exit', resolve).on('error', (error) => codeOf(error) === 'ENOENT' && resolve(error)),
  );
  clearTimeout(timer);
  request.signal?.removeEventListener('abort', cancel);
  await stopped?.ended;
  endLeftovers(pid);
  releaseGuard();
  // A stray descendant may hold the pipes open for ever.
  const drain = setTimeout(() => [child.stdout, child.stderr].forEach((pipe) => pipe!.destroy()), PIPE_DRAIN_MS);
  await closed;
  clearTimeout(drain);

  if (code instanceof Error) return { ...output, kind: 'unstartable', reason: code.message };
  if (stopped?.kind === 'timeout') return { ...output, kind: 'timeout', afterMs: request.timeoutMs };
  return stopped ? { ...output, kind: 'cancelled' } : { ...output, kind: 'exited', code };
}

function readLines(stream: Readable, onLine: (line: string) => void, onDropped: () => void): void {
  let parts: Buffer[] = [];
  let size = 0;
  const add = (part: Buffer): void => {
    size += part.length;
    if (size <= MAX_LINE_BYTES) parts.push(part);
    else parts = [];
  };
  const flush = (): void => {
    if (size > MAX_LINE_BYTES) onDropped();
    else if (size) onLine(Buffer.concat(parts).toString().trimEnd());
    parts = [];
    size = 0;
  };
  stream.on('end', flush).on('data', (data: Buffer) => {
    let from = 0;
    for (let end = data.indexOf(10); end !== -1; from = end + 1, end = data.indexOf(10, from)) {
      add(data.subarray(from, end));
      flush();
    }
    add(data.subarray(from));
  });
}
