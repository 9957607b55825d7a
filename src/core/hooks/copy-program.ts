import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { InputError } from '../errors';
import { ifMissing, writeText } from '../store/files';
import { isOlder, VERSION } from '../version';
import { hooksPath } from './hooks-folder';

const FILES = ['plumbline.cjs', 'hook.cjs'] as const;

/** Copies the built files from `dist` to where the hooks run them. False when they were there already. */
export async function copyProgram(dist: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  let changed = false;
  const put = async (target: string, text: string): Promise<void> => {
    if (text === (await textOf(target))) return;
    await writeText(target, text);
    changed = true;
  };
  for (const name of FILES) {
    const text = await textOf(path.join(dist, name));
    if (!text) throw new InputError(`${path.join(dist, name)} is missing. Install Plumbline again.`);
    await put(hooksPath(env, name), text);
  }
  await put(hooksPath(env, 'version'), VERSION);
  return changed;
}

/** Whether the copy that the hooks run is of an earlier version. */
export async function isProgramOlder(env: NodeJS.ProcessEnv): Promise<boolean> {
  const version = await textOf(hooksPath(env, 'version'));
  return version !== undefined && isOlder(version, VERSION);
}

function textOf(file: string): Promise<string | undefined> {
  return readFile(file, 'utf8').catch(ifMissing(undefined));
}
