import { existsSync } from 'node:fs';
import { mkdir, rm, rmdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { MODES } from '../edits/file-version';
import { withWriter } from '../edits/writer';
import { lockWorkingTree } from '../edits/writer-lock';
import { InputError } from '../errors';
import type { WrittenTest } from '../findings/finding';
import { ancestorsOf } from '../git/objects';
import { guardWith } from '../process/guard';
import { readText } from '../store/files';
import { relativeTo, statePath } from '../store/paths';
import { readState, writeState } from '../store/state';
import { digest } from '../text/digest';
import { siblingOf, whyNotPlaceable } from './test-path';

const PLACED = 'placed-test.json';
const placedSchema = z.object({ file: z.string(), digest: z.string(), folders: z.array(z.string()) });

export class TestNotPlaced extends Error {}

/** No other writer may see the test while it is in the working tree, or take it for the user's. */
export async function withTestLock<T>(root: string, work: () => Promise<T>): Promise<T> {
  const lock = await lockWorkingTree(root, 'the test of a finding');
  return work().finally(() => lock.release());
}

const textAt = (file: string): Promise<string | undefined> => readText(file).catch(() => undefined);

async function isInProject(folder: string, { file, content }: WrittenTest): Promise<boolean> {
  return (await textAt(path.join(folder, file)))?.replaceAll('\r\n', '\n') === content.replaceAll('\r\n', '\n');
}

/**
 * The test is in `folder` only while `work` runs, which is told its path. If the user has added it to the project, that
 * copy is used. If the copy has been edited since, the original runs beside it, so that no edit can make it pass.
 */
export async function withTestInPlace<T>(
  root: string,
  folder: string,
  test: WrittenTest,
  work: (file: string) => Promise<T>,
): Promise<T> {
  await removeLeftTest(root);
  if (await isInProject(folder, test)) return work(test.file);
  const file = existsSync(path.join(folder, test.file)) ? siblingOf(test.file) : test.file;
  const refusal = await whyNotPlaceable(folder, file);
  if (refusal) throw new TestNotPlaced(refusal);
  const target = path.join(folder, file);
  const folders = ancestorsOf(file)
    .map((each) => path.join(folder, each))
    .filter((each) => !existsSync(each))
    .sort((a, b) => b.length - a.length);
  await writeState(root, PLACED, { file: target, digest: digest(test.content), folders });
  const release = guardWith('rm -f -- "$1" "$2"; shift 2; rmdir -- "$@"', [
    target,
    statePath(root, PLACED),
    ...folders,
  ]);
  try {
    await mkdir(path.dirname(target), { recursive: true });
    await writeFile(target, test.content, { flag: 'wx' });
    return await work(file).finally(() => rm(target, { force: true }));
  } finally {
    await removeLeftTest(root);
    release();
  }
}

/** After a power cut, so that its path is free again. */
export async function clearLeftTest(root: string): Promise<void> {
  if (existsSync(statePath(root, PLACED))) await withTestLock(root, () => removeLeftTest(root));
}

/** A file that someone has edited since is theirs. */
async function removeLeftTest(root: string): Promise<void> {
  const placed = await readState(root, PLACED, placedSchema).catch(() => undefined);
  if (!placed || !relativeTo(root, placed.file)) return;
  if (digest((await textAt(placed.file)) ?? '') === placed.digest) await rm(placed.file, { force: true });
  for (const folder of placed.folders) if (relativeTo(root, folder)) await rmdir(folder).catch(() => undefined);
  await rm(statePath(root, PLACED), { force: true });
}

/** Makes the test a file of the project, which the user then commits. */
export function addTestToProject(root: string, test: WrittenTest): Promise<void> {
  return withWriter(root, { activity: `adding ${test.file}` }, async (writer) => {
    await removeLeftTest(root);
    if (await isInProject(root, test)) return;
    const refusal = await whyNotPlaceable(root, test.file);
    if (refusal) throw new InputError(refusal);
    await writer.write([{ file: test.file, after: { bytes: Buffer.from(test.content), mode: MODES.plain } }]);
  });
}
