import { window, type Memento } from 'vscode';
import { byPlace, type FindingView } from '../../core/findings/view';
import type { RunRecord } from '../../core/runs/record';
import { capitalize, count } from '../../core/text/format';
import { setContext, type CommandTable } from '../commands';
import { DisposableOwner } from '../disposable-owner';
import { NodeTree } from '../node-tree';
import type { FindingRef } from '../refs';
import { stepsDone } from '../runs/labels';
import { runNode } from '../runs/nodes';
import { paged, type TreeNode } from '../tree-node';
import { FINDINGS_VIEW } from '../view-ids';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import { tooltipOf } from './appearance';
import { group, GROUPINGS, matcher, type FindingGroup, type Grouping } from './grouping';
import { findingItem, groupItem, problemItem, repositoryItem } from './tree-items';

const GROUPING_KEY = 'grouping';
/** With more groups than this, all start folded. Under a filter, this many start open. */
const MAX_OPEN_GROUPS = 20;

export class FindingsTree extends DisposableOwner {
  private readonly tree = this.own(new NodeTree(() => this.roots()));
  private readonly view = this.own(
    window.createTreeView(FINDINGS_VIEW, { treeDataProvider: this.tree, canSelectMany: true }),
  );
  private filter = '';
  private progress = '';

  constructor(
    private readonly repositories: Repositories,
    private readonly memory: Memento,
  ) {
    super();
    this.own(
      repositories.onDidChangeFindings(({ moved }) => {
        if (moved && !this.filter) this.tree.refreshRows(new Set(moved.map(({ id }) => id)));
        else this.redraw();
      }),
    );
    this.own(repositories.onDidChangeRuns(() => this.showRuns()));
  }

  readonly commands: Pick<CommandTable, 'groupFindings' | 'filterFindings' | 'clearFilter'> = {
    groupFindings: async () => {
      const items = GROUPINGS.map((by) => ({
        by,
        label: capitalize(by),
        description: by === this.grouping ? 'current' : undefined,
      }));
      const chosen = await window.showQuickPick(items, { placeHolder: 'Group findings by' });
      if (chosen) await this.memory.update(GROUPING_KEY, chosen.by);
      this.redraw();
    },
    filterFindings: async () => {
      const before = this.filter;
      const typed = await window.showInputBox({
        value: before,
        placeHolder: 'For example: security src/api -low',
        prompt: 'Words to match in the title, file, severity, dimension or status. A minus leaves matches out.',
        validateInput: (text) => void this.setFilter(text),
      });
      this.setFilter(typed ?? before);
    },
    clearFilter: () => this.setFilter(''),
  };

  private get grouping(): Grouping {
    return this.memory.get(GROUPING_KEY, 'file');
  }

  private setFilter(filter: string): void {
    this.filter = filter.trim();
    setContext('isFiltered', this.filter !== '');
    this.redraw();
  }

  /** The status bar shows a finished step at once, and this view must not say less. */
  private showRuns(): void {
    const before = this.progress;
    this.progress = this.repositories.all.flatMap(unfinishedRuns).map(stepsDone).join();
    if (this.progress === before) this.tree.refreshSoon();
    else this.tree.refresh();
  }

  private redraw(): void {
    const open = this.repositories.unresolvedCount;
    this.view.badge = open ? { value: open, tooltip: count(open, 'open finding') } : undefined;
    const all = this.filter ? this.repositories.all.flatMap(({ findings }) => findings.all) : [];
    this.view.message = this.filter
      ? `${all.filter(matcher(this.filter)).length} of ${count(all.length, 'finding')} match “${this.filter}”.`
      : undefined;
    this.tree.refresh();
  }

  private roots(): TreeNode[] {
    const filled = this.repositories.all
      .map((repository) => ({ repository, nodes: this.nodesOf(repository) }))
      .filter(({ nodes }) => nodes.length);
    if (this.repositories.all.length === 1) return filled[0]?.nodes ?? [];
    return filled.map(({ repository, nodes }) => ({
      key: repository.root,
      root: repository.root,
      item: () => repositoryItem(repository),
      children: () => nodes,
    }));
  }

  private nodesOf(repository: Repository): TreeNode[] {
    const { findings, root } = repository;
    const unfinished = unfinishedRuns(repository).map((run) => runNode(repository, run, { unfolded: true }));
    const groups = group(findings.all.filter(matcher(this.filter)), this.grouping);
    const open = new Set(
      this.filter
        ? groups.slice(0, MAX_OPEN_GROUPS)
        : groups.filter(({ by }) => groups.length <= MAX_OPEN_GROUPS && by !== 'status' && by !== 'tier'),
    );
    return [
      ...unfinished,
      ...findings.catalog.problems.map((problem, i) => ({
        key: `problem ${i}`,
        item: () => problemItem(repository, problem),
      })),
      ...paged(`${root} groups`, groups, (each) => this.groupNode(repository, each, open.has(each))),
    ];
  }

  private groupNode(repository: Repository, each: FindingGroup, isOpen: boolean): TreeNode {
    // VS Code remembers by its key whether a row is open, and a match must not stay hidden in one that was folded.
    const key = `${each.by} ${each.name}${this.filter && isOpen ? ' matches' : ''}`;
    const members = (): FindingView[] => (each.by === 'file' ? [...each.findings].sort(byPlace) : each.findings);
    return {
      key,
      item: () => groupItem(repository, each, isOpen),
      children: () =>
        paged(`${repository.root} ${key}`, members(), (finding) => this.findingNode(repository, finding, each.by)),
    };
  }

  private findingNode(repository: Repository, first: FindingView, within: FindingGroup['by']): TreeNode & FindingRef {
    const { id } = first;
    const now = (): FindingView => repository.findings.get(id) ?? first;
    return {
      key: id,
      id,
      root: repository.root,
      item: () => findingItem(repository, now(), within),
      tooltip: () => tooltipOf(now()),
    };
  }
}

/** They stand above the findings, so that a short list is never taken for a clean result. */
function unfinishedRuns({ runs }: Repository): RunRecord[] {
  return ['review', 'verify', 'fix']
    .flatMap((workflow) => runs.currentOf(workflow) ?? [])
    .filter(({ state }) => state === 'running' || state === 'incomplete');
}
