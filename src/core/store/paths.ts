import { realpath } from 'node:fs/promises';
import path from 'node:path';

export const WORKFLOW_FOLDER = '.workflow';
export const STATE_FOLDER = `${WORKFLOW_FOLDER}/plumbline`;
export const CONFIG_FILE = `${WORKFLOW_FOLDER}/plumbline.yml`;
export const ECW_FOLDER = '.claude/ecw';
export const ECW_FILE = `${ECW_FOLDER}/ecw.yml`;

export function statePath(root: string, ...parts: string[]): string {
  return path.join(root, STATE_FOLDER, ...parts);
}

/** The path from `root` with forward slashes, or undefined when it leads outside. */
export function relativeTo(root: string, file: string): string | undefined {
  const relative = path.relative(root, path.resolve(root, file));
  if (relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative)) return undefined;
  return relative.split(path.sep).join('/');
}

/** Where a file of the repository really is. Undefined when it is missing, or lies outside, also through a link. */
export async function resolveInside(root: string, file: string): Promise<string | undefined> {
  if (relativeTo(root, file) === undefined) return undefined;
  try {
    const [realRoot, real] = await Promise.all([realpath(root), realpath(path.resolve(root, file))]);
    return relativeTo(realRoot, real) === undefined ? undefined : real;
  } catch {
    return undefined;
  }
}

/** Whether a path, or the nearest folder above it that exists, is a link out of the repository. */
export async function leadsOutside(root: string, file: string): Promise<boolean> {
  const target = path.resolve(root, file);
  const real = await realpath(target).catch(() => undefined);
  if (real === undefined) return target === path.dirname(target) || leadsOutside(root, path.dirname(target));
  return relativeTo(await realpath(root), real) === undefined;
}
