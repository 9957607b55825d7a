import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';
import { emptyEnvironment } from '../../tools/sandbox';
import { cleanUpFile } from './after-file';

// Product code that a test calls in its own process must not see the developer's HOME, keys or git settings either.
const folder = mkdtempSync(path.join(os.tmpdir(), 'plumbline-test-'));
/** Only for npm, which needs the developer's registry, certificates and cache. */
export const outerEnvironment = { ...process.env };
const isolated = emptyEnvironment(folder);
for (const name of Object.keys(process.env)) if (!/^(VITEST|NODE_ENV)/.test(name)) delete process.env[name];
Object.assign(process.env, isolated);

afterAll(async () => {
  await cleanUpFile();
  for (const name of Object.keys(isolated)) delete process.env[name];
  Object.assign(process.env, outerEnvironment);
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
