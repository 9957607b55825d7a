import path from 'node:path';
import { groupBy, unique } from '../../collections';
import type { Range } from '../../git/change';
import { gitRecords } from '../../git/git';
import { ancestorsOf } from '../../git/objects';
import { snapshotSource, type Source } from '../../git/source';
import { readUnsearchable } from '../../git/utf16-files';
import { readImports, type Import } from '../imports/imports';
import { folderOf, isTest, languageOf, stemOf, unitOf } from '../imports/sources';
import { ownership } from '../mapping';
import type { DomainCall, Knowledge } from '../model';
import { ownerName, subjectsOf, type ChangedLines } from './changed-lines';
import type { Impact } from './model';

export const MAX_IMPORTERS = 5000;

export interface CodeCheck extends Pick<Impact, 'unregistered' | 'stale'> {
  /** Other domains' imports of the changed files. */
  importers: DomainCall[];
  /** More files than the limit might import a changed one. */
  isCut: boolean;
}

/** What the code itself says, whatever the tables do. */
export async function checkCode(
  root: string,
  range: Range,
  knowledge: Knowledge,
  edits: ChangedLines[],
): Promise<CodeCheck> {
  const ownerOf = ownership(knowledge);
  const now = snapshotSource(root, range.to);
  const changed = edits.filter(({ file }) => languageOf(file));
  const gone = changed.flatMap(({ file, renamedFrom, after }) => renamedFrom ?? (after ? [] : file));
  const files = [...changed.map(({ file }) => file), ...gone];
  const candidates = (await mayImport(root, range.to, files)).filter(
    (file) => !isTest(file) && ownerOf(file)?.kind === 'domain',
  );
  // An import of a file that the change removes must still be found.
  const withGone: Source = { ...now, list: async () => [...(await now.list()), ...gone] };
  const imports = await readImports(
    withGone,
    unique([...changed.map(({ file }) => file), ...candidates.slice(0, MAX_IMPORTERS)]),
  );

  const callOf = ({ file, line, target }: Import): DomainCall[] => {
    const [from, to] = [ownerOf(file), ownerName(ownerOf(target)) ?? target];
    if (from?.kind !== 'domain' || from.id === to) return [];
    return [{ from: from.id, to, caller: file, callee: target, type: 'import', scenario: '', file, line }];
  };
  const units = new Set(files.map(unitOf));
  const importers = imports.filter(({ target }) => units.has(target)).flatMap(callOf);
  const outgoing = imports.filter(({ file }) => units.has(unitOf(file))).flatMap(callOf);
  const isDomain = (id: string): boolean => knowledge.domains.some((domain) => domain.id === id);
  const unlisted = [...outgoing, ...importers].filter(
    ({ from, to }) => isDomain(to) && knowledge.calls?.some((call) => call.from === from && call.to === to) === false,
  );
  return {
    importers,
    isCut: candidates.length > MAX_IMPORTERS,
    unregistered: [...groupBy(unlisted, ({ from, to }) => `${from} ${to}`).values()].map(([first]) => {
      const { from, to, callee, file, line } = first!;
      return { from, to, target: callee, evidence: { file, line } };
    }),
    stale: await staleCalls(now, range.to, knowledge, edits),
  };
}

/** An import names a file's stem, or the folder of a package. */
function mayImport(root: string, tree: string, files: string[]): Promise<string[]> {
  const words = files.map((file) => {
    const isPackage = file.endsWith('.go') || ['index', '__init__'].includes(stemOf(file));
    return isPackage ? path.posix.basename(folderOf(file).replace(/\/(src|lib)$/, '')) : stemOf(file);
  });
  return filesWith(root, tree, words);
}

/** The source files that may hold any of these words. */
async function filesWith(root: string, tree: string, words: string[]): Promise<string[]> {
  const wanted = unique(words.filter(Boolean));
  if (!wanted.length) return [];
  const grep = ['grep', '-z', '-l', '-I', '-F', '-w', '--no-color', '-f', '-', tree];
  const [found, unsearched] = await Promise.all([
    gitRecords(root, grep, { input: wanted.join('\n'), tolerate: [1] }),
    readUnsearchable(root, tree, languageOf),
  ]);
  return [
    ...found.map((record) => record.slice(tree.length + 1)).filter(languageOf),
    ...[...unsearched].filter(([, text]) => wanted.some((word) => text.includes(word))).map(([file]) => file),
  ];
}

/** Of the rows about a changed domain, those that name a path which is gone, or a name which this change removes for good. */
async function staleCalls(
  now: Source,
  tree: string,
  { calls = [] }: Knowledge,
  edits: ChangedLines[],
): Promise<Impact['stale']> {
  const owners = new Set(edits.map(({ owner }) => ownerName(owner)));
  const named = calls
    .filter(({ from, to }) => owners.has(from) || owners.has(to))
    .flatMap(({ caller, callee, file, line }) =>
      subjectsOf(`${caller},${callee}`).map((name) => ({ name, evidence: { file, line } })),
    );
  if (!named.length) return [];
  const present = new Set((await now.list()).flatMap((file) => [file, ...ancestorsOf(file)]));
  const removed = unique(named.map(({ name }) => name)).filter(
    (name) => /^\w+$/.test(name) && edits.some((edit) => edit.removed.includes(name)),
  );
  const texts = [...(await now.read(await filesWith(now.root, tree, removed))).values()];
  const vanished = removed.filter((name) => !texts.some((text) => new RegExp(`\\b${name}\\b`).test(text)));
  const isLostPath = (name: string): boolean =>
    name.includes('/') && present.has(name.split('/')[0]!) && !present.has(name);
  return named.filter(({ name }) => vanished.includes(name) || isLostPath(name));
}
