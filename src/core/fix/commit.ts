import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { mergeEdits } from '../edits/merge';
import { InputError } from '../errors';
import { readFindings } from '../findings/store';
import { reversed } from '../git/edit';
import { git, gitRecords } from '../git/git';
import { headTree } from '../git/history';
import { listTree } from '../git/objects';
import { snapshotIndex, snapshotWorkingTree } from '../git/snapshot';
import type { Environment } from '../process/executable';
import { runProcess } from '../process/run-process';
import { inTemporaryFolder } from '../store/temporary-folder';
import { count } from '../text/format';
import { oneLine, plain } from '../text/plain';
import { editedFiles, saveFix, type FixRecord } from './record';

const COMMIT_TIMEOUT_MS = 10 * 60_000;

/** Commits the fix's files and no others, as the user would: with their hooks, identity and signing. */
export async function commitFix(root: string, fix: FixRecord, env: Environment): Promise<string> {
  const files = await withoutIgnored(root, editedFiles(fix));
  const mixed = await mixedWithOtherWork(root, fix);
  if (mixed.length)
    throw new InputError(
      `Nothing was committed: ${mixed.join(', ')} also ${mixed.length > 1 ? 'hold' : 'holds'} uncommitted work of yours. The fix is in your files; commit it with that work.`,
    );
  const fixed = (await readFindings(root)).findings.filter(({ resolution }) => resolution?.run === fix.id);
  if (!fixed.length) throw new InputError('Nothing was committed: no check found a finding fixed by these edits.');
  const titles = fixed.map(({ reports }) => oneLine(reports[0]!.title));
  const message =
    titles.length === 1
      ? `Fix: ${titles[0]}`
      : `Fix ${count(titles.length, 'finding')}\n\n${titles.map((title) => `- ${title}`).join('\n')}`;
  const tracked = new Set(await gitRecords(root, ['ls-files', '-z']));
  const created = files.filter((file) => !tracked.has(file));
  if (created.length) await asUser(root, env, ['add', '--intent-to-add', '--', ...created]);
  const said = await asUser(root, env, ['commit', '--only', '--message', message, '--', ...files]).catch(
    async (error: unknown) => {
      if (created.length) await asUser(root, env, ['rm', '--cached', '--force', '--quiet', '--', ...created]);
      throw error;
    },
  );
  await saveFix(root, Object.assign(fix, { decision: 'committed' }));
  return said;
}

/** The files in which a commit would take more than the fix. */
export async function mixedWithOtherWork(root: string, fix: FixRecord): Promise<string[]> {
  const files = await withoutIgnored(root, editedFiles(fix));
  const [head, now, staged, undone] = await Promise.all([
    headTree(root),
    snapshotWorkingTree(root),
    snapshotIndex(root).catch(() => undefined),
    mergeEdits(root, fix.edits.toReversed().map(reversed), 'undo'),
  ]);
  const [inHead, today, inIndex] = await Promise.all(
    [head, now.tree, staged?.tree ?? head].map((tree) => listTree(root, tree, files)),
  );
  const mixed: string[] = [];
  for (const file of files) {
    const [committed, current, indexed] = [inHead, today, inIndex].map((entries) => entries!.get(file)?.blob);
    const write = undone.writes.find((each) => each.file === file);
    const withoutFix = write ? write.after && (await blobIdOf(root, file, write.after.bytes)) : current;
    // A commit would overwrite a version that only the index holds.
    if (withoutFix !== committed || (indexed !== committed && indexed !== current)) mixed.push(file);
  }
  return mixed;
}

/** The id that git would give these bytes as that file. */
function blobIdOf(root: string, file: string, bytes: Buffer): Promise<string> {
  return inTemporaryFolder(async (folder) => {
    await writeFile(path.join(folder, 'file'), bytes);
    return git(root, ['hash-object', `--path=${file}`, '--', path.join(folder, 'file')]);
  });
}

async function withoutIgnored(root: string, files: string[]): Promise<string[]> {
  const input = files.map((file) => `./${file}\0`).join('');
  const ignored = input ? await gitRecords(root, ['check-ignore', '-z', '--stdin'], { input, tolerate: [1, 128] }) : [];
  return files.filter((file) => !ignored.includes(`./${file}`));
}

async function asUser(root: string, env: Environment, args: string[]): Promise<string> {
  const lines: string[] = [];
  const ending = await runProcess(
    { path: 'git', env },
    {
      args: ['--literal-pathspecs', ...args],
      cwd: root,
      timeoutMs: COMMIT_TIMEOUT_MS,
      onLine: (line) => lines.push(line),
    },
  );
  if (ending.kind === 'exited' && ending.code === 0) return oneLine(lines[0] ?? '');
  throw new InputError(
    `git ${args[0]} failed, and the fix is still in your files. ${plain([...lines.slice(-10), ending.stderr].join('\n')).trim()}`,
  );
}
