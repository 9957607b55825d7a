import path from 'node:path';
import { cached } from '../collections';
import { ancestorsOf } from '../git/objects';
import { folderOf, isSource, isTest } from '../knowledge/imports/sources';
import { isAside, isForeign, wordsOf } from './vocabulary';

const MANIFEST = /(^|\/)(package\.json|go\.mod|pom\.xml|build\.gradle(\.kts)?|pyproject\.toml|setup\.py|Cargo\.toml)$/;
/** Not below `java/` and its kin, where `com/example` is a package's name. */
const IN_EXAMPLES = /^((?!(java|kotlin|scala)\/)[^/]+\/)*?(_?examples?|demos|sandbox|playground)\//i;

export interface Folder {
  path: string;
  /** For a workspace, without the prefix that its siblings share. */
  name: string;
  files: string[];
  folders: Folder[];
  /** Its source files at any depth. */
  size: number;
  isWorkspace: boolean;
}

/** The product's own code: no tests, tooling, examples or other people's packages. */
export function sourceFiles(all: string[]): string[] {
  const code = all.filter(
    (file) =>
      isSource(file) &&
      !isTest(file) &&
      !/(^|\/)(\.|setup\.py$|gulpfile\b|db\/migrate\/|[^/]+\.config\.\w+$)/.test(file) &&
      // Further down, `vendor` may well be a domain.
      !file
        .split('/')
        .slice(0, -1)
        .some((name, depth) => isForeign(name) && (depth === 0 || !/^vendors?$/.test(name))),
  );
  const product = code.filter(
    (file) => !file.includes('/') || !(isAside(file.split('/')[0]!) || IN_EXAMPLES.test(file)),
  );
  return product.length > code.length / 5 ? product : code;
}

export function folderTree(sources: string[], all: string[]): Folder {
  const workspaces = new Set(all.filter((file) => MANIFEST.test(file)).map(folderOf));
  const folders = new Map<string, Folder>();
  const folderAt = (at: string): Folder =>
    cached(folders, at, () => {
      const folder: Folder = {
        path: at,
        name: path.posix.basename(at),
        files: [],
        folders: [],
        size: 0,
        isWorkspace: workspaces.has(at),
      };
      if (at) folderAt(folderOf(at)).folders.push(folder);
      return folder;
    });
  for (const file of sources) {
    folderAt(folderOf(file)).files.push(file);
    for (const above of ['', ...ancestorsOf(file)]) folderAt(above).size++;
  }
  for (const folder of folders.values()) shortenNames(folder.folders.filter(({ isWorkspace }) => isWorkspace));
  return folderAt('');
}

/** `shop-orders-service` and `shop-stock-service` are about orders and stock. */
function shortenNames(siblings: Folder[]): void {
  const names = siblings.map(({ name }) => wordsOf(name));
  const isCommon = (word: string | undefined, at: number): boolean =>
    names.filter((words) => words.length > 1 && words.at(at) === word).length >= Math.max(2, siblings.length * 0.6);
  for (const [i, folder] of siblings.entries()) {
    let words = names[i]!;
    if (words.length > 1 && isCommon(words[0], 0)) words = words.slice(1);
    if (words.length > 1 && /^(service|svc|server|module)$/.test(words.at(-1)!)) words = words.slice(0, -1);
    if (words.length < names[i]!.length) folder.name = words.join('-');
  }
}
