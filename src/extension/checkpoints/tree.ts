import { window, workspace } from 'vscode';
import { CHECKPOINTS_FOLDER } from '../../core/checkpoints/checkpoint';
import { listCheckpoints } from '../../core/checkpoints/store';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';
import { problemItem } from '../findings/tree-items';
import { NodeTree } from '../node-tree';
import { byRepository } from '../sessions/plain-nodes';
import { paged, type TreeNode } from '../tree-node';
import { CHECKPOINTS_VIEW } from '../view-ids';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';
import { Comparisons } from './comparisons';
import { checkpointNode } from './nodes';

const RELOAD_DELAY_MS = 200;
const RECOMPARE_DELAY_MS = 1500;

type Listed = Awaited<ReturnType<typeof listCheckpoints>>;

export class CheckpointsTree extends DisposableOwner {
  private listed = new Map<Repository, Listed>();
  private readonly comparisons = this.own(new Comparisons());
  private readonly tree = this.own(
    new NodeTree(() => byRepository([...this.listed.keys()], (each) => this.nodesOf(each))),
  );
  private readonly reload = this.own(new Coalesced(RELOAD_DELAY_MS, () => this.load()));
  private readonly recompare = this.own(
    new Coalesced(RECOMPARE_DELAY_MS, () => (this.comparisons.outdate() ? this.tree.refresh() : undefined)),
  );

  constructor(private readonly repositories: Repositories) {
    super();
    const view = this.own(window.createTreeView(CHECKPOINTS_VIEW, { treeDataProvider: this.tree }));
    const reloadIfShown = (): void => (view.visible ? this.reload.soon() : undefined);
    this.own(view.onDidChangeVisibility(({ visible }) => visible && this.reload.now()));
    this.own(workspace.onDidGrantWorkspaceTrust(() => this.tree.refresh()));
    this.own(this.comparisons.onDidChange(() => this.tree.refresh()));
    this.own(repositories.onDidChangeSource(() => this.recompare.soon()));
    // It also tells of Refresh, and of a repository that came or went.
    this.own(repositories.onDidChangeSessions(reloadIfShown));
    this.own(
      repositories.onDidChangeFile(({ file }) => {
        if (`${file}/`.startsWith(`${CHECKPOINTS_FOLDER}/`)) reloadIfShown();
      }),
    );
  }

  /** After this window has changed the checkpoints or the files. */
  async refresh(): Promise<void> {
    await Promise.all([this.reload.now(), this.recompare.now()]);
  }

  private async load(): Promise<void> {
    const read = this.repositories.all.map(async (each) => [each, await listCheckpoints(each.root)] as const);
    this.listed = new Map(await Promise.all(read));
    this.tree.refresh();
  }

  private nodesOf(repository: Repository): TreeNode[] {
    const { checkpoints, problems } = this.listed.get(repository)!;
    return [
      ...paged(`${repository.root} checkpoints`, checkpoints, (each) =>
        checkpointNode(repository, each, this.comparisons),
      ),
      ...problems.map((problem) => ({ key: problem.file, item: () => problemItem(repository, problem) })),
    ];
  }
}
