import type { Stats } from 'node:fs';
import { lstat, readdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { ifMissing } from '../store/files';
import { inTemporaryFolder } from '../store/temporary-folder';
import { git, gitRecords } from './git';
import { ancestorsOf, isRegularFile, listTree, readBlobs, type TreeEntry } from './objects';
import { snapshotWorkingTree, type Snapshot } from './snapshot';
import { keepUnrecorded, lineEndOf, type Replaced } from './unrecorded';

const CONFLICT_CODES = Array.from({ length: 127 }, (_, i) => i + 1);

/** What became of some files between two snapshots. */
export interface Edit {
  before: string;
  after: string;
  files: string[];
}

export interface Merge {
  /** The snapshot of the files that it was worked out for. */
  onto: string;
  /** Null deletes the file. */
  writes: Map<string, TreeEntry | null>;
  /** Text files get conflict markers. For any other, the incoming version goes to `beside`. */
  conflicts: { file: string; beside?: string }[];
}

const isSame = (a?: TreeEntry, b?: TreeEntry): boolean => a?.blob === b?.blob && a?.mode === b?.mode;

const statsOf = (root: string, file: string): Promise<Stats | undefined> =>
  lstat(path.join(root, file)).catch(ifMissing(undefined));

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
export async function mergeEdits(root: string, edits: Edit[], label: string, now?: Snapshot): Promise<Merge> {
  const { tree, heldOut } = now ?? (await snapshotWorkingTree(root));
  const today = await listTree(root, tree);
  const touched = new Set(edits.flatMap(({ files }) => files));
  const unseen = new Set([...heldOut.map(({ file }) => file), ...(await hiddenChanges(root, today, touched))]);
  const writes: Merge['writes'] = new Map();
  const conflicts: Merge['conflicts'] = [];
  // Spares a search of all the writes for each of the thousands of files that a restore may bring back.
  const writtenFolders = new Set<string>();
  const write = (file: string, entry: TreeEntry | null): void => {
    writes.set(file, entry);
    for (const folder of ancestorsOf(file)) writtenFolders.add(folder);
  };
  const current = (file: string): TreeEntry | undefined =>
    writes.has(file) ? (writes.get(file) ?? undefined) : today.get(file);

  const isUnderFile = async (file: string): Promise<boolean> => {
    for (const folder of ancestorsOf(file)) {
      const isFile = writes.has(folder) ? current(folder) : (await statsOf(root, folder))?.isDirectory() === false;
      if (isFile) return true;
    }
    return false;
  };
  // Git clears away whatever is where it writes, and what no snapshot holds could never be brought back.
  const isInTheWay = async (file: string): Promise<boolean> => {
    if (unseen.has(file) || (await isUnderFile(file))) return true;
    if (current(file)) return false;
    if (writtenFolders.has(file) && [...writes].some(([other, entry]) => entry && other.startsWith(`${file}/`)))
      return true;
    return !writes.has(file) && (await filesAt(root, file)).some((other) => writes.get(other) !== null);
  };
  const placeBeside = async (file: string): Promise<string> => {
    const name = `${(await isUnderFile(file)) ? file.replaceAll('/', '-') : file}.${label.replace(/[^\w.-]/g, '_')}`;
    let place = name;
    for (let n = 2; current(place) || (await isInTheWay(place)); n++) place = `${name}-${n}`;
    return place;
  };

  for (const { before, after, files } of edits) {
    const [bases, incoming] = await Promise.all([listTree(root, before), listTree(root, after)]);
    // Deletions go first, since they make room where a file becomes a folder or a folder a file.
    for (const file of files.toSorted((a, b) => Number(incoming.has(a)) - Number(incoming.has(b)))) {
      const [base, ours, theirs] = [bases.get(file), current(file), incoming.get(file)];
      if (isSame(base, theirs) || (isSame(ours, theirs) && !unseen.has(file))) continue;
      const merged = (await isInTheWay(file)) ? undefined : await mergeFile(root, base, ours, theirs, label);
      const beside = !merged && theirs ? await placeBeside(file) : undefined;
      if (merged) write(file, merged.entry ?? null);
      if (beside) write(beside, theirs!);
      if (!merged?.isClean) conflicts.push({ file, beside });
    }
  }
  return { onto: tree, writes, conflicts };
}

/** The file itself, or all that a folder holds. */
async function filesAt(root: string, file: string): Promise<string[]> {
  const stats = await statsOf(root, file);
  if (!stats?.isDirectory()) return stats ? [file] : [];
  const names = await readdir(path.join(root, file));
  return (await Promise.all(names.map((name) => filesAt(root, `${file}/${name}`)))).flat();
}

/** Git does not look at a file marked assume-unchanged or skip-worktree, so a snapshot has its old content. */
async function hiddenChanges(root: string, today: Map<string, TreeEntry>, files: Set<string>): Promise<string[]> {
  const marked = (await gitRecords(root, ['ls-files', '-v', '-z']))
    .filter((record) => /^[a-zS]/.test(record))
    .map((record) => record.slice(2))
    .filter((file) => files.has(file));
  const changed: string[] = [];
  for (const file of marked) {
    const blob = await git(root, ['hash-object', '--', file], { tolerate: [128] });
    if (blob !== today.get(file)?.blob) changed.push(file);
  }
  return changed;
}

/** Undefined when one file cannot hold both sides. */
async function mergeFile(
  root: string,
  base: TreeEntry | undefined,
  ours: TreeEntry | undefined,
  theirs: TreeEntry | undefined,
  label: string,
): Promise<{ entry?: TreeEntry; isClean: boolean } | undefined> {
  if (isSame(ours, base)) return { entry: theirs, isClean: true };
  if (!ours || !theirs || ![ours, theirs].every(isRegularFile)) return undefined;
  const sides = [ours, base, theirs].map((entry) => entry?.blob ?? '');
  const blobs = await readBlobs(root, sides.filter(Boolean));
  if ([...blobs.values()].some((bytes) => bytes.includes(0))) return undefined;
  return inTemporaryFolder(async (folder) => {
    const files = ['ours', 'base', 'theirs'].map((name) => path.join(folder, name));
    await Promise.all(sides.map((blob, i) => writeFile(files[i]!, blobs.get(blob) ?? '')));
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

/** The snapshot that applying a merge leads to. */
export function treeAfter(root: string, { onto, writes }: Merge): Promise<string> {
  return inTemporaryFolder(async (folder) => {
    const index = path.join(folder, 'index');
    const files = new Map<string, TreeEntry | null>([...(await listTree(root, onto)), ...writes]);
    await fillIndex(root, index, files);
    return git(root, ['write-tree'], { index });
  });
}

async function fillIndex(root: string, index: string, files: Merge['writes']): Promise<void> {
  const input = [...files].flatMap(([file, entry]) => (entry ? `${entry.mode} ${entry.blob}\t${file}\0` : [])).join('');
  if (input) await git(root, ['update-index', '--verbose', '--add', '-z', '--index-info'], { index, input });
}

/** Writes through git, so that line ends, filters and modes come out as in any checkout. The index stays as it is. */
export async function applyMerge(root: string, { writes }: Merge): Promise<void> {
  const replaced: Replaced[] = [];
  for (const [file, entry] of writes) {
    const target = path.join(root, file);
    const stats = await statsOf(root, file);
    if (!stats || stats.isDirectory()) continue;
    if (!entry) {
      await rm(target);
      for (const folder of ancestorsOf(file).reverse()) await rmdir(path.join(root, folder)).catch(() => undefined);
    } else if (stats.isFile() && isRegularFile(entry))
      replaced.push({ file, entry, mode: stats.mode, lineEnd: lineEndOf(await readFile(target, 'latin1')) });
  }
  if (![...writes.values()].some(Boolean)) return;
  await inTemporaryFolder(async (folder) => {
    const index = path.join(folder, 'index');
    await fillIndex(root, index, writes);
    await git(root, ['checkout-index', '--force', '--all'], { index });
    for (const old of replaced) await keepUnrecorded(root, old, path.join(folder, 'trial'));
  });
}
