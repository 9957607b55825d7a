import { commands, EventEmitter, type Command, type TreeDataProvider, type TreeItem } from 'vscode';
import { cached } from '../core/collections';
import { Coalesced } from './coalesced';
import { DisposableOwner } from './disposable-owner';
import { onDidTurnPage, type TreeNode } from './tree-node';

const REFRESH_DELAY_MS = 250;

/** What VS Code has been given for one node. Each part is missing until VS Code asks for it. */
interface Row {
  id: string;
  item?: string;
  tooltip?: string;
  children?: TreeNode[];
}

let clickCommands = 0;

/**
 * Serves nodes to a view, and redraws only the rows that differ from what is on show: VS Code forgets a row while it
 * redraws it, and a click on that row's buttons would go nowhere. Ids come from the path of keys, so selection and
 * folding survive.
 */
export class NodeTree extends DisposableOwner implements TreeDataProvider<TreeNode> {
  private readonly changed = this.own(new EventEmitter<TreeNode[] | undefined>());
  readonly onDidChangeTreeData = this.changed.event;
  private readonly later = this.own(new Coalesced(REFRESH_DELAY_MS, () => this.refresh()));
  private readonly top: Row = { id: '' };
  private readonly rows = new WeakMap<TreeNode, Row>();
  private readonly clicks = new Map<string, string>();

  constructor(private readonly roots: () => TreeNode[]) {
    super();
    this.own(onDidTurnPage(() => this.refresh()));
  }

  refresh(): void {
    const outdated = this.top.children && this.outdatedAmong(this.top.children, this.roots());
    if (outdated) return this.redraw(outdated);
    this.top.children = undefined;
    this.changed.fire(undefined);
  }

  /** For events that come in bursts. */
  refreshSoon(): void {
    this.later.soon();
  }

  /** Redraws the rows with these keys, without working out the whole tree again. */
  refreshRows(keys: Set<string>): void {
    const below = ({ children = [] }: Row): TreeNode[] =>
      children.flatMap((node) => (keys.has(node.key) ? node : below(this.rowOf(node))));
    this.redraw(below(this.top));
  }

  getChildren(parent?: TreeNode): TreeNode[] {
    const row = parent ? this.rowOf(parent) : this.top;
    row.children = parent ? (parent.children?.() ?? []) : this.roots();
    for (const node of row.children) this.rows.set(node, { id: `${row.id}/${node.key}` });
    return row.children;
  }

  getTreeItem(node: TreeNode): TreeItem {
    const [row, item] = [this.rowOf(node), node.item()];
    row.item = JSON.stringify(item);
    return Object.assign(item, { id: row.id, command: item.command && this.withoutArguments(item.command) });
  }

  resolveTreeItem(item: TreeItem, node: TreeNode): TreeItem {
    if (item.tooltip || !node.tooltip) return item;
    item.tooltip = node.tooltip();
    this.rowOf(node).tooltip = JSON.stringify(item.tooltip);
    return item;
  }

  private rowOf(node: TreeNode): Row {
    return this.rows.get(node)!;
  }

  private redraw(nodes: TreeNode[]): void {
    for (const node of nodes) this.rows.set(node, { id: this.rowOf(node).id });
    if (nodes.length) this.changed.fire(nodes);
  }

  /** Undefined when the list itself differs. Otherwise the shown nodes take over the fields of the fresh ones. */
  private outdatedAmong(shown: TreeNode[], fresh: TreeNode[]): TreeNode[] | undefined {
    if (shown.length !== fresh.length || shown.some(({ key }, i) => key !== fresh[i]!.key)) return undefined;
    return shown.flatMap((node, i) => {
      Object.assign(node, { tooltip: undefined, children: undefined, ...fresh[i] });
      const { item, tooltip, children } = this.rowOf(node);
      if (item !== undefined && item !== JSON.stringify(node.item())) return node;
      if (tooltip !== undefined && tooltip !== JSON.stringify(node.tooltip?.())) return node;
      return children ? (this.outdatedAmong(children, node.children?.() ?? []) ?? node) : [];
    });
  }

  /** VS Code drops the arguments of a row's command as soon as a redraw begins. A command with none always arrives. */
  private withoutArguments({ title, command, arguments: args = [] }: Command): Command {
    const id = cached(this.clicks, JSON.stringify([command, args]), () => {
      const name = `_plumbline.click${++clickCommands}`;
      this.own(commands.registerCommand(name, () => commands.executeCommand(command, ...args)));
      return name;
    });
    return { title, command: id };
  }
}
