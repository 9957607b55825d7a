import spawn from 'cross-spawn';
import path from 'node:path';
import { installPackage, PROJECT } from './cache';
import { pinnedNode } from './pinned-node';

// knip needs a newer Node than the project does, so it is no dependency, and runs on a Node of its own.
const knip = path.join(installPackage('knip', 'knip@6.56.0'), 'knip/bin/knip.js');
const { status } = spawn.sync(path.join(pinnedNode().bin, 'node'), [knip, ...process.argv.slice(2)], {
  cwd: PROJECT,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
