import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** An ended process that nobody has reaped, as happens in a container, does not count. */
export function isRunning(pid: number) {
  if (process.platform !== 'linux')
    return /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim());
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}
