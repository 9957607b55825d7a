import { existsSync, type Stats } from 'node:fs';
import { copyFile, lstat, realpath, stat, utimes } from 'node:fs/promises';
import path from 'node:path';
import { unique } from '../collections';
import { InputError } from '../errors';
import { ifMissing } from '../store/files';
import { inTemporaryFolder } from '../store/temporary-folder';
import { git, gitRecords } from './git';
import { ancestorsOf, MAX_NAMED_PATHS } from './objects';
import { isOwnFile, isSecret, MAX_SOURCE_BYTES, SKIP_REASONS, type Skipped } from './skip-rules';

export interface Snapshot {
  tree: string;
  /** Changed or new files whose content was kept out of git's object store. */
  heldOut: Skipped[];
}

/** The working tree as a git tree, untracked files included. HEAD, the index and the stash stay as they are. */
export function snapshotWorkingTree(root: string): Promise<Snapshot> {
  return withSnapshot(root, async (snapshot) => snapshot);
}

/** `work` also gets the private index that the snapshot was written from, which is up to date for every file in it. */
export async function withSnapshot<T>(
  root: string,
  work: (snapshot: Snapshot, index: string) => Promise<T>,
): Promise<T> {
  return withCopyOf(await indexFile(root), async (index) => work(await writeWorkingTree(root, index), index));
}

async function writeWorkingTree(root: string, index: string): Promise<Snapshot> {
  const list = (...flags: string[]): Promise<string[]> => gitRecords(root, ['ls-files', '-z', ...flags], { index });
  const differing = (command: string, ...paths: string[]): Promise<string[]> =>
    gitRecords(root, [command, '--name-only', '-z', '--no-renames', '--ignore-submodules=none', '--', ...paths], {
      index,
    });
  // Unlike ls-files --modified, diff-files looks at the files on several threads. It also lists those only touched.
  const [touched, untracked] = await Promise.all([differing('diff-files'), list('--others', '--exclude-standard')]);
  const leftOut = await takeIn(root, index, unique([...touched, ...untracked]));
  const isTracked = new Set(touched);
  const unsure = leftOut.flatMap(({ file }) => (isTracked.has(file) ? `:(literal)${file}` : []));
  const paths = unsure.length > MAX_NAMED_PATHS ? [] : unsure;
  const modified = new Set(unsure.length ? await differing('diff', ...paths) : []);
  const heldOut = leftOut.filter(
    ({ file, reason }) => !isTracked.has(file) || modified.has(file) || reason === SKIP_REASONS.name,
  );
  // Its commit is taken in, but not what was edited inside it.
  for (const file of touched)
    if (existsSync(path.join(root, file, '.git'))) heldOut.push({ file, reason: SKIP_REASONS.nested });
  const tree = await git(root, ['write-tree'], { index, tolerate: [128] });
  if (tree) return { tree, heldOut };

  // A conflict is left where its file is held out, or is the same as the only side that has it.
  const unmerged = unique((await list('--unmerged')).map((record) => record.slice(record.indexOf('\t') + 1)));
  await updateIndex(root, index, ['--force-remove'], unmerged);
  const unseen = unmerged.filter((name) => !heldOut.some(({ file }) => file === name));
  heldOut.push(...(await takeIn(root, index, unseen)));
  return { tree: await git(root, ['write-tree'], { index }), heldOut };
}

export async function snapshotIndex(root: string): Promise<Snapshot> {
  return withCopyOf(await indexBeingCommitted(root), async (index) => {
    const tree = await git(root, ['write-tree'], { index, tolerate: [128] });
    if (tree) return { tree, heldOut: [] };
    if (await git(root, ['ls-files', '--unmerged'], { index }))
      throw new InputError(
        'The staged changes have unresolved conflicts. Resolve them, or review the uncommitted work instead.',
      );
    return { tree: await git(root, ['write-tree'], { index }), heldOut: [] };
  });
}

/** Brings these entries of the index up to date, and returns those that it held out. */
async function takeIn(root: string, index: string, files: string[]): Promise<Skipped[]> {
  const entries = await Promise.all(
    files.map(async (file) => {
      const stats = await lstat(path.join(root, file)).catch(ifMissing(undefined));
      return { file, stats, reason: reasonToHoldOut(file, stats) };
    }),
  );
  const included = entries.filter(({ reason }) => !reason);
  const replaced = new Set(included.flatMap(({ file }) => ancestorsOf(file)));
  const links = new Set(included.flatMap(({ file, stats }) => (stats?.isSymbolicLink() ? file : [])));
  // Git refuses to look at a file that became a folder, or at one whose folder became a link. --replace drops both.
  const names = included
    .filter(({ file, stats }) => !(stats?.isDirectory() && replaced.has(file)))
    .flatMap(({ file }) => (ancestorsOf(file).some((folder) => links.has(folder)) ? [] : file));
  await updateIndex(root, index, ['--add', '--remove', '--replace'], names);
  return entries.flatMap(({ file, reason }) => (reason ? [{ file, reason }] : []));
}

function reasonToHoldOut(file: string, stats: Stats | undefined): string | undefined {
  if (isOwnFile(file)) return SKIP_REASONS.own;
  if (isSecret(file)) return SKIP_REASONS.secret;
  if (file.endsWith('/')) return SKIP_REASONS.nested;
  if (!stats) return file.includes('\uFFFD') ? SKIP_REASONS.name : undefined;
  return stats.size > MAX_SOURCE_BYTES ? SKIP_REASONS.large : undefined;
}

async function updateIndex(root: string, index: string, flags: string[], files: string[]): Promise<void> {
  if (files.length)
    await git(root, ['update-index', ...flags, '-z', '--stdin'], { index, input: `${files.join('\0')}\0` });
}

async function indexFile(root: string): Promise<string> {
  return path.resolve(root, await git(root, ['rev-parse', '--git-path', 'index']));
}

/** `git commit -a` and `git commit FILE` stage into another index, which they name to their hooks. */
async function indexBeingCommitted(root: string): Promise<string> {
  const usual = await indexFile(root);
  if (!process.env.GIT_INDEX_FILE) return usual;
  const named = path.resolve(root, process.env.GIT_INDEX_FILE);
  const [ours, its] = await Promise.all([usual, named].map((file) => realpath(path.dirname(file)).catch(() => file)));
  return ours === its ? named : usual;
}

function withCopyOf<T>(real: string, work: (index: string) => Promise<T>): Promise<T> {
  return inTemporaryFolder(async (folder) => {
    const index = path.join(folder, 'index');
    const stats = await stat(real).catch(ifMissing(undefined));
    if (stats) {
      await copyFile(real, index);
      // Git rereads files that are as new as the index. A newer copy would hide an edit made in the same instant.
      await utimes(index, stats.atime, Math.floor(stats.mtimeMs / 1000));
    }
    return work(index);
  });
}
