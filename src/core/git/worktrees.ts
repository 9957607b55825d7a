import { rm } from 'node:fs/promises';
import path from 'node:path';
import { STATE_FOLDER, statePath } from '../store/paths';
import { git } from './git';
import { writeObjects } from './objects';
import { commitText } from './refs';

const FOLDER = 'worktrees';

/**
 * Checkouts of a snapshot, one for each name. They lie inside the repository, where tools that look upwards for
 * installed packages still find them.
 */
export async function addWorktrees(root: string, snapshot: string, names: string[]): Promise<string[]> {
  const head = await git(root, ['rev-parse', '--verify', '--quiet', 'HEAD'], { tolerate: [1] });
  const [commit] = (await writeObjects(root, 'commit', [commitText(snapshot, head)])) as [string];
  const folders = names.map((name) => statePath(root, FOLDER, name));
  // Git cannot register two at once, but they can be filled side by side.
  for (const folder of folders) await git(root, ['worktree', 'add', '--detach', '--no-checkout', folder, commit]);
  const filled = await Promise.allSettled(
    folders.map((folder) => git(folder, ['reset', '--hard', '--no-recurse-submodules'])),
  );
  for (const result of filled) if (result.status === 'rejected') throw result.reason;
  return folders;
}

/** Also those that a killed process left. `git worktree prune` would forget the user's own absent ones as well. */
export async function removeWorktrees(root: string): Promise<void> {
  await rm(statePath(root, FOLDER), { recursive: true, force: true, maxRetries: 3 });
  const top = await git(root, ['rev-parse', '--show-toplevel']);
  const listed = (await git(root, ['worktree', 'list', '--porcelain']))
    .split('\n')
    .flatMap((line) => /^worktree (.+)$/.exec(line)?.[1] ?? []);
  const own = listed.filter((folder) => path.posix.dirname(folder) === `${top}/${STATE_FOLDER}/${FOLDER}`);
  await Promise.all(
    own.map((folder) => git(root, ['worktree', 'remove', '--force', '--force', folder], { tolerate: [128] })),
  );
}
