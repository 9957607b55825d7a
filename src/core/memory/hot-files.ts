import { statSync } from 'node:fs';
import path from 'node:path';
import { git, gitRecords } from '../git/git';
import { isOwnFile, skipReasonByName } from '../git/skip-rules';
import { relativeTo } from '../store/paths';
import type { MemoryEntry } from './entries';

const HALF_LIFE_MS = 7 * 86_400_000;
const COMMITS = 100;
const MAX_FILES = 20;

/** Some files that were worked on together. */
interface Activity {
  files: string[];
  at: number;
}

export interface HotFile {
  file: string;
  score: number;
}

/** The files that are most in hand: by uncommitted changes, commits, sessions, plans and open findings. */
export async function hotFiles(root: string, entries: MemoryEntry[]): Promise<HotFile[]> {
  const [changed, commits] = await Promise.all([uncommitted(root), recentCommits(root)]);
  const now = Date.now();
  const scores = new Map<string, number>();
  for (const { files, at } of [{ files: changed, at: now }, ...commits, ...entries]) {
    // A sweep over many files says little about each.
    const heat = 0.5 ** (Math.max(0, now - at) / HALF_LIFE_MS) / Math.sqrt(files.length);
    for (const file of files) scores.set(file, (scores.get(file) ?? 0) + heat);
  }
  const hot: HotFile[] = [];
  for (const [file, score] of [...scores].sort((a, b) => b[1] - a[1])) {
    if (hot.length === MAX_FILES || !score) break;
    if (relativeTo(root, file) === file && !skipReasonByName(file) && isFile(path.join(root, file)))
      hot.push({ file, score });
  }
  return hot;
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

async function uncommitted(root: string): Promise<string[]> {
  const status = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules'];
  const records = await gitRecords(root, status, { tolerate: [128] });
  return records.map((record) => record.slice(3)).filter((file) => !isOwnFile(file));
}

async function recentCommits(root: string): Promise<Activity[]> {
  const flags = ['--no-merges', '--no-renames', '--no-show-signature', '--name-only', '-z', '--format=%x01%ct'];
  const log = await git(root, ['log', `--max-count=${COMMITS}`, ...flags], { tolerate: [128] });
  return log
    .split('\x01')
    .slice(1)
    .map((commit) => {
      const [seconds, ...files] = commit.replace('\0\n', '\0').split('\0');
      return { at: Number(seconds) * 1000 || 0, files: files.filter(Boolean) };
    });
}
