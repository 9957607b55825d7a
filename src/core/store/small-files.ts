// The prompt and stop hooks load this on every turn. The libraries behind store/ cost more than their whole budget.
import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { FileError } from '../errors';
import { refuseLink } from './links';

const MAX_BYTES = 1024 * 1024;

/** Whether a path, or the nearest folder above it that exists, is still in the project once links are followed. */
function staysInside(root: string, file: string): boolean {
  let nearest = path.join(root, file);
  while (!existsSync(nearest) && nearest !== path.dirname(nearest)) nearest = path.dirname(nearest);
  return (realpathSync.native(nearest) + path.sep).startsWith(path.join(realpathSync.native(root), path.sep));
}

/** A JSON object in the project and when it was written, or undefined when there is no such file. */
export function readObject(root: string, file: string): { value: Record<string, unknown>; at: number } | undefined {
  const stats = statSync(path.join(root, file), { throwIfNoEntry: false });
  if (!stats) return undefined;
  if (!stats.isFile() || !staysInside(root, file)) throw new FileError(file, 'is not a file of this project');
  if (stats.size > MAX_BYTES) throw new FileError(file, 'is larger than the limit of 1 MB');
  const value = parseObject(readFileSync(path.join(root, file)));
  if (!value) throw new FileError(file, 'is not a valid JSON object');
  return { value, at: stats.mtimeMs };
}

export function parseObject(bytes: Buffer): Record<string, unknown> | undefined {
  try {
    const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
    const isUtf16 = isBigEndian || bytes[0] === 0xff || bytes[1] === 0;
    const text = (isBigEndian ? bytes.swap16() : bytes).toString(isUtf16 ? 'utf16le' : 'utf8');
    const value: unknown = JSON.parse(text.startsWith('\uFEFF') ? text.slice(1) : text);
    return typeof value === 'object' && value && !Array.isArray(value) ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** Readers see the old content or the new, never a part. */
export function writeObject(root: string, file: string, value: object): void {
  makeFolder(root, path.posix.dirname(file));
  const draft = path.join(root, `${file}.${uniqueName()}.tmp`);
  writeFileSync(draft, `${JSON.stringify(value, undefined, 2)}\n`, { flag: 'wx' });
  renameSync(draft, path.join(root, file));
}

/** A folder that keeps itself out of the user's commits. */
export function makeIgnoredFolder(root: string, folder: string): void {
  makeFolder(root, folder);
  const ignore = path.join(root, folder, '.gitignore');
  if (existsSync(ignore)) return;
  const draft = `${ignore}.${uniqueName()}.tmp`;
  writeFileSync(draft, '*\n', { flag: 'wx' });
  renameSync(draft, ignore);
}

function makeFolder(root: string, folder: string): void {
  refuseLink(root, folder);
  mkdirSync(path.join(root, folder), { recursive: true });
}

/** For Plumbline's own notes, which it can do without. */
export function readOrEmpty(root: string, file: string): Record<string, unknown> {
  try {
    return readObject(root, file)?.value ?? {};
  } catch {
    return {};
  }
}

export function uniqueName(): string {
  return `${process.pid}-${Math.random().toString(36).slice(2)}`;
}
