import type { Stats } from 'node:fs';
import { lstat, readdir } from 'node:fs/promises';
import path from 'node:path';
import { cached } from '../collections';
import type { Edit } from '../git/edit';
import { ancestorsOf } from '../git/objects';
import { isSecret, MAX_SOURCE_BYTES } from '../git/skip-rules';
import { ifMissing } from '../store/files';
import { changesOf, hasSameBytes, MODES, readVersion, type FileChange, type FileVersion } from './file-version';
import { mergeText } from './merge-text';

export interface Merge {
  /** From what is on disk to what would be. */
  writes: FileChange[];
  /** Text files get conflict markers. For any other, the incoming version goes to `beside`. */
  conflicts: { file: string; beside?: string }[];
}

/** Works out what making these edits, in turn, would do to today's files. It changes none of them. */
export async function mergeEdits(root: string, edits: Edit[], label: string): Promise<Merge> {
  const changes: FileChange[][] = [];
  for (const edit of edits) changes.push(await changesOf(root, edit));
  return mergeChanges(root, changes, label);
}

export async function mergeChanges(root: string, edits: FileChange[][], label: string): Promise<Merge> {
  const tree = new PlannedTree(root);
  const conflicts: Merge['conflicts'] = [];
  const last = new Map(edits.flat().map((change) => [change.file, change]));
  for (const changes of edits) {
    // Deletions go first, since they make room where a file becomes a folder or a folder a file.
    for (const change of changes.toSorted((a, b) => Number(!!a.after) - Number(!!b.after))) {
      const { file, before, after } = change;
      const final = last.get(file)!;
      const today = await tree.versionOf(file);
      // An earlier try that was cut off may have brought this file all the way.
      if (isSame(before, after) || (final !== change && hasSameBytes(today, final.after))) continue;
      if (!today && !after) continue;
      const merged = !today && (await tree.isBlocked(file)) ? undefined : await mergeFile(root, change, today, label);
      const beside = !merged && after ? await tree.placeBeside(file, label) : undefined;
      if (merged) tree.write(file, merged.version);
      if (beside) tree.write(beside, after);
      if (!merged?.isClean) conflicts.push({ file, beside });
    }
  }
  return { writes: tree.changes(), conflicts };
}

function isSame(a?: FileVersion, b?: FileVersion): boolean {
  return hasSameBytes(a, b) && a?.mode === b?.mode && a?.permissions === b?.permissions;
}

/** Undefined when one file cannot hold both sides. */
async function mergeFile(
  root: string,
  { file, before, after }: FileChange,
  today: FileVersion | undefined,
  label: string,
): Promise<{ version?: FileVersion; isClean: boolean } | undefined> {
  if (!today || !after) return hasSameBytes(today, before) ? { version: after, isClean: true } : undefined;
  if (!before) return hasSameBytes(today, after) ? { version: today, isClean: true } : undefined;
  const isText = ![today, before, after].some(({ mode }) => mode === MODES.link);
  if (!isText && !hasSameBytes(today, before) && !hasSameBytes(today, after)) return undefined;
  const merged = await mergeText(root, today.bytes, before.bytes, after.bytes, label);
  // No checkpoint holds a secret or a large file, so markers there could not be taken back.
  if (!merged || (!merged.isClean && (isSecret(file) || today.bytes.length > MAX_SOURCE_BYTES))) return undefined;
  const mode = before.mode === after.mode ? today.mode : after.mode;
  const permissions = mode === MODES.link ? undefined : (after.permissions ?? permissionsFor(mode, today));
  return { version: { bytes: merged.bytes, mode, permissions }, isClean: merged.isClean };
}

/** A private file stays private. Whoever may read an executable may run it. */
function permissionsFor(mode: string, { permissions, mode: modeToday }: FileVersion): number | undefined {
  if (permissions === undefined || mode === modeToday) return permissions;
  return (permissions & 0o666) | (mode === MODES.executable ? (permissions & 0o444) >> 2 : 0);
}

/** The working tree with some writes laid over it. */
class PlannedTree {
  private readonly found = new Map<string, FileVersion | undefined>();
  private readonly writes = new Map<string, FileVersion | undefined>();
  private readonly stats = new Map<string, Promise<Stats | undefined>>();
  // Spares a search of all the writes for each of the thousands of files that a restore may bring back.
  private readonly writtenFolders = new Set<string>();

  constructor(private readonly root: string) {}

  async versionOf(file: string): Promise<FileVersion | undefined> {
    if (this.writes.has(file)) return this.writes.get(file);
    // What a link leads to is no part of the tree.
    for (const folder of ancestorsOf(file)) if (!(await this.statsOf(folder))?.isDirectory()) return undefined;
    return cached(this.found, file, () => readVersion(this.root, file));
  }

  write(file: string, version: FileVersion | undefined): void {
    this.writes.set(file, version);
    for (const folder of ancestorsOf(file)) this.writtenFolders.add(folder);
  }

  changes(): FileChange[] {
    const all = [...this.writes].map(([file, after]) => ({ file, before: this.found.get(file), after }));
    return all.filter(({ before, after }) => !isSame(before, after));
  }

  /** For a path with no file: whether a folder with files is there, or a file where its folder would be. */
  async isBlocked(file: string): Promise<boolean> {
    if (await this.isUnderFile(file)) return true;
    if (this.writtenFolders.has(file) && [...this.writes].some(([other, kept]) => kept && other.startsWith(`${file}/`)))
      return true;
    if (ancestorsOf(file).some((folder) => this.isDeleted(folder))) return false;
    return (await this.filesAt(file)).some((other) => !this.isDeleted(other));
  }

  async placeBeside(file: string, label: string): Promise<string> {
    const name = `${(await this.isUnderFile(file)) ? file.replaceAll('/', '-') : file}.${label.replace(/[^\w.-]/g, '_')}`;
    let place = name;
    for (let n = 2; (await this.versionOf(place)) || (await this.isBlocked(place)); n++) place = `${name}-${n}`;
    return place;
  }

  private isDeleted(file: string): boolean {
    return this.writes.has(file) && !this.writes.get(file);
  }

  private async isUnderFile(file: string): Promise<boolean> {
    for (const folder of ancestorsOf(file)) {
      if (this.isDeleted(folder)) return false;
      if (this.writes.has(folder) || (await this.statsOf(folder))?.isDirectory() === false) return true;
    }
    return false;
  }

  /** The file itself, or all that a folder holds. */
  private async filesAt(file: string): Promise<string[]> {
    const stats = await this.statsOf(file);
    if (!stats?.isDirectory()) return stats ? [file] : [];
    const names = await readdir(path.join(this.root, file));
    return (await Promise.all(names.map((name) => this.filesAt(`${file}/${name}`)))).flat();
  }

  private statsOf(file: string): Promise<Stats | undefined> {
    return cached(this.stats, file, () => lstat(path.join(this.root, file)).catch(ifMissing(undefined)));
  }
}
