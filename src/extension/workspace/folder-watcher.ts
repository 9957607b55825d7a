import { watch, type FSWatcher } from 'node:fs';
import path from 'node:path';
import type { Disposable } from 'vscode';

/**
 * Watches a few folders directly. On Linux, VS Code's watcher misses a folder that is created together with its
 * parent, as those of a first review are; and users exclude folders from it.
 */
export class FolderWatcher implements Disposable {
  private readonly watchers = new Map<string, FSWatcher>();
  private isDisposed = false;

  constructor(
    private readonly root: string,
    private readonly onChange: (file: string) => void,
  ) {}

  /** Folders that do not exist are passed over. A newly watched one counts as changed, since it may have. */
  watchOnly(folders: string[]): void {
    for (const folder of this.watchers.keys()) if (!folders.includes(folder)) this.stop(folder);
    for (const folder of folders) if (!this.isDisposed && !this.watchers.has(folder)) this.start(folder);
  }

  dispose(): void {
    this.isDisposed = true;
    this.watchOnly([]);
  }

  private start(folder: string): void {
    try {
      const watcher = watch(path.join(this.root, folder), { persistent: false }, (_, name) => {
        // A watch stays with its folder when that is moved or deleted, so the path needs a new one.
        if (name === path.basename(folder)) this.stop(folder);
        this.onChange(name === null || name === path.basename(folder) ? folder : `${folder}/${name}`);
      });
      this.watchers.set(
        folder,
        watcher.on('error', () => this.stop(folder)),
      );
    } catch {
      return;
    }
    this.onChange(folder);
  }

  private stop(folder: string): void {
    this.watchers.get(folder)?.close();
    this.watchers.delete(folder);
  }
}
