import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { unique } from '../collections';
import { inTemporaryFolder } from '../store/temporary-folder';
import type { Edit } from './edit';
import { git, gitBytes, gitRecords } from './git';

/** A command line has a limit, of 32,000 characters on Windows. */
export const MAX_NAMED_PATHS = 100;

export interface TreeEntry {
  mode: string;
  blob: string;
}

export function isRegularFile({ mode }: TreeEntry): boolean {
  return mode.startsWith('100');
}

/** The folders that hold a file, the outermost first. */
export function ancestorsOf(file: string): string[] {
  const parts = file.split('/').slice(0, -1);
  return parts.map((_, i) => parts.slice(0, i + 1).join('/'));
}

/** With `wanted`, other files may be left out. */
export async function listTree(root: string, tree: string, wanted?: string[]): Promise<Map<string, TreeEntry>> {
  if (wanted?.length === 0) return new Map();
  const paths = wanted && wanted.length <= MAX_NAMED_PATHS ? wanted.map((file) => `:(literal)${file}`) : [];
  const records = await gitRecords(root, ['ls-tree', '-r', '-z', tree, '--', ...paths]);
  return new Map(
    records.map((record) => {
      const tab = record.indexOf('\t');
      const [mode, , blob] = record.slice(0, tab).split(' ');
      return [record.slice(tab + 1), { mode: mode!, blob: blob! }];
    }),
  );
}

export interface TreeChange {
  file: string;
  /** The earlier path of a renamed file. */
  renamedFrom?: string;
  before?: TreeEntry;
  after?: TreeEntry;
}

export async function diffTrees(
  root: string,
  from: string,
  to: string,
  { findRenames = true } = {},
): Promise<TreeChange[]> {
  if (from === to) return [];
  const records = await gitRecords(root, [
    'diff-tree',
    '-r',
    '-z',
    findRenames ? '--find-renames' : '--no-renames',
    '--raw',
    from,
    to,
  ]);
  const entry = (mode: string, blob: string): TreeEntry | undefined => (mode === '000000' ? undefined : { mode, blob });
  const changes: TreeChange[] = [];
  for (let at = 0; at < records.length;) {
    const [oldMode, newMode, oldBlob, newBlob, status] = records[at++]!.slice(1).split(' ');
    const renamedFrom = status!.startsWith('R') ? records[at++] : undefined;
    changes.push({
      file: records[at++]!,
      renamedFrom,
      before: entry(oldMode!, oldBlob!),
      after: entry(newMode!, newBlob!),
    });
  }
  return changes;
}

/** Blobs that git no longer has are left out. */
export async function blobSizes(root: string, blobs: string[]): Promise<Map<string, number>> {
  if (!blobs.length) return new Map();
  const output = await git(root, ['cat-file', '--batch-check'], { input: `${unique(blobs).join('\n')}\n` });
  const rows = output.split('\n').map((line) => line.split(' '));
  return new Map(rows.flatMap(([blob, type, size]) => (type === 'blob' ? [[blob!, Number(size)] as const] : [])));
}

export async function readBlobs(root: string, blobs: string[]): Promise<Map<string, Buffer>> {
  const contents = new Map<string, Buffer>();
  if (!blobs.length) return contents;
  const output = await gitBytes(root, ['cat-file', '--batch'], { input: `${unique(blobs).join('\n')}\n` });
  for (let at = 0; at < output.length;) {
    const headerEnd = output.indexOf('\n', at);
    const [blob, , size] = output.toString('latin1', at, headerEnd).split(' ');
    at = headerEnd + 1;
    if (size === undefined) continue;
    contents.set(blob!, output.subarray(at, at + Number(size)));
    at += Number(size) + 1;
  }
  return contents;
}

/** Stores each content as it is, past every filter, and returns the ids. */
export async function writeObjects(
  root: string,
  type: 'blob' | 'commit',
  contents: (string | Buffer)[],
): Promise<string[]> {
  if (!contents.length) return [];
  return inTemporaryFolder(async (folder) => {
    const files = contents.map((_, i) => path.join(folder, String(i)));
    for (const [i, file] of files.entries()) await writeFile(file, contents[i]!);
    const args = ['hash-object', '-t', type, '-w', '--no-filters', '--stdin-paths'];
    return (await git(root, args, { input: `${files.join('\n')}\n` })).split('\n');
  });
}

/** Runs `work` with a private index that holds just these files, and an empty folder beside it. */
export function withIndexOf<T>(
  root: string,
  entries: Map<string, TreeEntry>,
  work: (index: string, folder: string) => Promise<T>,
): Promise<T> {
  return inTemporaryFolder(async (folder) => {
    const index = path.join(folder, 'index');
    const input = [...entries].map(([file, { mode, blob }]) => `${mode} ${blob}\t${file}\0`).join('');
    if (input) await git(root, ['update-index', '--add', '-z', '--index-info'], { index, input });
    return work(index, path.join(folder, 'files'));
  });
}

export function writeTree(root: string, entries: Map<string, TreeEntry>): Promise<string> {
  return withIndexOf(root, entries, (index) => git(root, ['write-tree'], { index }));
}

/** A rename shows as a deletion and an addition. */
export async function editBetween(root: string, before: string, after: string): Promise<Edit> {
  const files =
    before === after
      ? []
      : await gitRecords(root, ['diff-tree', '-r', '-z', '--name-only', '--no-renames', before, after]);
  return { before, after, files };
}
