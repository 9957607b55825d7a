import { watch } from 'node:fs';
import path from 'node:path';
import { PROJECT } from './cache';

const QUIET_MS = 100;

/** Builds now and after each change to the source. `.vscode/tasks.json` waits for the two lines that this prints. */
export function rebuildOnChange(build: () => Promise<void>): void {
  let latest = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const rebuild = async (): Promise<void> => {
    console.log('Building');
    const outcome = await build().then(
      () => 'Built',
      (error: unknown) => `Build failed: ${String(error).split('\n')[0]}`,
    );
    console.log(`${outcome}. Watching for changes.`);
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => (latest = latest.then(rebuild)), QUIET_MS);
  };
  for (const folder of ['src', 'webview-ui']) watch(path.join(PROJECT, folder), { recursive: true }, schedule);
  schedule();
}
