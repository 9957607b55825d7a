import { readFile } from 'node:fs/promises';
import path from 'node:path';

// These start no process, so they also work in Restricted Mode and in a window that is idle.

const textOf = (...parts: string[]): Promise<string> => readFile(path.join(...parts), 'utf8').catch(() => '');

/** In a linked worktree or a submodule, `.git` is a file that names the folder. */
async function gitFolderOf(root: string): Promise<string> {
  return path.resolve(root, /^gitdir: (.+)/.exec(await textOf(root, '.git'))?.[1] ?? '.git');
}

/** For a linked worktree, the checkout that it was made from. */
export async function mainCheckoutOf(root: string): Promise<string | undefined> {
  const folder = await gitFolderOf(root);
  const common = path.resolve(folder, (await textOf(folder, 'commondir')).trim());
  return common !== folder && path.basename(common) === '.git' ? path.dirname(common) : undefined;
}

/** Empty for a detached HEAD. Undefined where refs are not kept in files. */
export async function branchOnDisk(root: string): Promise<string | undefined> {
  const branch = /^ref: refs\/heads\/(.+)/.exec(await textOf(await gitFolderOf(root), 'HEAD'))?.[1] ?? '';
  return branch === '.invalid' ? undefined : branch;
}

/** The branches that this one was started or renamed from, each with the time of that, as far as the reflog tells. */
export async function branchOrigins(root: string, branch: string): Promise<Map<string, number>> {
  const move =
    /^(\w+) (\w+) .* (\d+) \S+\t(?:checkout: moving from (\S+) to (\S+)|Branch: renamed refs\/heads\/(\S+) to refs\/heads\/(\S+))$/gm;
  const starts = new Map<string, { from: string; at: number } | undefined>();
  for (const [, before, after, seconds, left, entered, oldName, newName] of (
    await textOf(await gitFolderOf(root), 'logs/HEAD')
  ).matchAll(move)) {
    const [from, to] = [(left ?? oldName)!, (entered ?? newName)!];
    if (!starts.has(from)) starts.set(from, undefined);
    if (newName || !starts.has(to))
      starts.set(to, newName || before === after ? { from, at: (Number(seconds) + 1) * 1000 } : undefined);
  }
  const origins = new Map<string, number>();
  for (let start = starts.get(branch); start && !origins.has(start.from); start = starts.get(start.from))
    origins.set(start.from, start.at);
  return origins;
}
