import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { requirePrograms } from '../../tools/cache';
import { installCodeServer } from '../../tools/code-server';
import { pinnedClaude } from '../../tools/pinned-clis';
import { githubSchemas, pinnedGh } from '../../tools/pinned-github';

export function setup(project) {
  pinnedClaude();
  pinnedGh();
  githubSchemas();
  installCodeServer();
  requirePrograms(['chromium']);
  const folder = realpathSync(mkdtempSync(path.join(os.tmpdir(), 'plumbline-editors-')));
  project.provide('editorsFolder', folder);
  return () => rmSync(folder, { recursive: true, force: true, maxRetries: 10, retryDelay: 300 });
}
