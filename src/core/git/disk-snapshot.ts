import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { lstat, readFile } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import * as z from 'zod';
import { chunk, groupBy } from '../collections';
import { gitRecords } from './git';
import { touchedSince } from './index-entries';
import { blobSizes, diffTrees, isRegularFile, listTree, writeObjects, writeTree, type TreeEntry } from './objects';
import { isOwnFile, isSecret, MAX_SOURCE_BYTES } from './skip-rules';
import { withSnapshot, type Snapshot } from './snapshot';

/** File times can be this coarse. */
const CLOCK_SLACK_MS = 2000;
/** Of more files than this, git is first asked which of them can differ at all. */
const FILES_PER_READ = 500;

/** What git does not record of the files in a snapshot. */
export const diskSchema = z.object({
  at: z.string(),
  /** The bytes of each file that filters or line-end settings changed on its way into the snapshot. */
  tree: z
    .string()
    .regex(/^[0-9a-f]{40,64}$/)
    .optional(),
  /** The permissions of every file but those in `modes`. */
  usual_mode: z.number(),
  modes: z.record(z.string(), z.number()),
  /** Secrets and large files, which are held only as git has them. */
  as_committed: z.array(z.string()),
});

type Disk = z.infer<typeof diskSchema>;

export interface DiskSnapshot extends Snapshot {
  disk: Disk;
}

interface Seen extends TreeEntry {
  file: string;
  stats: Stats;
}

/** A snapshot with the bytes and permissions on disk. Given an earlier one, it looks only at files touched since. */
export function snapshotDisk(
  root: string,
  earlier?: Promise<{ tree: string; disk?: Disk } | undefined>,
): Promise<DiskSnapshot> {
  const at = new Date().toISOString();
  return withSnapshot(root, async (snapshot, index) => {
    const base = await earlier;
    const known = base?.disk && base.disk.at <= at ? { tree: base.tree, disk: base.disk } : undefined;
    const touched = known && (await touchedAfter(root, known, snapshot.tree, index));
    const carried = touched && known.disk;
    const entries = touched ?? (await listTree(root, snapshot.tree));
    const heldOut = new Set(snapshot.heldOut.map(({ file }) => file));
    const isCarried = (file: string): boolean => !entries.has(file);

    const seen = await lookAt(
      root,
      [...entries].filter(([file]) => !isOwnFile(file) && !heldOut.has(file)),
    );
    const isExact = ({ file, stats }: Seen): boolean => !isSecret(file) && stats.size <= MAX_SOURCE_BYTES;
    const before = carried?.tree ? [...(await listTree(root, carried.tree))] : [];
    const converted = await storeConverted(root, seen.filter(isExact));
    const overlay = new Map([...before.filter(([file]) => isCarried(file)), ...converted]);
    const usual = carried?.usual_mode ?? commonest(seen.map(permissionsOf));
    const disk: Disk = {
      at,
      tree: overlay.size ? await writeTree(root, overlay) : undefined,
      usual_mode: usual,
      modes: Object.fromEntries([
        ...Object.entries(carried?.modes ?? {}).filter(([file]) => isCarried(file)),
        ...seen.filter((one) => permissionsOf(one) !== usual).map((one) => [one.file, permissionsOf(one)] as const),
      ]),
      as_committed: [
        ...(carried?.as_committed.filter(isCarried) ?? []),
        ...seen.filter((one) => !isExact(one)).map(({ file }) => file),
      ],
    };
    return { ...snapshot, disk };
  });
}

export function permissionsIn({ modes, usual_mode }: Disk, file: string): number {
  return Object.hasOwn(modes, file) ? modes[file]! : usual_mode;
}

const permissionsOf = ({ stats }: Seen): number => stats.mode & 0o777;

function commonest(modes: number[]): number {
  return [...groupBy(modes, Number)].sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? 0o644;
}

/** A file that is gone has no entry. Undefined when every file must be looked at. */
async function touchedAfter(
  root: string,
  earlier: { tree: string; disk: Disk },
  tree: string,
  index: string,
): Promise<Map<string, TreeEntry | undefined> | undefined> {
  // Moving a folder changes the time of none of its files.
  const [bytes, changes] = await Promise.all([
    readFile(index),
    diffTrees(root, earlier.tree, tree, { findRenames: false }),
  ]);
  const touched = touchedSince(bytes, tree.length / 2, new Date(Date.parse(earlier.disk.at) - CLOCK_SLACK_MS));
  return touched && new Map([...touched, ...changes.map(({ file, after }) => [file, after] as const)]);
}

async function lookAt(root: string, entries: [string, TreeEntry | undefined][]): Promise<Seen[]> {
  const seen = await pLimit(64).map(entries, async ([file, entry]) => {
    const stats = entry && isRegularFile(entry) && (await lstat(path.join(root, file)).catch(() => undefined));
    return stats && stats.isFile() ? [{ ...entry, file, stats }] : [];
  });
  return seen.flat();
}

/** Stores the bytes of those that are not the same as their blob. */
async function storeConverted(root: string, seen: Seen[]): Promise<[string, TreeEntry][]> {
  const stored: [string, TreeEntry][] = [];
  for (const some of chunk(seen.length > FILES_PER_READ ? await mayDiffer(root, seen) : seen, FILES_PER_READ)) {
    const read = await pLimit(16).map(some, async (one) => {
      const bytes = await readFile(path.join(root, one.file)).catch(() => undefined);
      return bytes && !isBlobOf(one.blob, bytes) ? [{ ...one, bytes }] : [];
    });
    const differing = read.flat();
    const blobs = await writeObjects(
      root,
      'blob',
      differing.map(({ bytes }) => bytes),
    );
    for (const [i, { file, mode }] of differing.entries()) stored.push([file, { mode, blob: blobs[i]! }]);
  }
  return stored;
}

/** Only a filter can change a file and leave its size. */
async function mayDiffer(root: string, seen: Seen[]): Promise<Seen[]> {
  const input = seen.map(({ file }) => `${file}\0`).join('');
  const [sizes, attributes] = await Promise.all([
    blobSizes(
      root,
      seen.map(({ blob }) => blob),
    ),
    gitRecords(root, ['check-attr', '-z', '--stdin', 'filter'], { input }),
  ]);
  return seen.filter(({ blob, stats }, i) => sizes.get(blob) !== stats.size || attributes[i * 3 + 2] !== 'unspecified');
}

function isBlobOf(blob: string, bytes: Buffer): boolean {
  const hash = createHash(blob.length === 40 ? 'sha1' : 'sha256');
  return hash.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === blob;
}
