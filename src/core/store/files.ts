import { readdir, readFile, stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { writeFile } from 'atomically';
import { codeOf, FileError } from '../errors';
import { decode } from '../text/decode';
import { resolveInside } from './paths';

export const MEGABYTE = 1024 * 1024;
const MAX_FILE_BYTES = 50 * MEGABYTE;

/** A user's file in whatever encoding it was saved. Undefined when there is no such file. */
export async function readText(file: string, limit = MAX_FILE_BYTES): Promise<string | undefined> {
  const stats = await stat(file).catch(ifMissing(undefined));
  if (!stats) return undefined;
  if (!stats.isFile()) throw new FileError(file, 'is not a file');
  if (stats.size > limit) throw new FileError(file, `is larger than the limit of ${limit / MEGABYTE} MB`);
  const text = decode(await readFile(file));
  if (text === undefined) throw new FileError(file, 'is not a text file');
  return text;
}

/** Like readText, for a path that a repository or an agent chose: what lies outside counts as missing. */
export async function readInside(root: string, file: string, limit?: number): Promise<string | undefined> {
  const real = await resolveInside(root, file);
  return real === undefined ? undefined : readText(real, limit);
}

export async function listFolder(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(ifMissing([]));
  return names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** Readers see the old content or the new, never a part. Creates the folder. */
export async function writeText(file: string, text: string): Promise<void> {
  // Given a string, atomically ignores a short write, so a nearly full disk would leave half a file. A stream fails.
  await writeFile(file, Readable.from([text]), { fsyncWait: false });
}

export async function writeJson(file: string, value: unknown): Promise<void> {
  await writeText(file, `${JSON.stringify(value, undefined, 2)}\n`);
}

export function ifMissing<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return fallback;
    throw error;
  };
}
