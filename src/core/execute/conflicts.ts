import { lstat } from 'node:fs/promises';
import path from 'node:path';
import { hasConflictMarkers } from '../edits/merge-text';
import { ifMissing, readInside } from '../store/files';
import type { TaskProgress } from './execution';

/** The user resolves a conflict by taking out its markers, or by removing the version that lies beside the file. */
export async function isStillInConflict(root: string, { conflicts = [] }: TaskProgress): Promise<boolean> {
  const open = conflicts.map(async ({ file, beside }) =>
    beside
      ? !!(await lstat(path.join(root, beside)).catch(ifMissing(undefined)))
      : hasConflictMarkers((await readInside(root, file).catch(() => '')) ?? ''),
  );
  return (await Promise.all(open)).includes(true);
}
