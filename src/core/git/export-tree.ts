import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import pLimit from 'p-limit';
import { readDenyRules } from '../access/deny-rules';
import { chunk, unique } from '../collections';
import { codeOf } from '../errors';
import { relativeTo } from '../store/paths';
import { inTemporaryFolder } from '../store/temporary-folder';
import { blobSizes, isRegularFile, listTree, readBlobs } from './objects';
import { isSecret, MAX_SOURCE_BYTES } from './skip-rules';

const FILES_PER_READ = 500;
/** A name that is taken under another case, or that this system does not allow. */
const UNFIT_NAME = ['EEXIST', 'EISDIR', 'ENOTDIR', 'ENOENT', 'EINVAL', 'ENAMETOOLONG', 'EILSEQ'];

/** Gives `read` a folder with the files of `tree`, or without a tree the repository itself. */
export function withFilesAt<T>(
  root: string,
  tree: string | undefined,
  read: (folder: string) => Promise<T>,
  wanted?: string[],
): Promise<T> {
  if (!tree) return read(root);
  return inTemporaryFolder(async (folder) => {
    await exportTree(root, tree, folder, wanted);
    return read(folder);
  });
}

/**
 * Writes a tree's files into a folder, for agents to read. It may be anyone's, so no filter runs, no link is made, and
 * secrets, denied files and large files stay out.
 */
async function exportTree(root: string, tree: string, folder: string, wanted?: string[]): Promise<void> {
  const rules = await readDenyRules(root);
  const isHarmless = (file: string): boolean =>
    relativeTo(folder, file) === file && !/(^|\/)\.git(\/|$)|\\/i.test(file);
  const entries = [...(await listTree(root, tree, wanted))].filter(
    ([file, entry]) =>
      isRegularFile(entry) &&
      isHarmless(file) &&
      (wanted ? wanted.includes(file) : !isSecret(file) && !rules.reasonFor(file)),
  );
  const sizes = await blobSizes(
    root,
    entries.map(([, { blob }]) => blob),
  );
  const small = entries.filter(([, { blob }]) => (sizes.get(blob) ?? Infinity) <= MAX_SOURCE_BYTES);
  for (const parent of unique(small.map(([file]) => path.dirname(file))))
    await mkdir(path.join(folder, parent), { recursive: true }).catch(unlessUnfit);
  for (const some of chunk(small, FILES_PER_READ)) {
    const blobs = await readBlobs(
      root,
      some.map(([, { blob }]) => blob),
    );
    await pLimit(16).map(some, ([file, { blob }]) =>
      writeFile(path.join(folder, file), blobs.get(blob)!).catch(unlessUnfit),
    );
  }
}

/** One such file must not keep the rest from being reviewed. Its diff is sent all the same. */
function unlessUnfit(error: unknown): void {
  if (!UNFIT_NAME.includes(codeOf(error) ?? '')) throw error;
}
