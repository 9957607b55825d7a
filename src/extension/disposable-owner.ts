import type { Disposable } from 'vscode';

/** Disposes what it owns, once. What arrives after that is released at once. */
export class DisposableOwner implements Disposable {
  private owned?: Disposable[] = [];

  protected get isDisposed(): boolean {
    return !this.owned;
  }

  protected own<T extends Disposable>(disposable: T): T {
    if (this.owned) this.owned.push(disposable);
    else disposable.dispose();
    return disposable;
  }

  dispose(): void {
    const owned = this.owned ?? [];
    this.owned = undefined;
    for (const disposable of owned.reverse()) disposable.dispose();
  }
}
