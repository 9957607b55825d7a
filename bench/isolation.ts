import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { emptyEnvironment } from '../tools/sandbox';

/** Runs product code in this process with an environment built from nothing, and removes its temporary files. */
export async function isolated<T>(work: () => Promise<T>): Promise<T> {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'plumbline-bench-'));
  const original = { ...process.env };
  const become = (environment: NodeJS.ProcessEnv): void => {
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, environment);
  };
  become(emptyEnvironment(folder));
  try {
    return await work();
  } finally {
    become(original);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
