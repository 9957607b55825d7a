import { lstat } from 'node:fs/promises';
import path from 'node:path';
import { gitRecords } from '../git/git';
import { editBetween, type Edit } from '../git/merge';
import { listTree } from '../git/objects';
import { isOwnFile } from '../git/skip-rules';
import { keepTree, snapshotWorkingTree } from '../git/snapshot';

/** The working tree as an agent finds it. */
export interface EditStart {
  began: string;
  /** Files, and folders with a closing slash, that were there but are not in the snapshot. */
  uncaptured?: string[];
}

export async function markStart(root: string): Promise<Required<EditStart>> {
  const [{ tree, heldOut }, ignored] = await Promise.all([snapshotWorkingTree(root), ignoredPaths(root)]);
  await keepTree(root, 'checkpoints', tree);
  const held = heldOut.map(({ file }) => file);
  return { began: tree, uncaptured: [...held, ...ignored].filter((file) => !isOwnFile(file)) };
}

/** A folder that is ignored as a whole is one entry, with a closing slash. */
export async function ignoredPaths(root: string): Promise<string[]> {
  const flags = ['--porcelain', '-z', '--ignored=matching', '--untracked-files=all', '--no-renames'];
  const records = await gitRecords(root, ['status', ...flags]);
  return records.flatMap((record) => (record.startsWith('!! ') ? record.slice(3) : []));
}

/** A file that only came into git's view or left it, as when .gitignore changes, was neither created nor deleted. */
export async function changeSince(root: string, { began, uncaptured = [] }: EditStart): Promise<Edit> {
  const { tree } = await snapshotWorkingTree(root);
  const [edit, now] = await Promise.all([editBetween(root, began, tree), listTree(root, tree)]);
  const files: string[] = [];
  for (const file of edit.files) {
    const wasUnseen = uncaptured.some((entry) => (entry.endsWith('/') ? file.startsWith(entry) : file === entry));
    const isUnseen = !now.has(file) && (await isFile(root, file));
    if (!wasUnseen && !isUnseen) files.push(file);
  }
  return { ...edit, files };
}

export function isNamedBy(calls: string[], root: string, file: string): boolean {
  const spaced = (text: string): string => ` ${text.replace(/['"`;<>]|(?<= )\.\//g, ' ')} `;
  return calls.some((call) => [file, path.join(root, file)].some((name) => spaced(call).includes(spaced(name))));
}

export function isFile(root: string, file: string): Promise<boolean> {
  return lstat(path.join(root, file)).then(
    (stats) => !stats.isDirectory(),
    () => false,
  );
}

export async function keepEdit(root: string, { before, after }: Edit): Promise<void> {
  await keepTree(root, 'checkpoints', before, after);
}
