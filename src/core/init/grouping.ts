import path from 'node:path';
import { cached, groupBy, unique } from '../collections';
import { folderOf, stemOf } from '../knowledge/imports/sources';
import type { Folder } from './folders';
import type { Layout } from './layout';
import { isEmptyWord, isRole, isShared, keyOf, wordsOf } from './vocabulary';

/** A domain in the making. */
export interface FolderGroup {
  id: string;
  /** The largest first. */
  roots: string[];
  size: number;
}

/** A folder or a file of a layer, with what its name is about. */
interface Piece {
  path: string;
  words: string[];
  layer: string;
  size: number;
}

/** Joins the folders of one name, and gathers what the layers hold about each subject. */
export function groupsOf({ subjects, layers, loose, tiers }: Layout): FolderGroup[] {
  const groups = new Map<string, FolderGroup>();
  const sizes = new Map<string, number>();
  const groupFor = (words: string[]): FolderGroup =>
    cached(groups, keyOf(words.join(' ')), () => ({ id: words.join('-'), roots: [], size: 0 }));
  const add = (words: string[], { path: root, size }: Pick<Piece, 'path' | 'size'>): void => {
    const group = groupFor(words);
    group.roots.push(root);
    sizes.set(root, size);
    group.size += size;
  };
  for (const folder of subjects) add(wordsOf(folder.name), folder);

  // A front end or a command line often has a folder for each domain. Those go to their domains, and the rest stays.
  const lent = subjects.flatMap((folder) => {
    const inner = innermost(folder).folders;
    const namesakes = inner.filter(({ name }) => keyOf(name) !== keyOf(folder.name) && groups.has(keyOf(name)));
    return namesakes.length >= Math.max(2, inner.length * 0.4) ? namesakes.map((part) => ({ part, folder })) : [];
  });
  for (const { part, folder } of lent) {
    add(wordsOf(part.name), part);
    groups.get(keyOf(folder.name))!.size -= part.size;
  }

  const pieces = withoutPrefixes(
    [...layers.flatMap((layer) => piecesOf(layer, layer.path)), ...loose.map((file) => filePiece(file, ''))],
    tiers,
  );
  const beginnings = (words: string[]): string[][] => words.map((_, i) => words.slice(0, i + 1));
  const known = ({ words }: Piece): string[] | undefined =>
    beginnings(words).findLast((some) => groups.has(keyOf(some.join(' '))));
  const named = pieces.filter(({ words }) => words.length);
  // A subject that turns up in two layers is a domain. OrderItem joins Order, and TaxRate with TaxClass makes Tax.
  const spread = [...groupBy(named, ({ words }) => keyOf(words.join(' '))).values()]
    .filter((same) => unique(same.map(({ layer }) => layer)).length >= 2 && !same[0]!.words.every(isEmptyWord))
    .filter((same) => !isShared(same[0]!.words.join('-')))
    .map((same) => same[0]!);
  for (const piece of spread) {
    const first = piece.words[0]!;
    const isFamily =
      !isEmptyWord(first) && spread.some((other) => other !== piece && keyOf(other.words[0]!) === keyOf(first));
    if (!known(piece)) groupFor(isFamily ? [first] : piece.words);
  }
  for (const piece of named) if (known(piece)) add(known(piece)!, piece);

  // One folder such as hooks or api, with no layer beside it and little about the domains in it, is a subject too.
  if (!tiers.length && groups.size >= 2 && unique(layers.map(({ name }) => keyOf(name))).length === 1) {
    const lends = (layer: Folder): boolean => piecesOf(layer, '').filter(known).length > layer.size / 4;
    for (const layer of layers) if (!lends(layer)) add(wordsOf(layer.name), layer);
  }

  // With nothing else to go by, the folders inside the layers are the best guess.
  if (groups.size < 2) {
    for (const piece of pieces.filter(({ size, words }) => size > 1 && words.length))
      if (!known(piece)) add(piece.words, piece);
  }
  for (const { roots } of groups.values()) roots.sort((a, b) => sizes.get(b)! - sizes.get(a)!);
  return [...groups.values()].filter(({ size }) => size > 0);
}

/** `OmsPortalOrder` is about orders, where most names open with such a code, and portal is a tier. */
function withoutPrefixes(pieces: Piece[], tiers: string[]): Piece[] {
  const byFirstWord = groupBy(pieces, ({ words }) => keyOf(words[0] ?? ''));
  // A short word that is a subject, such as tax, often stands alone.
  const codes = new Set(
    [...byFirstWord].flatMap(([word, same]) =>
      word.length <= 3 && same.filter(({ words }) => words.length === 1).length < same.length / 4 ? word : [],
    ),
  );
  const hasCode = ({ words: [first = ''] }: Piece): boolean => codes.has(first);
  const usesCodes = pieces.filter(hasCode).length > pieces.length / 2;
  return pieces.map((piece) => {
    const words = usesCodes && hasCode(piece) ? piece.words.slice(1) : piece.words;
    return { ...piece, words: tiers.includes(words[0] ?? '') ? words.slice(1) : words };
  });
}

function innermost(folder: Folder): Folder {
  const [only, ...others] = folder.folders;
  return only && !others.length && only.size > folder.size / 2 ? innermost(only) : folder;
}

function piecesOf(folder: Folder, layer: string): Piece[] {
  const isPassage = folder.folders.length === 1 && !folder.files.length;
  const below = folder.folders.flatMap((inner): Piece[] => {
    if (isRole(inner.name)) return piecesOf(inner, inner.name === 'impl' ? layer : inner.path);
    if (isEmptyWord(inner.name.toLowerCase()) || (isPassage && inner.folders.length)) return piecesOf(inner, layer);
    return [{ path: inner.path, words: wordsOf(inner.name), layer, size: inner.size }];
  });
  return [...below, ...folder.files.map((file) => filePiece(file, layer))];
}

/** `OrderServiceImpl.java` is about orders. Beside the layers, the end of a file's name tells its layer. */
function filePiece(file: string, layer: string): Piece {
  const all = wordsOf(stemOf(file).replace(/^I(?=[A-Z][a-z])/, ''));
  const end = all.findLastIndex((word) => !isRole(word)) + 1;
  return { path: file, words: all.slice(0, end), layer: layer || (all[end] ?? ''), size: 1 };
}

/** For a project too small or too flat to split. */
export function wholeProject(root: string, sources: string[]): FolderGroup {
  const tops = unique(sources.map((file) => (folderOf(file) ? file.split('/')[0]! : '.')));
  return {
    id: wordsOf(path.basename(root)).join('-') || 'main',
    roots: tops.includes('.') ? ['.'] : tops,
    size: sources.length,
  };
}
