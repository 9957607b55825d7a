import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { glob } from 'tinyglobby';
import { listTree } from '../git/objects';
import { isOwnFile } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { languageOf } from '../project-tests/languages';
import type { Tester } from '../project-tests/tester';
import { relativeTo } from '../store/paths';
import { MODES } from './file-version';
import { CheckoutFailed, ignoredPaths, withCheckouts } from './private-checkout';

/**
 * Why an agent that edits these files could not trust its commands in a private checkout, if there is a reason. Some
 * faults make tests pass on the unedited code, so they are looked for first. For the rest, the tests are tried there.
 */
export async function obstacleToCheckout(
  root: string,
  files: string[],
  commands: string[],
  tester: Tester,
): Promise<string | undefined> {
  if (!commands.length) return undefined;
  if (files.some((file) => languageOf(file) === 'Python'))
    return 'Python may import the package that is installed from your working tree';
  const [ignored, { tree, heldOut }] = await Promise.all([ignoredPaths(root), snapshotWorkingTree(root)]);
  const submodules = [...(await listTree(root, tree))].flatMap(([file, { mode }]) =>
    mode === MODES.submodule ? file : [],
  );
  const missing = [...ignored, ...heldOut.map(({ file }) => file), ...submodules].filter((file) => !isOwnFile(file));
  if (!missing.length) return undefined;

  const installed = missing.find((file) => /.\/node_modules\/$|(^|\/)\.?venv\/$/.test(file));
  if (installed) return `a worktree would lack ${installed}`;
  const link = await workspaceLink(root);
  if (link) return `${link} leads to your working tree, so tests would load the unedited code`;
  const lacking = `a worktree would lack ${missing.slice(0, 3).join(', ')}${missing.length > 3 ? ' and more' : ''}`;
  try {
    const isAlike = await withCheckouts(root, ['trial'], ([trial]) => tester.runsAlikeIn(trial!.folder, files));
    return isAlike ? undefined : lacking;
  } catch (error) {
    if (error instanceof CheckoutFailed) return error.message;
    throw error;
  }
}

/** An installed package that is really a folder of this repository. */
async function workspaceLink(root: string): Promise<string | undefined> {
  const manifests = await glob(['node_modules/*/package.json', 'node_modules/@*/*/package.json'], { cwd: root });
  const realRoot = await realpath(root);
  for (const manifest of manifests) {
    const real = relativeTo(realRoot, await realpath(path.join(root, manifest)));
    if (real && !real.includes('node_modules/')) return path.posix.dirname(manifest);
  }
  return undefined;
}
