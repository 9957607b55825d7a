import pLimit from 'p-limit';
import { readDenyRules, type DenyRules } from '../access/deny-rules';
import { cached, chunk, sum, unique } from '../collections';
import { MEGABYTE, readInside } from '../store/files';
import { relativeTo } from '../store/paths';
import { decode } from '../text/decode';
import { WordIndex } from '../text/word-index';
import { gitRecords } from './git';
import { findTree } from './history';
import { blobSizes, diffTrees, isRegularFile, listTree, readBlobs, type TreeEntry } from './objects';
import { isOwnFile, isSecret, MAX_SOURCE_BYTES } from './skip-rules';
import { snapshotWorkingTree } from './snapshot';

/** Each search by git reads the whole repository. After this many, one reading into an index is cheaper. */
const SEARCHES_BEFORE_INDEXING = 24;
const MAX_INDEXED_BYTES = 64 * MEGABYTE;
const MAX_SEARCHES_BY_GIT = 600;
const FILES_PER_READ = 500;

/** A repository's text files at one moment. Nothing outside the repository can be reached through it. */
export interface Source {
  root: string;
  snapshot?: string;
  /** Files that are missing, binary, too large or outside are left out. */
  read(files: string[]): Promise<Map<string, string>>;
  list(): Promise<string[]>;
  /** The files that hold every one of these whole words. */
  search(words: string[]): Promise<string[]>;
  /** Old path to new, for files renamed since an earlier snapshot. */
  renamesSince(snapshot: string): Promise<Map<string, string>>;
}

/** What goes into prompts is read from here, so it leaves out the files that a deny rule covers. */
export function snapshotSource(root: string, snapshot: string): Source {
  let listing: Promise<Map<string, TreeEntry>> | undefined;
  const entries = (): Promise<Map<string, TreeEntry>> => (listing ??= listTree(root, snapshot));
  const texts = new Map<string, string | undefined>();
  const renames = new Map<string, Promise<Map<string, string>>>();
  const grepping = pLimit(4);
  let denied: Promise<DenyRules> | undefined;
  let searches = 0;
  let index: Promise<WordIndex | undefined> | undefined;

  /** Those that may be read, each with its blob and size. */
  async function readable(files: string[]): Promise<{ file: string; blob: string; size: number }[]> {
    const [tree, rules] = await Promise.all([entries(), (denied ??= readDenyRules(root))]);
    const wanted = files.flatMap((file) => {
      const entry = tree.get(file);
      return entry && isRegularFile(entry) && !isSecret(file) && !rules.reasonFor(file)
        ? [{ file, blob: entry.blob }]
        : [];
    });
    const sizes = await blobSizes(
      root,
      wanted.map(({ blob }) => blob),
    );
    return wanted
      .map(({ file, blob }) => ({ file, blob, size: sizes.get(blob) ?? Infinity }))
      .filter(({ size }) => size <= MAX_SOURCE_BYTES);
  }

  async function read(files: string[]): Promise<Map<string, string>> {
    const unread = unique(files).filter((file) => !texts.has(file));
    const wanted = unread.length ? await readable(unread) : [];
    const blobs = await readBlobs(
      root,
      wanted.map(({ blob }) => blob),
    );
    for (const file of unread) texts.set(file, undefined);
    for (const { file, blob } of wanted) texts.set(file, blobs.has(blob) ? decode(blobs.get(blob)!) : undefined);
    return present(files.map((file) => [file, texts.get(file)]));
  }

  async function buildIndex(): Promise<WordIndex | undefined> {
    const files = await readable([...(await entries()).keys()].filter((file) => !isOwnFile(file)));
    if (sum(files, ({ size }) => size) > MAX_INDEXED_BYTES) return undefined;
    const built = new WordIndex();
    for (const some of chunk(files, FILES_PER_READ))
      for (const [file, text] of await read(some.map(({ file }) => file))) built.add(file, text);
    return built;
  }

  return {
    root,
    snapshot,
    read,
    list: async () => [...(await entries()).keys()],
    async search(words) {
      const turn = ++searches;
      const indexed = turn > SEARCHES_BEFORE_INDEXING ? await (index ??= buildIndex()) : undefined;
      if (indexed) return indexed.search(words);
      if (turn > MAX_SEARCHES_BY_GIT) return [];
      const grep = ['grep', '-z', '-l', '-I', '-F', '-w', '--no-color', '--all-match', '-f', '-', snapshot];
      const found = await grepping(() => gitRecords(root, grep, { input: `${words.join('\n')}\n`, tolerate: [1] }));
      return found.map((record) => record.slice(snapshot.length + 1)).filter((file) => !isOwnFile(file));
    },
    renamesSince: (earlier) =>
      cached(renames, earlier, async () => {
        const changes = (await findTree(root, earlier)) ? await diffTrees(root, earlier, snapshot) : [];
        return new Map(changes.flatMap(({ file, renamedFrom }) => (renamedFrom ? [[renamedFrom, file] as const] : [])));
      }),
  };
}

interface WorkingOptions {
  /** False where no process may start. Files then read as usual, but none is searched for or followed through a rename. */
  useGit?: boolean;
  /** The text of a file that is open in an editor. */
  unsaved?: (file: string) => string | undefined;
}

/** Today's files. Git is asked only when one of them is not where it was expected. */
export function workingSource(root: string, { useGit = true, unsaved }: WorkingOptions = {}): Source {
  let frozen: Promise<Source> | undefined;
  const viaGit = (): Promise<Source> =>
    (frozen ??= snapshotWorkingTree(root).then(({ tree }) => snapshotSource(root, tree)));
  const limit = pLimit(16);
  const readOne = async (file: string): Promise<string | undefined> =>
    isSecret(file) || relativeTo(root, file) === undefined
      ? undefined
      : (unsaved?.(file) ?? (await readInside(root, file, MAX_SOURCE_BYTES).catch(() => undefined)));
  return {
    root,
    read: async (files) =>
      present(await limit.map(unique(files), async (file) => [file, await readOne(file)] as const)),
    list: async () => (useGit ? (await viaGit()).list() : []),
    search: async (words) => (useGit ? (await viaGit()).search(words) : []),
    renamesSince: async (snapshot) => (useGit ? (await viaGit()).renamesSince(snapshot) : new Map()),
  };
}

function present(entries: (readonly [string, string | undefined])[]): Map<string, string> {
  return new Map(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}
