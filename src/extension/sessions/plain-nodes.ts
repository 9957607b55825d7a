import { ThemeIcon, TreeItem, TreeItemCollapsibleState } from 'vscode';
import { oneLine } from '../../core/text/plain';
import { repositoryItem } from '../findings/tree-items';
import type { TreeNode } from '../tree-node';
import type { Repository } from '../workspace/repository';

export function folderNode(
  label: string,
  icon: string,
  description: string,
  children: () => TreeNode[],
  state = TreeItemCollapsibleState.Collapsed,
): TreeNode {
  return {
    key: label,
    item: () => Object.assign(new TreeItem(label, state), { description, iconPath: new ThemeIcon(icon) }),
    children,
  };
}

/** A row that only says something. */
export function noteNode(text: string, icon?: string): TreeNode {
  const item = (): TreeItem =>
    Object.assign(new TreeItem(oneLine(text, 200)), { tooltip: oneLine(text), iconPath: icon && new ThemeIcon(icon) });
  return { key: text, item };
}

/** With several repositories, each that has anything to show gets a row. */
export function byRepository(repositories: Repository[], nodesOf: (repository: Repository) => TreeNode[]): TreeNode[] {
  if (repositories.length === 1) return nodesOf(repositories[0]!);
  return repositories.flatMap((repository) => {
    const { root } = repository;
    const nodes = nodesOf(repository);
    return nodes.length ? { key: root, root, item: () => repositoryItem(repository), children: () => nodes } : [];
  });
}
