import path from 'node:path';
import { commands, Uri, workspace, type Disposable } from 'vscode';
import { groupBy } from '../../core/collections';
import { InputError } from '../../core/errors';
import type { Execution } from '../../core/execute/execution';
import { snapshotSource } from '../../core/git/source';
import { oneLine } from '../../core/text/plain';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const SCHEME = 'plumbline-snapshot';

/** Serves a file as it stood in a snapshot. */
export function provideSnapshots(repositories: Repositories): Disposable {
  return workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: async (uri) => {
      await repositories.ready;
      const { root, tree } = JSON.parse(uri.query) as { root: string; tree: string };
      if (!workspace.isTrusted || !repositories.at(root) || !/^[0-9a-f]+$/.test(tree)) return undefined;
      const [source, file] = [snapshotSource(root, tree), uri.path.slice(1)];
      return (
        (await source.read([file])).get(file) ??
        ((await source.list()).includes(file) ? `(Not shown: not a text file. Snapshot ${tree})` : '')
      );
    },
  });
}

/** One task's edits, or without an id all that the plan has changed. */
export async function showDiff(
  { root }: Repository,
  { tasks, unplanned }: Execution,
  id: string | undefined,
  title: string,
): Promise<void> {
  const task = tasks.find((each) => each.id === id);
  const applied = (task?.edits ?? [...tasks.flatMap(({ edits }) => edits), ...unplanned]).toSorted(
    (a, b) => a.order - b.order,
  );
  const edits = applied.length ? applied : task?.unapplied ? [task.unapplied] : [];
  const uriOf = (file: string, tree: string): Uri =>
    Uri.from({ scheme: SCHEME, path: `/${file}`, query: JSON.stringify({ root, tree }) });
  const byFile = groupBy(
    edits.flatMap(({ files, ...trees }) => files.map((file) => ({ file, ...trees }))),
    ({ file }) => file,
  );
  const sides = [...byFile].map(
    ([file, steps]) =>
      [Uri.file(path.join(root, file)), uriOf(file, steps[0]!.before), uriOf(file, steps.at(-1)!.after)] as const,
  );
  if (!sides.length) throw new InputError(`${id ?? 'This plan'} has changed no file.`);
  const [[file, before, after], ...more] = sides as [(typeof sides)[0], ...typeof sides];
  if (more.length) await commands.executeCommand('vscode.changes', oneLine(id ?? title, 60), sides);
  else
    await commands.executeCommand(
      'vscode.diff',
      before,
      after,
      `${path.basename(file.fsPath)} (${oneLine(id ?? title, 40)})`,
    );
}
