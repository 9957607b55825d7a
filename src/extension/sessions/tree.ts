import { commands, window, type Memento } from 'vscode';
import { sum } from '../../core/collections';
import { count } from '../../core/text/format';
import { Coalesced } from '../coalesced';
import { setContext, type CommandTable } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { NodeTree } from '../node-tree';
import type { TreeNode } from '../tree-node';
import { SESSIONS_VIEW } from '../view-ids';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { SessionsArguments } from './arguments';
import { byCluster, byStatus, entryNodes } from './layouts';
import type { LiveMemory } from './live-memory';
import { byRepository } from './plain-nodes';

const GROUPED_KEY = 'sessions.byCluster';
const REDRAW_DELAY_MS = 250;

export class SessionsTree extends DisposableOwner {
  private readonly tree = this.own(
    new NodeTree(() => byRepository(this.repositories.all, (each) => this.nodesOf(each))),
  );
  private readonly view = this.own(window.createTreeView(SESSIONS_VIEW, { treeDataProvider: this.tree }));
  private query = '';

  constructor(
    private readonly repositories: Repositories,
    private readonly memory: LiveMemory,
    private readonly choices: Memento,
  ) {
    super();
    const redraw = this.own(new Coalesced(REDRAW_DELAY_MS, () => this.redraw()));
    this.own(repositories.onDidChangeSessions(() => this.redraw()));
    this.own(repositories.onDidChangeRuns(() => redraw.soon()));
    this.own(repositories.onDidChangeFindings(({ moved }) => moved ?? redraw.soon()));
  }

  readonly commands: Pick<CommandTable, keyof SessionsArguments> = {
    searchSessions: async () => {
      const before = this.query;
      await commands.executeCommand(`${SESSIONS_VIEW}.focus`);
      const typed = await window.showInputBox({
        value: before,
        placeHolder: 'For example: refund webhook',
        prompt: 'Words to find in sessions, plans and open findings, or the name of a file that they touch.',
        validateInput: (text) => void this.search(text),
      });
      this.search(typed ?? before);
    },
    clearSessionSearch: () => this.search(''),
    groupSessions: () => this.group(true),
    ungroupSessions: () => this.group(false),
  };

  private get isGrouped(): boolean {
    return this.choices.get(GROUPED_KEY, false);
  }

  private search(query: string): void {
    this.query = query.trim();
    this.redraw();
  }

  private async group(isGrouped: boolean): Promise<void> {
    const saving = this.choices.update(GROUPED_KEY, isGrouped);
    this.redraw();
    await saving;
  }

  private redraw(): void {
    const { query, repositories, memory } = this;
    setContext('isSearchingSessions', query !== '');
    setContext('isGroupingSessions', this.isGrouped);
    const matches = query && sum(repositories.all, (each) => memory.search(each, query).length);
    this.view.message = matches === '' ? undefined : `${count(matches, 'match', 'matches')} for “${query}”.`;
    this.tree.refresh();
  }

  private nodesOf(repository: Repository): TreeNode[] {
    const { query, memory } = this;
    if (query) return entryNodes(repository, 'matches', memory.search(repository, query));
    return this.isGrouped
      ? byCluster(repository, memory.entries(repository), memory.clusters(repository))
      : byStatus(repository);
  }
}
