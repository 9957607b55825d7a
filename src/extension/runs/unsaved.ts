import { window, workspace } from 'vscode';
import { relativeTo } from '../../core/store/paths';
import { count } from '../../core/text/format';

/** Offers to save a repository's unsaved editors. False when the user backs out. */
export async function settleUnsaved(
  root: string,
  { verb, why, mustSave = false }: { verb: string; why: string; mustSave?: boolean },
): Promise<boolean> {
  const dirty = workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && uri.scheme === 'file' && relativeTo(root, uri.fsPath) !== undefined,
  );
  if (!dirty.length) return true;
  const [save, skip] = [`Save and ${verb}`, `${verb} Without Saving`];
  const message = `${count(dirty.length, 'file has', 'files have')} unsaved changes.`;
  const chosen = await window.showWarningMessage(
    message,
    { modal: true, detail: why },
    save,
    ...(mustSave ? [] : [skip]),
  );
  return chosen === save
    ? (await Promise.all(dirty.map((document) => document.save()))).every(Boolean)
    : chosen === skip;
}

export function settleBeforeEditing(root: string): Promise<boolean> {
  return settleUnsaved(root, { verb: 'Continue', why: 'The agent edits the files on disk.', mustSave: true });
}
