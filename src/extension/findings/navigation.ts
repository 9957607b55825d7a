import { Position, Range, TextEditorRevealType, ViewColumn, window, workspace, type TextEditor } from 'vscode';
import { InputError } from '../../core/errors';
import { byPlace, isUnresolved } from '../../core/findings/view';
import { resolveInside } from '../../core/store/paths';
import { runCommand, type CommandTable } from '../commands';
import type { FindingRef } from '../refs';
import type { Found, Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import { isMarked } from './appearance';
import { showInRevision } from './revision-diff';
import { pickFinding } from './subjects';
import type { FindingThreads } from './threads';

export function navigationCommands(
  repositories: Repositories,
  threads: FindingThreads,
): Pick<CommandTable, 'openFinding' | 'openFile' | 'nextFinding' | 'previousFinding'> {
  async function openFinding(target?: FindingRef, { preserveFocus = false } = {}): Promise<void> {
    const found = target ? repositories.find(target) : await pickFinding(repositories, isUnresolved, 'Go to a finding');
    if (!found) return;
    const { repository } = found;
    // Someone who is in the file itself wants the finding there.
    const isInFile = repositories.locate(window.activeTextEditor?.document.uri)?.file === found.finding.file;
    const finding = (!isInFile && repository.findings.inRevision.get(found.finding.id)) || found.finding;
    const ref = { root: repository.root, id: finding.id };
    // With no checked line there is nowhere to hang a thread, and a guessed one would mislead.
    if (finding.file === null || finding.line === null) return runCommand('showDashboard', ref);
    await threads.foldAbove(finding);
    if (finding.revision) await showInRevision(repository.root, finding, preserveFocus);
    else await show(repository, finding.file, finding.line, preserveFocus);
    threads.reveal(ref);
  }

  async function step(direction: 1 | -1): Promise<void> {
    const places = repositories.all.flatMap((repository) =>
      repository.findings.all
        .filter((finding) => finding.line !== null && isMarked(finding))
        .sort(byPlace)
        .map((finding) => ({ repository, finding })),
    );
    if (!places.length) return void window.setStatusBarMessage('Plumbline: no finding has a line to go to', 3000);
    const { repository, finding } = places.at(nextIndex(places, direction) % places.length)!;
    await openFinding({ root: repository.root, id: finding.id });
  }

  function nextIndex(places: Found[], direction: 1 | -1): number {
    const editor = window.activeTextEditor;
    const here = repositories.locate(editor?.document.uri);
    if (!editor || !here) return direction > 0 ? 0 : -1;
    const line = editor.selection.active.line + 1;
    const orderOf = ({ repository, finding }: Found): number =>
      repositories.all.indexOf(repository) - repositories.all.indexOf(here.repository) ||
      (finding.file === here.file ? finding.line! - line : finding.file! > here.file ? 1 : -1);
    // Several findings can share the cursor's line.
    const current = places.findIndex((place) => orderOf(place) === 0 && place.finding.id === threads.current?.id);
    if (current !== -1) return current + direction;
    return direction > 0
      ? Math.max(
          0,
          places.findIndex((place) => orderOf(place) > 0),
        )
      : places.findLastIndex((place) => orderOf(place) < 0);
  }

  return {
    openFinding,
    openFile: async ({ root, file, line }) => {
      const repository = repositories.at(root);
      if (repository) await show(repository, file, line ?? 1, false);
    },
    nextFinding: () => step(1),
    previousFinding: () => step(-1),
  };
}

async function show(repository: Repository, file: string, line: number, preserveFocus: boolean): Promise<TextEditor> {
  if (!(await resolveInside(repository.root, file))) throw new InputError(`${file} does not exist in this repository.`);
  const document = await workspace.openTextDocument(repository.uriOf(file));
  const { lineNumber, firstNonWhitespaceCharacterIndex } = document.lineAt(
    Math.max(0, Math.min(line, document.lineCount) - 1),
  );
  const start = new Position(lineNumber, firstNonWhitespaceCharacterIndex);
  // With the dashboard in one group and code in another, the code stays on its side.
  const viewColumn =
    window.activeTextEditor?.viewColumn ??
    window.visibleTextEditors.find((editor) => editor.viewColumn)?.viewColumn ??
    ViewColumn.Active;
  const editor = await window.showTextDocument(document, {
    selection: new Range(start, start),
    viewColumn,
    preserveFocus,
    preview: true,
  });
  editor.revealRange(new Range(start, start), TextEditorRevealType.AtTop);
  return editor;
}
