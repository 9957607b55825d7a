import { existsSync, mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installBrowser } from '../../tools/browser';
import { installCodeServer } from '../../tools/code-server';
import { pinnedClaude } from '../../tools/pinned-clis';
import { githubSchemas, pinnedGh } from '../../tools/pinned-github';

export function setup(project) {
  pinnedClaude();
  pinnedGh();
  githubSchemas();
  installCodeServer();
  installBrowser();
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'plumbline-editors-')));
  project.provide('editorsFolder', folder);
  // The shared editors are still shutting down, and write their profiles once more as they do.
  return async () => {
    for (let attempt = 0; attempt < 10; attempt++) {
      await rm(folder, { recursive: true, force: true }).catch(() => undefined);
      await sleep(500);
      if (!existsSync(folder)) return;
    }
  };
}
