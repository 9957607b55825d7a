import path from 'node:path';
import which from 'which';
import { installOnce, installPackage, isInstalled, runTool } from './cache';

const VERSION = '24.16.0';
const CONDA_FOLDER = 'node-conda';
const CONDA_SPEC = `nodejs=${VERSION}`;
const WINDOWS = process.platform === 'win32';

export interface PinnedNode {
  version: string;
  /** Holds the program. */
  bin: string;
  /** Holds `include`, for building native modules. */
  home: string;
}

/** code-server, knip and the new Qwen need a newer Node than the project does. */
export function pinnedNode(): PinnedNode {
  // A test's own PATH has no micromamba, yet it must get the Node that was installed before it started.
  const hasConda = isInstalled(CONDA_FOLDER, CONDA_SPEC) || which.sync('micromamba', { nothrow: true });
  return hasConda ? fromCondaForge() : fromNpm();
}

function fromCondaForge(): PinnedNode {
  const folder = installOnce(CONDA_FOLDER, CONDA_SPEC, (target) => {
    const places = ['--root-prefix', path.join(target, 'mamba'), '--prefix', path.join(target, 'env')];
    const args = ['create', '--yes', ...places, '--override-channels', '-c', 'conda-forge', CONDA_SPEC];
    runTool('micromamba', args, target, { MAMBA_REGISTER_ENVS: 'false' });
  });
  const home = path.join(folder, 'env');
  return { version: VERSION, home, bin: WINDOWS ? home : path.join(home, 'bin') };
}

/** The second choice, because this package is a third party's copy of Node. */
function fromNpm(): PinnedNode {
  const name = `node-${WINDOWS ? 'win' : process.platform}-${process.arch}`;
  const home = path.join(installPackage('node-npm', `${name}@${VERSION}`), name);
  return { version: VERSION, home, bin: path.join(home, 'bin') };
}
