import { window, workspace, type QuickPickItem, type Uri } from 'vscode';
import { readTask } from '../../core/plan/request';
import { codeBlock } from '../../core/text/markdown';
import { literalText } from '../messages';
import { typeAndChoose } from '../type-and-choose';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

export interface TaskRequest {
  task: string;
  forceExploration: boolean;
}

/** A Markdown file that was clicked is the task. Otherwise the user types one, and may add the selection. */
export async function askForTask(
  repositories: Repositories,
  repository: Repository,
  clicked: Uri | undefined,
): Promise<TaskRequest | undefined> {
  const editor = window.activeTextEditor;
  const file = editor && repositories.locate(editor.document.uri)?.file;
  const hasSelection = editor && file && !editor.selection.isEmpty;
  const textOf = async (uri: Uri): Promise<TaskRequest> => ({
    task: (await workspace.openTextDocument(uri)).getText(),
    forceExploration: false,
  });
  if (clicked && /\.(md|markdown)$/i.test(clicked.path)) return textOf(clicked);

  const lines =
    hasSelection &&
    `${file}:${editor.selection.start.line + 1}-${editor.selection.end.line + Math.sign(editor.selection.end.character)}`;
  type Item = QuickPickItem & { request: () => Promise<TaskRequest> };
  const itemsFor = (typed: string): Item[] => {
    const plain = async (forceExploration: boolean): Promise<TaskRequest> => ({
      task: await readTask(typed, repository.root),
      forceExploration,
    });
    const withSelection = async (): Promise<TaskRequest> => ({
      task: `${(await plain(true)).task}\n\nThe user has selected ${lines}:\n\n${codeBlock(editor!.document.getText(editor!.selection))}`,
      forceExploration: true,
    });
    if (!typed)
      return editor?.document.languageId === 'markdown'
        ? [
            {
              label: `$(markdown) Plan what ${literalText(file ?? 'this document')} asks for`,
              request: () => textOf(editor.document.uri),
            },
          ]
        : [];
    return [
      ...(lines
        ? [{ label: '$(selection) Plan with the selection', description: literalText(lines), request: withSelection }]
        : []),
      {
        label: '$(tasklist) Plan',
        description: '— explores the code where the task needs it',
        request: () => plain(false),
      },
      { label: '$(search) Explore the code, then plan', request: () => plain(true) },
    ];
  };
  const placeholder = 'What should be done? Describe it, or name a .md file';
  return (await typeAndChoose({ title: 'Plan a Task', placeholder }, itemsFor))?.request();
}
