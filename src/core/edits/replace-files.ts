import fs from 'node:fs';
import path from 'node:path';
import pLimit from 'p-limit';
import { codeOf, messageOf } from '../errors';
import { ancestorsOf } from '../git/objects';
import { statePath } from '../store/paths';
import { hasSameBytes, MODES, readVersion, type FileChange, type FileVersion } from './file-version';

/**
 * Makes all of these changes, or none. Every new version is written in full elsewhere and then renamed into place, so
 * neither a full disk nor a kill leaves part of a file. What a kill leaves undone, merging the same edit again finishes.
 */
export async function replaceFiles(root: string, changes: FileChange[]): Promise<void> {
  const staging = statePath(root, 'staging');
  const clear = (): Promise<void> => fs.promises.rm(staging, { recursive: true, force: true, maxRetries: 3 });
  const ordered = changes.toSorted((a, b) => Number(!!a.after) - Number(!!b.after));
  const placeOf = (side: string, i: number): string => path.join(staging, `${side}-${i}`);
  await clear();
  try {
    await fs.promises.mkdir(staging, { recursive: true });
    // The old versions too, so that going back needs no room.
    const limit = pLimit(16);
    const staged = await Promise.allSettled(
      ordered.flatMap(({ before, after }, i) => [
        limit(stage, placeOf('before', i), before),
        limit(stage, placeOf('after', i), after),
      ]),
    );
    for (const result of staged) if (result.status === 'rejected') throw result.reason;

    let done = 0;
    try {
      for (; done < ordered.length; done++) swap(root, ordered[done]!, placeOf('after', done));
    } catch (error) {
      while (done--) {
        const { file, before, after } = ordered[done]!;
        swap(root, { file, before: after, after: before }, placeOf('before', done));
      }
      throw error;
    }
  } catch (error) {
    throw new Error(`The files could not be written. ${messageOf(error)}`, { cause: error });
  } finally {
    await clear().catch(() => undefined);
  }
}

async function stage(place: string, version: FileVersion | undefined): Promise<void> {
  if (!version) return;
  const { bytes, mode, permissions } = version;
  if (mode === MODES.link) return fs.promises.symlink(bytes, place);
  await fs.promises.writeFile(place, bytes, {
    mode: permissions ?? (mode === MODES.executable ? 0o777 : 0o666),
    flush: true,
  });
  if (permissions !== undefined) await fs.promises.chmod(place, permissions);
}

/** Looks and writes with no pause between, so that a save of the user's does not slip in. */
function swap(root: string, { file, before, after }: FileChange, staged: string): void {
  const target = path.join(root, file);
  if (!hasSameBytes(readVersion(root, file), before))
    throw new Error(`${file} was saved at that very moment. Try again.`);
  if (!after) {
    fs.rmSync(target);
    for (const folder of ancestorsOf(file).reverse()) if (!removeIfEmpty(path.join(root, folder))) break;
    return;
  }
  const old = fs.lstatSync(target, { throwIfNoEntry: false });
  if (old?.isDirectory()) removeEmptyFolders(target);
  // In a container, root often works on another user's files.
  else if (old && process.getuid?.() === 0) fs.lchownSync(staged, old.uid, old.gid);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  moveInto(staged, target);
}

function moveInto(staged: string, target: string): void {
  try {
    fs.renameSync(staged, target);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    const beside = `${target}.plumbline-new`;
    try {
      fs.cpSync(staged, beside, { verbatimSymlinks: true });
      fs.renameSync(beside, target);
    } finally {
      fs.rmSync(beside, { force: true });
    }
  }
}

function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

/** Fails on meeting a file. */
function removeEmptyFolders(folder: string): void {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) removeEmptyFolders(path.join(folder, entry.name));
  fs.rmdirSync(folder);
}
