import { commands, Uri, ViewColumn, window, workspace, type Disposable } from 'vscode';
import { digest } from '../core/text/digest';

const SCHEME = 'plumbline-text';
const texts = new Map<string, string>();

export function provideTexts(): Disposable {
  return workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: ({ query }) => texts.get(query),
  });
}

/** Opens text that is no file of the project, coloured as its name suggests. */
export async function showText(name: string, text: string): Promise<void> {
  const query = digest(text);
  texts.set(query, text);
  await window.showTextDocument(Uri.from({ scheme: SCHEME, path: `/${name}`, query }), {
    viewColumn: ViewColumn.Active,
    preview: false,
  });
}

/** The same, rendered where VS Code's Markdown extension is on. */
export async function showMarkdown(name: string, text: string): Promise<void> {
  const query = digest(text);
  texts.set(query, text);
  await commands
    .executeCommand('markdown.showPreview', Uri.from({ scheme: SCHEME, path: `/${name}`, query }))
    .then(undefined, () => showText(name, text));
}
