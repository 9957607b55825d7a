import { spawn } from 'node:child_process';

/**
 * Runs `script` if this process ends before the result is called, even when it is killed outright: a small shell waits
 * on a pipe that only we hold. Does nothing on Windows.
 */
export function guardWith(script: string, args: string[]): () => void {
  if (process.platform === 'win32') return () => undefined;
  const shell = spawn('/bin/sh', ['-c', `read -r released || { ${script}; }`, 'plumbline-guard', ...args], {
    detached: true,
    env: { PATH: '/usr/bin:/bin' },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  shell.on('error', () => undefined).unref();
  shell.stdin.on('error', () => undefined);
  return () => shell.stdin.end('\n');
}
