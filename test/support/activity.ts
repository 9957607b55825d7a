// Runs inside the extension host.
import { createHook } from 'node:async_hooks';
import childProcess, { ChildProcess } from 'node:child_process';

export interface Activity {
  /** The programs that it started. */
  processes: string[];
  /** How often it set a timer, began to read or write, made a promise, or was called back by one of those. */
  stirs: number;
}

/** From now on, records all that the code under `folder` sets going. */
export function watchActivity(folder: string): Activity {
  const activity: Activity = { processes: [], stirs: 0 };
  Error.stackTraceLimit = 50;
  const isCaller = () => new Error().stack.includes(folder);

  const record = (owner, name: string) => {
    const original = owner[name];
    owner[name] = function (...args) {
      if (isCaller()) activity.processes.push(args[0].args?.join(' ') ?? args[0]);
      return original.apply(this, args);
    };
  };
  record(ChildProcess.prototype, 'spawn');
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) record(childProcess, name);

  const own = new Set<number>();
  createHook({
    init: (id) => void (isCaller() && own.add(id) && activity.stirs++),
    before: (id) => void (own.has(id) && activity.stirs++),
  }).enable();
  return activity;
}
