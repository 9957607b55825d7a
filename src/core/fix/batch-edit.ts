import { lstat, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { changeSince, isNamedBy, keepEdit } from '../edits/edit-start';
import { git } from '../git/git';
import type { Edit } from '../git/merge';
import type { Run } from '../runs/run';
import { resolveInside } from '../store/paths';
import type { Batch } from './record';

/** How long after an agent's last call its write may still land. */
const SETTLING_MS = 10_000;

/** What an agent changed. The user may have been at work too, so that is only its batch's file and those it named. */
export async function agentEditOf(run: Run, { file, editing }: Batch): Promise<Edit> {
  const { root } = run;
  const { calls, uncaptured } = editing!;
  const change = await changeSince(root, editing!);
  const files = change.files.filter((each) => (each === file && calls.length > 0) || isNamedBy(calls, root, each));
  const others = change.files.filter((each) => !files.includes(each));
  if (others.length)
    run.progress.warn(
      `${others.join(', ')} changed meanwhile, with no sign that the agent did it. Undo leaves that alone.`,
    );
  for (const unseen of uncaptured.filter((each) => isNamedBy(calls, root, each)))
    run.progress.warn(`The agent may have changed ${unseen}, which no checkpoint holds, so that cannot be undone.`);
  await keepEdit(root, change);
  return { ...change, files };
}

/** After a crash, the user may have gone on where the agent stopped. No snapshot tells the two apart. */
export async function wasEditedLater(root: string, files: string[], calledAt = 0): Promise<boolean> {
  const stats = await Promise.all(files.map((file) => lstat(path.join(root, file)).catch(() => undefined)));
  return stats.some((each) => each && each.mtimeMs > calledAt + SETTLING_MS);
}

/**
 * Git may not record a file exactly, as with mixed line ends that it normalises. The result puts the very bytes back,
 * provided that to git the file is again what it was.
 */
export async function rememberBytes(root: string, file: string | null): Promise<() => Promise<void>> {
  const real = file === null ? undefined : await resolveInside(root, file);
  const bytes = real && (await readFile(real).catch(() => undefined));
  if (!bytes) return async () => undefined;
  const blobNow = (): Promise<string> => git(root, ['hash-object', '--', file!], { tolerate: [128] });
  const blob = await blobNow();
  return async () => {
    if ((await blobNow()) === blob && !bytes.equals(await readFile(real))) await writeFile(real, bytes);
  };
}
