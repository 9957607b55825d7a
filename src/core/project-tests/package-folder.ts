import path from 'node:path';
import { cached } from '../collections';
import { listFolder, readInside } from '../store/files';
import { readJsonInside } from '../store/json';

/** A folder of the repository, as far as finding its tests needs it. What cannot be read counts as absent. */
export class PackageFolder {
  private constructor(
    private readonly root: string,
    /** From the root, which is `.`. */
    readonly path: string,
    readonly names: string[],
    readonly parent?: PackageFolder,
  ) {}

  static open(root: string, folder: string, known: Map<string, Promise<PackageFolder>>): Promise<PackageFolder> {
    return cached(known, folder, async () => {
      const parent = folder === '.' ? undefined : await PackageFolder.open(root, path.posix.dirname(folder), known);
      return new PackageFolder(root, folder, await listFolder(path.join(root, folder)).catch(() => []), parent);
    });
  }

  /** This folder, then each above it. */
  get upwards(): PackageFolder[] {
    return [this, ...(this.parent?.upwards ?? [])];
  }

  has(...names: string[]): boolean {
    return names.some((name) => this.names.includes(name));
  }

  nearestWith(...names: string[]): PackageFolder | undefined {
    return this.upwards.find((folder) => folder.has(...names));
  }

  async text(name: string): Promise<string> {
    return (await readInside(this.root, `${this.path}/${name}`).catch(() => '')) ?? '';
  }

  json(name: string): Promise<unknown> {
    return readJsonInside(this.root, `${this.path}/${name}`).catch(() => undefined);
  }

  list(subfolder: string): Promise<string[]> {
    return listFolder(path.join(this.root, this.path, subfolder)).catch(() => []);
  }

  pathTo(other: PackageFolder, ...rest: string[]): string {
    return path.posix.join(path.posix.relative(`/${this.path}`, `/${other.path}`), ...rest);
  }
}
