import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Checkpoint } from '../checkpoints/checkpoint';
import { unique } from '../collections';
import { permissionsIn, type DiskSnapshot } from '../git/disk-snapshot';
import { git, gitRecords } from '../git/git';
import { ancestorsOf, editBetween, isRegularFile, listTree, readBlobs, type TreeEntry } from '../git/objects';
import { isOwnFile, SKIP_REASONS, type Skipped } from '../git/skip-rules';
import { writeText } from '../store/files';
import { inTemporaryFolder } from '../store/temporary-folder';
import { changesOf, MODES, versionsOf, type FileChange, type FileVersion } from './file-version';
import { mergeChanges } from './merge';

type Disk = DiskSnapshot['disk'];

const IGNORED_THEN = 'ignored when the checkpoint was taken';
const HIDDEN = 'git is told to overlook your edits to it';
const IN_THE_WAY = 'restoring it would destroy something that the checkpoint does not hold';

export interface ChangedFile {
  file: string;
  /** What has become of it since the checkpoint. */
  change: 'added' | 'modified' | 'deleted';
}

export interface Difference {
  /** What a restore takes back. */
  changes: ChangedFile[];
  /** What it leaves as it is, since the checkpoint or today's snapshot does not hold it. */
  kept: Skipped[];
  writes: FileChange[];
}

/** How today's files differ from a checkpoint's: all of them, or those at or below some paths. */
export async function differenceFrom(
  root: string,
  { snapshot }: Checkpoint,
  now: DiskSnapshot,
  paths?: string[],
): Promise<Difference> {
  const isWanted = (file: string): boolean =>
    !isOwnFile(file) && (!paths || paths.some((each) => !each || `${file}/`.startsWith(`${each}/`)));
  const [edit, then, today] = await Promise.all([
    editBetween(root, now.tree, snapshot.tree),
    listTree(root, snapshot.tree),
    listTree(root, now.tree),
  ]);
  const sides =
    snapshot.disk && (await Promise.all([sideOf(root, today, now.disk), sideOf(root, then, snapshot.disk)]));
  const differing = unique([...edit.files, ...(sides ? differingOnDisk(...sides) : [])])
    .filter(isWanted)
    .sort();
  const unheld = new Map(
    [...snapshot.held_out, ...now.heldOut].map(({ file, reason }) => [file.replace(/\/$/, ''), reason]),
  );
  const added = differing.filter((file) => !then.has(file));
  for (const file of await ignoredIn(root, then, added)) unheld.set(file, IGNORED_THEN);
  for (const file of await hiddenEdits(root, differing, sides?.[0].converted)) unheld.set(file, HIDDEN);
  const isRepository = (folder: string): boolean =>
    [then, today].some((tree) => tree.get(folder)?.mode === MODES.submodule) ||
    existsSync(path.join(root, folder, '.git'));
  for (const folder of new Set(differing.flatMap((file) => [...ancestorsOf(file), file])))
    if (isRepository(folder)) unheld.set(folder, SKIP_REASONS.nested);
  const files = differing.filter((file) => ![...ancestorsOf(file), file].some((each) => unheld.has(each)));

  // A checkpoint that holds only git's form of the files is merged in, so that what a filter strips stays.
  const wanted = sides ? await exactChanges(root, sides, files) : await changesOf(root, { ...edit, files });
  const merge = await mergeChanges(root, [wanted], 'checkpoint');
  for (const { file } of merge.conflicts) unheld.set(file, IN_THE_WAY);
  const besides = new Set(merge.conflicts.map(({ beside }) => beside));
  const writes = merge.writes.filter(({ file }) => !unheld.has(file) && !besides.has(file));
  const written = new Set(writes.map(({ file }) => file));
  const concerns = (file: string): boolean => isWanted(file) || !!paths?.some((each) => each.startsWith(`${file}/`));
  return {
    changes: files
      .filter((file) => written.has(file))
      .map((file) => ({ file, change: !then.has(file) ? 'added' : today.has(file) ? 'modified' : 'deleted' })),
    kept: [...unheld].flatMap(([file, reason]) => (concerns(file) ? { file, reason } : [])),
    writes,
  };
}

