import { execFile } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pidtree from 'pidtree';
import { cached } from '../collections';
import { guardWith } from './guard';

const GRACE_MS = 2000;

function signal(pid: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

export async function descendantsOf(pid: number): Promise<number[]> {
  // pidtree needs ps, which many Linux containers lack.
  if (process.platform !== 'linux') return pidtree(pid);
  const children = new Map<number, number[]>();
  for (const id of (await readdir('/proc')).map(Number).filter(Boolean)) {
    const status = await readFile(`/proc/${id}/status`, 'utf8').catch(() => '');
    cached(children, Number(/^PPid:\s+(\d+)/m.exec(status)?.[1]), () => []).push(id);
  }
  const below = (parent: number): number[] => (children.get(parent) ?? []).flatMap((id) => [id, ...below(id)]);
  return below(pid);
}

/** Ends a process that leads its own group, and all it started: politely, then by force. */
export async function endTree(pid: number): Promise<void> {
  if (process.platform === 'win32') {
    const taskkill = path.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
    await new Promise((resolve) =>
      execFile(taskkill, ['/pid', String(pid), '/T', '/F'], { windowsHide: true }, resolve),
    );
    return;
  }
  // Listed first: a descendant that left the group cannot be traced once its parent is gone.
  const descendants = await descendantsOf(pid).catch((): number[] => []);
  const targets = [-pid, ...descendants];
  for (const target of targets) signal(target, 'SIGTERM');
  const deadline = Date.now() + GRACE_MS;
  while (Date.now() < deadline && targets.some((target) => signal(target, 0))) await sleep(25);
  for (const target of targets) signal(target, 'SIGKILL');
}

/** Ends whatever a finished process left behind in its group. */
export function endLeftovers(pid: number): void {
  if (process.platform !== 'win32') signal(-pid, 'SIGKILL');
}

/** Ends the group even when this process is killed outright. On Windows, Node's job object does the same. */
export function guardGroup(pid: number): () => void {
  return guardWith('kill -s TERM -- "-$1"; sleep 2; kill -s KILL -- "-$1"', [String(pid)]);
}
