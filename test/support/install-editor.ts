import { requirePrograms } from '../../tools/cache';
import { installCodeServer } from '../../tools/code-server';
import { pinnedClaude } from '../../tools/pinned-clis';

export function setup() {
  pinnedClaude();
  installCodeServer();
  requirePrograms(['chromium']);
}
