import path from 'node:path';
import { commands, Uri, workspace, type Disposable } from 'vscode';
import { unique } from '../../core/collections';
import { EditsRefused } from '../../core/edits/undo-edits';
import { InputError } from '../../core/errors';
import type { Edit } from '../../core/git/edit';
import { snapshotSource } from '../../core/git/source';
import { oneLine } from '../../core/text/plain';
import { notify } from '../messages';
import type { Repositories } from '../workspace/repositories';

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

export function snapshotUri(root: string, tree: string, file: string): Uri {
  return Uri.from({ scheme: SCHEME, path: `/${file}`, query: JSON.stringify({ root, tree }) });
}

export async function showEdits(root: string, edits: Edit[], label: string): Promise<void> {
  const uriOf = (file: string, tree: string): Uri => snapshotUri(root, tree, file);
  const sides = unique(edits.flatMap(({ files }) => files)).map((file) => {
    const own = edits.filter(({ files }) => files.includes(file));
    return [Uri.file(path.join(root, file)), uriOf(file, own[0]!.before), uriOf(file, own.at(-1)!.after)] as const;
  });
  if (!sides[0]) throw new InputError(`${label} has changed no file.`);
  const [file, before, after] = sides[0];
  if (sides.length > 1) await commands.executeCommand('vscode.changes', oneLine(label, 60), sides);
  else
    await commands.executeCommand(
      'vscode.diff',
      before,
      after,
      `${path.basename(file.fsPath)} (${oneLine(label, 40)})`,
    );
}

/** Where edits cannot be undone or applied, says why and shows them, for the user to do it by hand. */
export async function showingRefusal<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof EditsRefused)) throw error;
    notify('warning', error.message);
    if (error.edits.length) await showEdits(error.root, error.edits, 'Edits');
    return undefined;
  }
}
