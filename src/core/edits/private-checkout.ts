import { readDenyRules } from '../access/deny-rules';
import { messageOf } from '../errors';
import type { Edit } from '../git/edit';
import { gitRecords } from '../git/git';
import { editBetween } from '../git/objects';
import type { Skipped } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { addWorktrees, removeWorktrees } from '../git/worktrees';
import { oneLine } from '../text/plain';
import { keepEdits } from './authorship';

/** Git could not fill a worktree, as with git-crypt or LFS objects that are not downloaded. */
export class CheckoutFailed extends Error {}

/** A copy of the working tree in which only one agent writes, so that all that changes there is its edit. */
export interface PrivateCheckout {
  folder: string;
  /** What has been written there, and which new files no snapshot can carry over. */
  readEdit(): Promise<{ edit: Edit; dropped: Skipped[] }>;
}

/** One checkout for each name, for as long as `work` takes. */
export async function withCheckouts<T>(
  root: string,
  names: string[],
  work: (checkouts: PrivateCheckout[]) => Promise<T>,
): Promise<T> {
  const { tree: base } = await snapshotWorkingTree(root);
  await removeWorktrees(root);
  try {
    const folders = await addWorktrees(root, base, names).catch((error: unknown) => {
      throw new CheckoutFailed(`git cannot make a worktree here (${oneLine(messageOf(error), 200)})`);
    });
    return await work(folders.map((folder) => ({ folder, readEdit: () => readEdit(root, base, folder) })));
  } finally {
    // What cannot be removed now goes before the next checkout is made.
    await removeWorktrees(root).catch(() => undefined);
  }
}

async function readEdit(root: string, base: string, folder: string): ReturnType<PrivateCheckout['readEdit']> {
  const [{ tree, heldOut }, ignored] = await Promise.all([snapshotWorkingTree(folder), ignoredPaths(folder)]);
  const [all, rules] = await Promise.all([editBetween(root, base, tree), readDenyRules(root)]);
  const denied = all.files.flatMap((file) => {
    const reason = rules.reasonFor(file, 'edit');
    return reason ? { file, reason } : [];
  });
  const edit = { ...all, files: all.files.filter((file) => !rules.reasonFor(file, 'edit')) };
  await keepEdits(root, edit);
  return { edit, dropped: [...heldOut, ...denied, ...ignored.map((file) => ({ file, reason: IGNORED }))] };
}

export const IGNORED = 'ignored by git';

/** A folder that is ignored as a whole is one entry, with a closing slash. */
export async function ignoredPaths(root: string): Promise<string[]> {
  const flags = ['--porcelain', '-z', '--ignored=matching', '--untracked-files=all', '--no-renames'];
  const records = await gitRecords(root, ['status', ...flags]);
  return records.flatMap((record) => (record.startsWith('!! ') ? record.slice(3) : []));
}
