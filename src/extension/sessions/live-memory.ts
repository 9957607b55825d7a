import { existsSync } from 'node:fs';
import path from 'node:path';
import { workspace } from 'vscode';
import { cached } from '../../core/collections';
import { clustersOf, type Cluster } from '../../core/memory/clusters';
import { entriesOf, type MemoryEntry } from '../../core/memory/entries';
import { RECALL_FILE } from '../../core/memory/recall';
import { saveRecall } from '../../core/memory/refresh';
import { searcherOf } from '../../core/memory/search';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';
import type { Repositories } from '../workspace/repositories';
import type { Repository } from '../workspace/repository';

const SAVE_DELAY_MS = 5000;

interface Known {
  entries: MemoryEntry[];
  clusters?: Cluster[];
  search?: (query: string) => MemoryEntry[];
}

/** The index and the clusters of what the repositories have loaded, each worked out when it is first asked for. */
export class LiveMemory extends DisposableOwner {
  private readonly known = new Map<Repository, Known>();

  constructor(repositories: Repositories) {
    super();
    const save = this.own(new Coalesced(SAVE_DELAY_MS, () => repositories.all.forEach((each) => this.save(each))));
    const forget = (): void => {
      this.known.clear();
      save.soon();
    };
    this.own(repositories.onDidChangeSessions(forget));
    this.own(repositories.onDidChangeFindings(({ moved }) => moved ?? forget()));
  }

  entries(repository: Repository): MemoryEntry[] {
    return this.about(repository).entries;
  }

  clusters(repository: Repository): Cluster[] {
    return (this.about(repository).clusters ??= clustersOf(this.entries(repository)));
  }

  search(repository: Repository, query: string): MemoryEntry[] {
    return (this.about(repository).search ??= searcherOf(this.entries(repository)))(query);
  }

  private about(repository: Repository): Known {
    const { sessions, plans, findings, runs } = repository;
    return cached(this.known, repository, () => ({
      entries: entriesOf({ sessions, plans, findings: findings.all, runs: runs.all }),
    }));
  }

  /** Where hooks use the index, a conversation that is under way then hears of new work, and not of fixed findings. */
  private save(repository: Repository): void {
    if (workspace.isTrusted && existsSync(path.join(repository.root, RECALL_FILE)))
      saveRecall(repository.root, this.entries(repository));
  }
}
