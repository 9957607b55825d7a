import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { lstat, mkdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import * as z from 'zod';
import { readDenyRules } from '../access/deny-rules';
import { MODES } from '../edits/file-version';
import { withWriter } from '../edits/writer';
import { lockWorkingTree } from '../edits/writer-lock';
import { InputError } from '../errors';
import type { Proof } from '../findings/finding';
import { ancestorsOf } from '../git/objects';
import { readText } from '../store/files';
import { relativeTo, statePath } from '../store/paths';
import { readState, writeState } from '../store/state';
import { digest } from '../text/digest';
import { oneLine } from '../text/plain';

const PLACED = 'placed-test.json';
const MAX_TEST_CHARACTERS = 100_000;
const TEST_NAME =
  /([._-](test|spec)\.[cm]?[jt]sx?|(^|\/)(__tests__|tests?)\/.*\.[cm]?[jt]sx?|_test\.go|(^|\/)test_[^/]*\.py|_test\.py)$/;
const placedSchema = z.object({ file: z.string(), digest: z.string(), folders: z.array(z.string()) });

export type WrittenTest = NonNullable<Proof['test']>;

/** Why an agent's test may not be put there, if there is a reason. */
export async function whyNotPlaceable(root: string, { file, content }: WrittenTest): Promise<string | undefined> {
  const isPlain =
    /^[\p{L}\p{N}_][\p{L}\p{N}_.@+()[\] /-]*$/u.test(file) && !/(^|\/)(\.|node_modules\/)|\/\//.test(file);
  if (!isPlain || relativeTo(root, file) !== file)
    return `${oneLine(file, 200)} is not a plain path inside the repository.`;
  if (!TEST_NAME.test(file)) return `${file} is not named like a test file.`;
  if (content.length > MAX_TEST_CHARACTERS) return `The test is longer than ${MAX_TEST_CHARACTERS} characters.`;
  for (const folder of ancestorsOf(file))
    if ((await lstat(path.join(root, folder)).catch(() => undefined))?.isDirectory() === false)
      return `${folder} is not a folder of the repository.`;
  if (await lstat(path.join(root, file)).catch(() => undefined))
    return `${file} exists already, and no file may be replaced.`;
  const denial = (await readDenyRules(root)).reasonFor(file, 'edit');
  return denial && `${file} is ${denial}.`;
}

/** No other writer may see the test while it is in the working tree, or take it for the user's. */
export async function withTestLock<T>(root: string, isNeeded: boolean, work: () => Promise<T>): Promise<T> {
  if (!isNeeded) return work();
  const lock = await lockWorkingTree(root, 'the test of a finding');
  return work().finally(() => lock.release());
}

/** The test is in `folder` only while `work` runs. If the user has added it to the project, that copy is used. */
export async function withTestInPlace<T>(
  root: string,
  folder: string,
  test: WrittenTest,
  work: () => Promise<T>,
): Promise<T> {
  await removeLeftTest(root);
  const target = path.join(folder, test.file);
  if (
    (await readText(target).catch(() => undefined))?.replaceAll('\r\n', '\n') === test.content.replaceAll('\r\n', '\n')
  )
    return work();
  const refusal = await whyNotPlaceable(folder, test);
  if (refusal) throw new TestNotPlaced(refusal);
  const folders = ancestorsOf(test.file)
    .map((each) => path.join(folder, each))
    .filter((each) => !existsSync(each))
    .reverse();
  await writeState(root, PLACED, { file: target, digest: digest(test.content), folders });
  const release = guard(target, folders);
  try {
    await mkdir(path.dirname(target), { recursive: true });
    await writeFile(target, test.content, { flag: 'wx' });
    return await work();
  } finally {
    await rm(target, { force: true });
    await removeLeftTest(root);
    release();
  }
}

export class TestNotPlaced extends Error {}

/** After a power cut. A file that someone has edited since is theirs. */
async function removeLeftTest(root: string): Promise<void> {
  const placed = await readState(root, PLACED, placedSchema).catch(() => undefined);
  if (!placed || !relativeTo(root, placed.file)) return;
  if (digest(await readFile(placed.file, 'utf8').catch(() => '')) === placed.digest) await rm(placed.file);
  for (const folder of placed.folders) if (relativeTo(root, folder)) await rmdir(folder).catch(() => undefined);
  await rm(statePath(root, PLACED), { force: true });
}

/** Removes the test even when this process is killed outright: a small shell waits on a pipe that only we hold. */
function guard(file: string, folders: string[]): () => void {
  if (process.platform === 'win32') return () => undefined;
  const script = 'read -r released || { rm -f -- "$1"; shift; rmdir -- "$@"; }';
  const shell = spawn('/bin/sh', ['-c', script, 'plumbline-guard', file, ...folders], {
    detached: true,
    env: { PATH: '/usr/bin:/bin' },
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  shell.on('error', () => undefined).unref();
  shell.stdin.on('error', () => undefined);
  return () => shell.stdin.end('\n');
}

/** Makes the test a file of the project, which the user then commits. */
export function addTestToProject(root: string, test: WrittenTest): Promise<void> {
  return withWriter(root, { activity: `adding ${test.file}` }, async (writer) => {
    const refusal = await whyNotPlaceable(root, test);
    if (refusal) throw new InputError(refusal);
    await writer.write([{ file: test.file, after: { bytes: Buffer.from(test.content), mode: MODES.plain } }]);
  });
}
