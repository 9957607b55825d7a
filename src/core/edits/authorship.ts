import { lstat, realpath } from 'node:fs/promises';
import path from 'node:path';
import type { FileWrite } from '../agents/agent';
import { groupBy } from '../collections';
import type { Edit } from '../git/edit';
import { editBetween } from '../git/objects';
import { keepTree } from '../git/refs';
import { isOwnFile, isSecret, MAX_SOURCE_BYTES } from '../git/skip-rules';
import { snapshotWorkingTree } from '../git/snapshot';
import { relativeTo } from '../store/paths';
import { readLog, type EditStart } from './edit-start';
import {
  entriesOf,
  MODES,
  readVersion,
  storeChanges,
  versionsOf,
  type FileChange,
  type FileVersion,
} from './file-version';
import { bytesOf, sumOfWrites, textOf } from './written-text';

/** What changed in the working tree while an agent was at work there, by who can be shown to have written it. */
export interface Authorship {
  /** What the agent wrote, and nothing of anyone else's. Only this is ever taken back. */
  edit: Edit;
  /** The other files that changed. */
  others: Edit;
  /** Files that the agent wrote, or may have, of which its part cannot be shown. */
  unproven: string[];
  /** It ran a command, so it may also have written any of the others. */
  ranCommand: boolean;
}

export async function readAuthorship(root: string, start: EditStart): Promise<Authorship> {
  const [entries, { tree }] = await Promise.all([readLog(root, start), snapshotWorkingTree(root)]);
  const written = await byFile(
    root,
    entries.filter((entry) => typeof entry === 'object'),
  );
  const atStart = await versionsAtStart(root, start, [...written.keys()]);
  const changes: FileChange[] = [];
  const unproven: string[] = [];
  for (const [file, writes] of written) {
    const [then, today] = [atStart.get(file), readVersion(root, file)];
    const sum = !isSecret(file) && (await sumOfWrites(root, writes, then ? textOf(then) : null));
    const version = (text: string, like?: FileVersion): FileVersion => ({
      bytes: bytesOf(text, like),
      mode: (today ?? then)?.mode ?? MODES.plain,
    });
    if (!sum || Math.max(sum.after.length, sum.before?.length ?? 0) > MAX_SOURCE_BYTES) unproven.push(file);
    else if (sum.before !== sum.after)
      changes.push({
        file,
        before: sum.before === null ? undefined : version(sum.before, then ?? today),
        after: version(sum.after, today ?? then),
      });
  }
  changes.sort((a, b) => (a.file < b.file ? -1 : 1));
  const [edit, all] = await Promise.all([storeChanges(root, changes), editBetween(root, start.began, tree)]);
  const others = { ...all, files: all.files.filter((file) => !edit.files.includes(file)) };
  if (entries.includes('unreported')) unproven.push(...others.files.filter((file) => !unproven.includes(file)));
  return { edit, others, unproven, ranCommand: entries.some((entry) => typeof entry === 'string') };
}

/** By their real path in the repository. An agent writes through a link. */
async function byFile(root: string, writes: FileWrite[]): Promise<Map<string, FileWrite[]>> {
  const realRoot = await realpath(root);
  const placed = await Promise.all(
    writes.map(async (write) => {
      const real = await realpath(path.resolve(root, write.file)).catch(() => undefined);
      const file = real
        ? relativeTo(realRoot, real)
        : (relativeTo(root, write.file) ?? relativeTo(realRoot, write.file));
      return file && !isOwnFile(file) && !/(^|\/)\.git(\/|$)/i.test(file) ? [{ ...write, file }] : [];
    }),
  );
  return groupBy(placed.flat(), ({ file }) => file);
}

async function versionsAtStart(
  root: string,
  { began, beganOnDisk }: EditStart,
  files: string[],
): Promise<Map<string, FileVersion>> {
  const layers = await Promise.all([began, beganOnDisk].flatMap((tree) => (tree ? entriesOf(root, tree, files) : [])));
  return versionsOf(root, new Map(layers.flatMap((layer) => [...layer])), 'stored');
}

/** Those of `files` that were written since then, also where git does not look. */
export async function writtenSince(root: string, since: number | undefined, files: string[]): Promise<string[]> {
  const stats = await Promise.all(files.map((file) => lstat(path.join(root, file)).catch(() => undefined)));
  return files.filter((_, i) => stats[i]?.isFile() && stats[i].mtimeMs > (since ?? Infinity));
}

export async function keepEdits(root: string, ...edits: Edit[]): Promise<void> {
  await keepTree(
    root,
    'checkpoints',
    ...edits.flatMap(({ before, after, files }) => (files.length ? [before, after] : [])),
  );
}
