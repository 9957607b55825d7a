import { commands, Uri, window, workspace } from 'vscode';
import type { Write } from '../../core/init/writes';
import { withAddition } from '../../core/knowledge/rewrite';
import { readInside } from '../../core/store/files';
import { splitLines } from '../../core/text/lines';
import { DisposableOwner } from '../disposable-owner';
import type { Repository } from '../workspace/repository';

const SCHEME = 'plumbline-proposal';
const TITLE = 'Proposed Domains';

/** Shows files that are not written yet, as changes to the repository. */
export class Previews extends DisposableOwner {
  private readonly texts = new Map<string, string>();
  private shown = 0;

  constructor() {
    super();
    this.own(
      workspace.registerTextDocumentContentProvider(SCHEME, {
        provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? '',
      }),
    );
  }

  /** The preview is open for as long as `decide` takes. */
  async during<T>(repository: Repository, writes: Write[], decide: () => Thenable<T>): Promise<T> {
    const turn = ++this.shown;
    const side = (file: string, name: string, text: string): Uri => {
      const uri = repository.uriOf(file).with({ scheme: SCHEME, query: `${name}-${turn}` });
      this.texts.set(uri.toString(), text);
      return uri;
    };
    const sides = await Promise.all(
      writes.map(async ({ file, action, text }) => {
        if (action === 'create') return [repository.uriOf(file), undefined, side(file, 'after', text)];
        const before = `${splitLines((await readInside(repository.root, file)) ?? '').join('\n')}\n`;
        return [repository.uriOf(file), side(file, 'before', before), side(file, 'after', withAddition(before, text))];
      }),
    );
    try {
      await commands.executeCommand('vscode.changes', TITLE, sides);
      return await decide();
    } finally {
      const tabs = window.tabGroups.all.flatMap((group) => group.tabs).filter(({ label }) => label.startsWith(TITLE));
      await window.tabGroups.close(tabs);
      this.texts.clear();
    }
  }
}
