import { commands, window, type Tab } from 'vscode';
import type { FixRecord } from '../../core/fix/record';
import { setContext } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { showEdits } from '../edits/diffs';
import type { RunRef } from '../refs';

const LABEL = 'Fix';

// The diff of several files has no input type in the stable API, so a tab is known by its title.
const isOwn = (tab: Tab | undefined): boolean =>
  new RegExp(`^${LABEL} \\(.+\\)$|\\(${LABEL}\\)$`).test(tab?.label ?? '');

/** The diff of one fix, with Keep and Undo in its title bar until the user has decided. */
export class FixDiff extends DisposableOwner {
  undecided?: RunRef;

  constructor() {
    super();
    this.own(window.tabGroups.onDidChangeTabs(() => this.update()));
    this.own(window.tabGroups.onDidChangeTabGroups(() => this.update()));
  }

  async show(root: string, { id, edits, decision }: FixRecord): Promise<void> {
    this.undecided = undefined;
    await this.close();
    this.undecided = decision ? undefined : { root, run: id };
    await showEdits(root, edits, LABEL);
    this.update();
  }

  async close(): Promise<void> {
    // An extension cannot take back one notification, and the one with Keep and Undo is now out of date.
    if (this.undecided) await commands.executeCommand('notifications.hideToasts');
    this.undecided = undefined;
    await window.tabGroups.close(window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(isOwn)));
    this.update();
  }

  private update(): void {
    setContext('hasUndecidedFix', this.undecided !== undefined);
    setContext('isFixOnShow', isOwn(window.tabGroups.activeTabGroup.activeTab));
  }
}
