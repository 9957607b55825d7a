import path from 'node:path';
import { installPackage } from './cache';
import { installFromCondaForge } from './conda-forge';

const VERSION = '24.16.0';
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
  const home = installFromCondaForge('node-conda', `nodejs=${VERSION}`);
  return home ? { version: VERSION, home, bin: WINDOWS ? home : path.join(home, 'bin') } : fromNpm();
}

/** The second choice, because this package is a third party's copy of Node. */
function fromNpm(): PinnedNode {
  const name = `node-${WINDOWS ? 'win' : process.platform}-${process.arch}`;
  const home = path.join(installPackage('node-npm', `${name}@${VERSION}`), name);
  return { version: VERSION, home, bin: path.join(home, 'bin') };
}
