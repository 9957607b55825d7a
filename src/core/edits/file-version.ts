import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import path from 'node:path';
import type { Edit } from '../git/edit';
import { git } from '../git/git';
import { listTree, readBlobs, withIndexOf, writeObjects, writeTree, type TreeEntry } from '../git/objects';
import { ifMissing } from '../store/files';

export const MODES = { plain: '100644', executable: '100755', link: '120000', submodule: '160000' };

/** A file as it is, or would be, on disk. */
export interface FileVersion {
  /** For a link, its target. */
  bytes: Buffer;
  /** As git writes it. */
  mode: string;
  permissions?: number;
}

/** One file before and after. A side is missing where there is no file. */
export interface FileChange {
  file: string;
  before?: FileVersion;
  after?: FileVersion;
}

export function hasSameBytes(a?: FileVersion, b?: FileVersion): boolean {
  return a && b ? a.bytes.equals(b.bytes) : a === b;
}

/** Undefined for a folder too. Synchronous, so that a write can follow with no pause. */
export function readVersion(root: string, file: string): FileVersion | undefined {
  const target = path.join(root, file);
  try {
    const stats = lstatSync(target);
    if (stats.isSymbolicLink()) return { bytes: readlinkSync(target, 'buffer'), mode: MODES.link };
    if (!stats.isFile()) return undefined;
    const mode = stats.mode & 0o100 ? MODES.executable : MODES.plain;
    return { bytes: readFileSync(target), mode, permissions: stats.mode & 0o777 };
  } catch (error) {
    return ifMissing(undefined)(error);
  }
}

/** Blobs as they are stored, or as a checkout would write them: through filters, with the configured line ends. */
export async function versionsOf(
  root: string,
  given: Map<string, TreeEntry>,
  form: 'stored' | 'checked-out',
): Promise<Map<string, FileVersion>> {
  const entries = [...given].filter(([, { mode }]) => mode !== MODES.submodule);
  if (!entries.length) return new Map();
  if (form === 'stored') {
    const blobs = await readBlobs(
      root,
      entries.map(([, { blob }]) => blob),
    );
    return new Map(
      entries.map(([file, { blob, mode }]) => {
        if (!blobs.has(blob)) throw new Error(`Git no longer has the saved version of ${file}.`);
        return [file, { bytes: blobs.get(blob)!, mode }];
      }),
    );
  }
  return withIndexOf(root, new Map(entries), async (index, folder) => {
    await git(root, ['checkout-index', '--all', `--prefix=${folder.replaceAll(path.sep, '/')}/`], { index });
    return new Map(entries.map(([file, { mode }]) => [file, { bytes: readVersion(folder, file)!.bytes, mode }]));
  });
}

export async function entriesOf(root: string, tree: string, files: string[]): Promise<Map<string, TreeEntry>> {
  const wanted = new Set(files);
  return new Map([...(await listTree(root, tree, files))].filter(([file]) => wanted.has(file)));
}

export async function changesOf(root: string, { before, after, files, isExact }: Edit): Promise<FileChange[]> {
  const read = async (tree: string): Promise<Map<string, FileVersion>> =>
    versionsOf(root, await entriesOf(root, tree, files), isExact ? 'stored' : 'checked-out');
  const [earlier, later] = await Promise.all([read(before), read(after)]);
  return files.map((file) => ({ file, before: earlier.get(file), after: later.get(file) }));
}

/** The opposite of `changesOf`. */
export async function storeChanges(root: string, changes: FileChange[]): Promise<Edit> {
  const store = async (side: 'before' | 'after'): Promise<string> => {
    const present = changes.flatMap((change) => (change[side] ? { file: change.file, ...change[side] } : []));
    const blobs = await writeObjects(
      root,
      'blob',
      present.map(({ bytes }) => bytes),
    );
    return writeTree(root, new Map(present.map(({ file, mode }, i) => [file, { mode, blob: blobs[i]! }])));
  };
  const [before, after] = await Promise.all([store('before'), store('after')]);
  return { before, after, files: changes.map(({ file }) => file), isExact: true };
}
