import { EventEmitter, ThemeIcon, TreeItem } from 'vscode';
import { commandLink } from './commands';

const PAGE_SIZE = 200;

/** A row of a tree. Menus pass it to commands, so it also carries the fields that name its subject. */
export interface TreeNode {
  /** Unique among its siblings. */
  key: string;
  item(): TreeItem;
  tooltip?(): TreeItem['tooltip'];
  children?(): TreeNode[];
}

/** A button in a view's title is handed the focused row, which the user did not mean by it. */
export function explicit<T extends object>(target: T | undefined): T | undefined {
  return target && 'item' in target ? undefined : target;
}

const pages = new Map<string, number>();
const pageTurned = new EventEmitter<void>();
export const onDidTurnPage = pageTurned.event;

export function showMore(list: string): void {
  pages.set(list, (pages.get(list) ?? 1) + 1);
  pageTurned.fire();
}

/** Long lists come a page at a time, so that ten thousand rows cost no more than two hundred. */
export function paged<T>(list: string, members: T[], nodeOf: (member: T) => TreeNode): TreeNode[] {
  const shown = members.slice(0, (pages.get(list) ?? 1) * PAGE_SIZE).map(nodeOf);
  const rest = members.length - shown.length;
  const item = (): TreeItem =>
    Object.assign(new TreeItem(`Show ${Math.min(rest, PAGE_SIZE)} more`), {
      description: `${rest.toLocaleString('en-US')} not shown`,
      iconPath: new ThemeIcon('ellipsis'),
      command: commandLink('Show More', 'showMore', list),
    });
  return rest ? [...shown, { key: 'more', item }] : shown;
}
