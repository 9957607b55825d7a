import { rm } from 'node:fs/promises';
import path from 'node:path';
import { STATE_FOLDER, statePath } from '../store/paths';
import { git } from './git';

const FOLDER = 'worktrees';

/**
 * Checkouts of a snapshot, one for each name. They lie inside the repository, where tools that look upwards for
 * installed packages still find them.
 */
export async function addWorktrees(root: string, snapshot: string, names: string[]): Promise<string[]> {
  const head = await git(root, ['rev-parse', '--verify', '--quiet', 'HEAD'], { tolerate: [1] });
  // Written by hand, because commit-tree needs an identity and may ask for a signing key.
  const who = `Plumbline <plumbline@localhost> ${Math.floor(Date.now() / 1000)} +0000`;
  const input = `tree ${snapshot}\n${head && `parent ${head}\n`}author ${who}\ncommitter ${who}\n\nUncommitted work\n`;
  const commit = await git(root, ['hash-object', '-t', 'commit', '-w', '--stdin'], { input });
  const folders = names.map((name) => statePath(root, FOLDER, name));
  // Git cannot register two at once, but they can be filled side by side.
  for (const folder of folders) await git(root, ['worktree', 'add', '--detach', '--no-checkout', folder, commit]);
  await Promise.all(folders.map((folder) => git(folder, ['reset', '--hard'])));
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
