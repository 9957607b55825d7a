import { ThemeIcon, TreeItem, window, workspace } from 'vscode';
import { unique } from '../../core/collections';
import { isModeName } from '../../core/mode-state/modes';
import { MODE_NAMES } from '../../core/runs/workflows';
import { commandLink, setContext } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { problemItem, repositoryItem } from '../findings/tree-items';
import { NodeTree } from '../node-tree';
import type { TreeNode } from '../tree-node';
import { MODES_VIEW } from '../view-ids';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import type { LiveModes } from './live-modes';
import { modeNode } from './nodes';

export class ModesTree extends DisposableOwner {
  constructor(
    private readonly repositories: Repositories,
    private readonly modes: LiveModes,
  ) {
    super();
    const tree = this.own(new NodeTree(() => this.roots()));
    this.own(window.createTreeView(MODES_VIEW, { treeDataProvider: tree }));
    this.own(repositories.onDidChangeRuns(() => tree.refreshSoon()));
    this.own(workspace.onDidGrantWorkspaceTrust(() => tree.refreshSoon()));
    this.own(
      modes.onDidChange(() => {
        setContext(
          'hasMode',
          repositories.all.some((each) => modes.of(each).states.length > 0),
        );
        setContext(
          'isModeWaiting',
          repositories.all.some((each) => modes.waitingIn(each)),
        );
        tree.refresh();
      }),
    );
  }

  private roots(): TreeNode[] {
    const { all } = this.repositories;
    if (all.length === 1) return this.nodesOf(all[0]!);
    return all.map((repository) => ({
      key: repository.root,
      root: repository.root,
      item: () => repositoryItem(repository),
      children: () => this.nodesOf(repository),
    }));
  }

  private nodesOf(repository: Repository): TreeNode[] {
    const project = this.modes.of(repository);
    const latest = repository.runs.all.map(({ workflow }) => workflow).find(isModeName);
    // The view is short, so what is at work comes first.
    const names = unique([
      ...(latest ? [latest] : []),
      ...this.modes.activeIn(repository).map(({ mode }) => mode),
      ...MODE_NAMES,
    ]);
    return [
      ...names.map((mode) => modeNode(repository, mode, project)),
      ...(project.hasHooks === undefined ? [] : [hooksNode(repository, project.hasHooks)]),
      ...project.problems.map((problem) => ({ key: problem.file, item: () => problemItem(repository, problem) })),
    ];
  }
}

function hooksNode({ root }: Repository, isInstalled: boolean): TreeNode & { root: string } {
  const item = (): TreeItem =>
    Object.assign(new TreeItem('Claude Code hooks'), {
      description: isInstalled ? 'installed' : 'not installed',
      tooltip: isInstalled
        ? 'The hooks are installed. In your own Claude Code, a keyword such as "ultrawork" starts a mode, and modes survive compaction.'
        : 'Install the hooks to use modes in your own Claude Code as well. A mode that you give a task here needs none.',
      iconPath: new ThemeIcon(isInstalled ? 'plug' : 'debug-disconnect'),
      contextValue: isInstalled ? 'hooks installed' : 'hooks missing',
      command: isInstalled || !workspace.isTrusted ? undefined : commandLink('Install Hooks', 'installHooks', { root }),
    });
  return { key: 'hooks', root, item };
}
