import { unique } from '../collections';
import { git, gitBytes, gitRecords } from './git';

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

export async function listTree(root: string, tree: string): Promise<Map<string, TreeEntry>> {
  const records = await gitRecords(root, ['ls-tree', '-r', '-z', tree]);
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

export async function diffTrees(root: string, from: string, to: string): Promise<TreeChange[]> {
  if (from === to) return [];
  const records = await gitRecords(root, ['diff-tree', '-r', '-z', '--find-renames', '--raw', from, to]);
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
