import { lstat, mkdtemp, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { ifMissing } from '../store/files';
import { git, gitRecords } from './git';
import { ancestorsOf, isRegularFile, listTree, readBlobs, type TreeEntry } from './objects';
import { snapshotWorkingTree } from './snapshot';

const CONFLICT_CODES = Array.from({ length: 127 }, (_, i) => i + 1);

/** What became of some files between two snapshots. */
export interface Edit {
  before: string;
  after: string;
  files: string[];
}

export interface Merge {
  /** Null deletes the file. */
  writes: Map<string, TreeEntry | null>;
  /** Text files get conflict markers. For any other, the incoming version goes to `beside`. */
  conflicts: { file: string; beside?: string }[];
}

const isSame = (a?: TreeEntry | null, b?: TreeEntry | null): boolean => a?.blob === b?.blob && a?.mode === b?.mode;

/** A rename shows as a deletion and an addition. */
export async function editBetween(root: string, before: string, after: string): Promise<Edit> {
  const files =
    before === after
      ? []
      : await gitRecords(root, ['diff-tree', '-r', '-z', '--name-only', '--no-renames', before, after]);
  return { before, after, files };
}

export function reversed({ before, after, files }: Edit): Edit {
  return { before: after, after: before, files };
}

/** Works out what making these edits, in turn, would do to today's files. It changes none of them. */
export async function mergeEdits(root: string, edits: Edit[], label: string): Promise<Merge> {
  const { tree, heldOut } = await snapshotWorkingTree(root);
  const today = await listTree(root, tree);
  const merge: Merge = { writes: new Map(), conflicts: [] };
  const current = (file: string): TreeEntry | undefined =>
    merge.writes.has(file) ? (merge.writes.get(file) ?? undefined) : today.get(file);
  const exists = async (file: string): Promise<boolean> =>
    !!(await lstat(path.join(root, file)).catch(ifMissing(undefined)));

  for (const { before, after, files } of edits) {
    const [bases, incoming] = await Promise.all([listTree(root, before), listTree(root, after)]);
    // What no snapshot holds, such as an ignored file, could never be brought back.
    const isInTheWay = async (file: string): Promise<boolean> => {
      if (heldOut.some((held) => held.file === file)) return true;
      if (ancestorsOf(file).some((folder) => current(folder) && !files.includes(folder))) return true;
      return (
        !today.has(file) &&
        !merge.writes.has(file) &&
        !files.some((other) => other.startsWith(`${file}/`)) &&
        exists(file)
      );
    };
    for (const file of files) {
      const [base, ours, theirs] = [bases.get(file), current(file), incoming.get(file)];
      const isBlocked = await isInTheWay(file);
      if (!isBlocked && isSame(ours, theirs)) continue;
      const merged = isBlocked
        ? undefined
        : isSame(ours, base)
          ? { entry: theirs, isClean: true }
          : await mergeText(root, base, ours, theirs, label);
      const beside =
        !merged && theirs
          ? `${file.replaceAll('/', isBlocked && !(await exists(file)) ? '-' : '/')}.${label.replace(/[^\w.-]/g, '_')}`
          : undefined;
      if (merged) merge.writes.set(file, merged.entry ?? null);
      if (beside) merge.writes.set(beside, theirs!);
      if (!merged?.isClean) merge.conflicts.push({ file, beside });
    }
  }
  return merge;
}

async function mergeText(
  root: string,
  base: TreeEntry | undefined,
  ours: TreeEntry | undefined,
  theirs: TreeEntry | undefined,
  label: string,
): Promise<{ entry?: TreeEntry; isClean: boolean } | undefined> {
  if (!ours || !theirs || ![ours, theirs].every(isRegularFile)) return undefined;
  const blobs = await readBlobs(
    root,
    [ours, base, theirs].flatMap((entry) => entry?.blob ?? []),
  );
  if ([...blobs.values()].some((bytes) => bytes.includes(0))) return undefined;
  return inTemporaryFolder(async (folder) => {
    const files = ['ours', 'base', 'theirs'].map((name) => path.join(folder, name));
    await Promise.all([ours, base, theirs].map((entry, i) => writeFile(files[i]!, blobs.get(entry?.blob ?? '') ?? '')));
    await git(root, ['merge-file', '-L', 'working tree', '-L', 'before', '-L', label, ...files], {
      tolerate: CONFLICT_CODES,
    });
    const blob = await git(root, ['hash-object', '-w', '--no-filters', '--', files[0]!]);
    return {
      entry: { blob, mode: ours.mode === base?.mode ? theirs.mode : ours.mode },
      isClean: !hasConflictMarkers(await readFile(files[0]!, 'latin1')),
    };
  });
}

export function hasConflictMarkers(text: string): boolean {
  return /^<{7} working tree\r?$/m.test(text);
}

/** Writes through git, so that line ends, filters and modes come out as in any checkout. The index stays as it is. */
export async function applyMerge(root: string, { writes }: Merge): Promise<void> {
  for (const [file, entry] of writes) {
    if (entry) continue;
    await rm(path.join(root, file), { force: true });
    for (const folder of ancestorsOf(file).reverse()) await rmdir(path.join(root, folder)).catch(() => undefined);
  }
  const entries = [...writes].flatMap(([file, entry]) => (entry ? `${entry.mode} ${entry.blob}\t${file}\0` : []));
  if (!entries.length) return;
  await inTemporaryFolder(async (folder) => {
    const index = path.join(folder, 'index');
    await git(root, ['update-index', '--verbose', '--add', '-z', '--index-info'], { index, input: entries.join('') });
    await git(root, ['checkout-index', '--force', '--all'], { index });
  });
}

async function inTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(path.join(os.tmpdir(), 'plumbline-'));
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}