/** Those under `--assume-unchanged` or `--skip-worktree` whose bytes on disk are not what git has. */
async function hiddenEdits(root: string, files: string[], converted?: Map<string, TreeEntry>): Promise<string[]> {
  const differing = new Set(files.filter((file) => converted?.has(file)));
  const records = differing.size ? await gitRecords(root, ['ls-files', '-v', '-z']) : [];
  return records.flatMap((record) =>
    /^[a-zS] /.test(record) && differing.has(record.slice(2)) ? record.slice(2) : [],
  );
}

interface Side {
  entries: Map<string, TreeEntry>;
  /** The entries that stand in for those, with the bytes on disk. */
  converted: Map<string, TreeEntry>;
  disk: Disk;
}

async function sideOf(root: string, entries: Map<string, TreeEntry>, disk: Disk): Promise<Side> {
  return { entries, disk, converted: disk.tree ? await listTree(root, disk.tree) : new Map() };
}

/** Those that are the same to git, but not in their bytes or permissions. */
function differingOnDisk(today: Side, then: Side): string[] {
  return [...then.entries].flatMap(([file, entry]) => {
    if (!isRegularFile(entry) || !today.entries.has(file)) return [];
    const isSame =
      today.converted.get(file)?.blob === then.converted.get(file)?.blob &&
      permissionsIn(today.disk, file) === permissionsIn(then.disk, file);
    return isSame ? [] : file;
  });
}

async function exactChanges(root: string, sides: [today: Side, then: Side], files: string[]): Promise<FileChange[]> {
  const [today, then] = await Promise.all(sides.map((side) => versionsIn(root, side, files)));
  return files.map((file) => ({ file, before: today!.get(file), after: then!.get(file) }));
}

async function versionsIn(
  root: string,
  { entries, converted, disk }: Side,
  files: string[],
): Promise<Map<string, FileVersion>> {
  const asCommitted = new Set(disk.as_committed);
  const present = files.flatMap((file) =>
    entries.has(file) ? [[file, converted.get(file) ?? entries.get(file)!] as const] : [],
  );
  const versions = new Map([
    ...(await versionsOf(root, new Map(present.filter(([file]) => !asCommitted.has(file))), 'stored')),
    ...(await versionsOf(root, new Map(present.filter(([file]) => asCommitted.has(file))), 'checked-out')),
  ]);
  for (const [file, version] of versions)
    if (version.mode !== MODES.link) version.permissions = permissionsIn(disk, file);
  return versions;
}

/** A file that the checkpoint's own rules ignore is missing from it whether or not it was there, so it is not new. */
async function ignoredIn(root: string, tree: Map<string, TreeEntry>, files: string[]): Promise<string[]> {
  const folders = new Set(['', ...files.flatMap(ancestorsOf)]);
  const rules = [...folders].flatMap((folder) => {
    const file = path.posix.join(folder, '.gitignore');
    const entry = tree.get(file);
    return entry && isRegularFile(entry) ? { file, blob: entry.blob } : [];
  });
  if (!files.length || !rules.length) return [];
  const texts = await readBlobs(
    root,
    rules.map(({ blob }) => blob),
  );
  return inTemporaryFolder(async (folder) => {
    await git(folder, ['init']);
    for (const { file, blob } of rules) await writeText(path.join(folder, file), texts.get(blob)?.toString() ?? '');
    // Without ./, a name that starts with a colon would be read as a pattern.
    const input = files.map((file) => `./${file}\0`).join('');
    const ignored = await gitRecords(folder, ['check-ignore', '--no-index', '-z', '--stdin'], { input, tolerate: [1] });
    return ignored.map((file) => file.slice(2));
  });
}
