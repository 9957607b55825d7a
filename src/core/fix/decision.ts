import { refuseIfEditing } from '../edits/one-writer';
import { undoEdits } from '../edits/undo-edits';
import { InputError } from '../errors';
import { readFindings, updateFindings } from '../findings/store';
import { gitRecords } from '../git/git';
import { headTree } from '../git/history';
import { listTree } from '../git/objects';
import { snapshotIndex, snapshotWorkingTree } from '../git/snapshot';
import type { Environment } from '../process/executable';
import { runProcess } from '../process/run-process';
import { count } from '../text/format';
import { oneLine, plain } from '../text/plain';
import { editedFiles, saveFix, type FixRecord } from './record';

const COMMIT_TIMEOUT_MS = 10 * 60_000;

export async function keepFix(root: string, fix: FixRecord): Promise<void> {
  await saveFix(root, Object.assign(fix, { decision: 'kept' }));
}

/** Takes back all that a fix edited, keeps every later edit, and opens its findings again. */
export async function undoFixEdits(root: string, fix: FixRecord): Promise<{ files: string[]; backup: string }> {
  await refuseIfEditing(root);
  const undone = await undoEdits(root, fix.edits);
  if (undone.kind === 'conflict')
    throw new InputError(`Nothing was undone, because later edits to ${undone.files.join(', ')} would be lost.`);
  await updateFindings(root, ({ findings, outlines }) => ({
    findings: findings.flatMap((finding) =>
      finding.resolution?.run === fix.id ? { ...finding, resolution: undefined } : [],
    ),
    outlines,
  }));
  await saveFix(root, Object.assign(fix, { decision: 'undone' }));
  return undone;
}

/** Commits the fix's files and no others, as the user would: with their hooks, identity and signing. */
export async function commitFix(root: string, fix: FixRecord, env: Environment): Promise<string> {
  const files = editedFiles(fix);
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
  const [head, now, staged] = await Promise.all([
    headTree(root),
    snapshotWorkingTree(root),
    snapshotIndex(root).catch(() => undefined),
  ]);
  const index = staged?.tree ?? head;
  const trees = new Map<string, Awaited<ReturnType<typeof listTree>>>();
  for (const tree of new Set([head, now.tree, index, ...fix.edits.flatMap(({ before, after }) => [before, after])]))
    trees.set(tree, await listTree(root, tree));
  return editedFiles(fix).filter((file) => {
    const own = fix.edits.filter(({ files }) => files.includes(file));
    // Each edit must begin where the one before it ended: from HEAD, to today.
    const [ends, starts] = [
      [head, ...own.map(({ after }) => after)],
      [...own.map(({ before }) => before), now.tree],
    ];
    const differ = (a: string, b: string): boolean => trees.get(a)!.get(file)?.blob !== trees.get(b)!.get(file)?.blob;
    // A commit would overwrite a version that only the index holds.
    return ends.some((tree, i) => differ(tree, starts[i]!)) || (differ(index, head) && differ(index, now.tree));
  });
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
