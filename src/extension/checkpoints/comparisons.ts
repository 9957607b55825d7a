import { EventEmitter } from 'vscode';
import { openCheckpoint } from '../../core/checkpoints/store';
import { messageOf } from '../../core/errors';
import { previewRestore, type RestorePreview } from '../../core/memory/restore-checkpoint';
import { Coalesced } from '../coalesced';
import { DisposableOwner } from '../disposable-owner';

export type CheckpointComparison =
  { kind: 'waiting' } | { kind: 'done'; preview: RestorePreview } | { kind: 'failed'; reason: string };

/** How the unfolded checkpoints differ from now. Git runs only when a row asks, and the files have changed since. */
export class Comparisons extends DisposableOwner {
  private readonly changed = this.own(new EventEmitter<void>());
  readonly onDidChange = this.changed.event;
  private readonly known = new Map<string, CheckpointComparison>();
  private readonly fresh = new Set<string>();
  private readonly wanted = new Map<string, { root: string; id: string }>();
  private readonly work = this.own(new Coalesced(0, () => this.compareWanted()));

  /** The last one known, while a new one is worked out. */
  of(root: string, id: string): CheckpointComparison {
    const key = `${root} ${id}`;
    if (!this.fresh.has(key)) {
      this.fresh.add(key);
      this.wanted.set(key, { root, id });
      this.work.soon();
    }
    return this.known.get(key) ?? { kind: 'waiting' };
  }

  /** False when there was none to outdate. */
  outdate(): boolean {
    const hadAny = this.fresh.size > 0;
    this.fresh.clear();
    return hadAny;
  }

  private async compareWanted(): Promise<void> {
    for (const [key, { root, id }] of this.wanted) {
      this.wanted.delete(key);
      try {
        const preview = await previewRestore(root, await openCheckpoint(root, id), { files: 'all', state: false });
        this.known.set(key, { kind: 'done', preview });
      } catch (error) {
        this.known.set(key, { kind: 'failed', reason: messageOf(error) });
      }
    }
    this.changed.fire();
  }
}
