import { lstat } from 'node:fs/promises';
import path from 'node:path';
import { readDenyRules } from '../access/deny-rules';
import { ancestorsOf } from '../git/objects';
import { relativeTo } from '../store/paths';
import { oneLine } from '../text/plain';

/** No part begins with a dot, which leads to settings and hooks, or with a dash, which a runner takes for a flag. */
const PLAIN_PART = /^[\p{L}\p{N}_@([][\p{L}\p{N}_.@+()[\] -]*$/u;
const TEST_NAME =
  /([._-](test|spec)\.[cm]?[jt]sx?|(^|\/)(__tests__|tests?)\/.*\.[cm]?[jt]sx?|_test\.go|(^|\/)test_[^/]*\.py|_test\.py)$/;

/** Why an agent's test may not be put at this path, if there is a reason. */
export async function whyNotPlaceable(root: string, file: string): Promise<string | undefined> {
  const isPlain = file.split('/').every((part) => PLAIN_PART.test(part) && part !== 'node_modules');
  if (!isPlain || relativeTo(root, file) !== file)
    return `${oneLine(file, 200)} is not a plain path inside the repository.`;
  if (!TEST_NAME.test(file)) return `${file} is not named like a test file.`;
  const entryAt = (each: string): Promise<{ isDirectory(): boolean } | undefined> =>
    lstat(path.join(root, each)).catch(() => undefined);
  for (const folder of ancestorsOf(file))
    if ((await entryAt(folder))?.isDirectory() === false) return `${folder} is not a folder of the repository.`;
  if (await entryAt(file)) return `${file} exists already, and no file may be replaced.`;
  const denial = (await readDenyRules(root)).reasonFor(file, 'edit');
  return denial && `${file} is ${denial}.`;
}

/** A path beside this one, which every runner still takes for a test. */
export function siblingOf(file: string): string {
  return file.replace(/([._-](test|spec))?\.\w+$/, '_plumbline$&');
}
