import path from 'node:path';
import { groupBy, unique } from '../../collections';
import type { Source } from '../../git/source';
import { readImports, type Import } from '../imports/imports';
import { folderOf, isSource, isTest, languageOf, stemOf, unitOf } from '../imports/sources';
import type { DocumentPlace } from '../model';
import type { ChangedLines } from './changed-lines';
import { usesMember, type ChangedSymbols } from './changed-symbols';
import { codeOf, wordsIn } from './declarations';
import type { ImpactLevel } from './model';
import { filesWith } from './search';
import { namesFile, stringNamesIn, type StringNames } from './string-names';

export const MAX_IMPORTERS = 5000;
const MAX_HOPS = 3;

/** One file's use of a changed file. */
export interface Use extends DocumentPlace {
  /** The changed file. */
  target: string;
  /** High: it names what changed. Medium: it inherits it. Low: it uses another part of the file. */
  level: ImpactLevel;
  symbols: string[];
  /** It imports the changed file itself. */
  isImport: boolean;
}

/** A file through which a change can be reached: the changed one, or one that re-exports, extends or is implemented by it. */
interface Entrance extends ChangedSymbols {
  file: string;
  target: string;
}

interface Heir {
  name: string;
  base: string;
}

interface Link {
  line: number;
  isImport: boolean;
  /** What it takes from the file, where it says so. */
  names?: string[];
}

interface Candidate {
  file: string;
  code: string;
  words: Set<string>;
  imports: Import[];
  strings: StringNames[];
}

/** `source` must still list the files that the change removes. */
export async function findUses(source: Source, edits: ChangedLines[]): Promise<{ uses: Use[]; isCut: boolean }> {
  const changed = edits.filter(({ file }) => isSource(file));
  const byStem = groupBy((await source.list()).filter(isSource), stemOf);
  let entrances = changed.flatMap((edit) => entrancesOf(edit, byStem));
  const seen = new Set(entrances.map(keyOf));
  const uses: Use[] = [];
  let isCut = false;
  for (let hop = 0; hop < MAX_HOPS && entrances.length; hop++) {
    const files = (await filesWith(source.root, source.snapshot!, entrances.flatMap(searchWordsOf))).filter(
      (file) => !isTest(file),
    );
    isCut ||= files.length > MAX_IMPORTERS;
    const next: Entrance[] = [];
    for (const candidate of await readCandidates(source, files.slice(0, MAX_IMPORTERS))) {
      for (const entrance of entrances) {
        const link =
          candidate.file !== entrance.file && candidate.file !== entrance.target && linkOf(candidate, entrance);
        if (!link) continue;
        const heirs = heirsIn(candidate, entrance);
        const symbols = unique([
          ...entrance.names.filter((name) => (link.names ? link.names.includes(name) : candidate.words.has(name))),
          ...entrance.members.flatMap((member) => (usesMember(candidate.words, member) ? member.name : [])),
        ]);
        const unnamed = heirs.length ? 'medium' : 'low';
        const level = entrance.isWhole || symbols.length ? 'high' : unnamed;
        const { target } = entrance;
        const isDirect = entrance.file === target;
        if (isDirect || level !== 'low')
          uses.push({
            file: candidate.file,
            line: link.line,
            target,
            level,
            symbols,
            isImport: isDirect && link.isImport,
          });
        const onward = passedOn(candidate, entrance, heirs, link.line);
        if (!onward || seen.has(keyOf(onward))) continue;
        seen.add(keyOf(onward));
        next.push(onward);
      }
    }
    entrances = next;
  }
  return { uses, isCut };
}

const keyOf = ({ file, target }: Entrance): string => `${file}\0${target}`;

function entrancesOf({ file, renamedFrom, newText, symbols }: ChangedLines, byStem: Map<string, string[]>): Entrance[] {
  const own: Entrance = { ...symbols, file, target: file };
  // Callers know an implementation by its interface.
  const implemented = [...newText.matchAll(/\bimplements\s+([\w$, ]{1,200})/g)].flatMap((match) => [
    ...wordsIn(match[1]!),
  ]);
  const interfaces = implemented.flatMap((name) =>
    (byStem.get(name) ?? []).map((other): Entrance => ({
      ...inherited(
        own,
        own.changedTypes.map((base) => ({ name, base })),
      ),
      file: other,
      // The interface's other implementations inherit nothing from this one.
      changedTypes: [],
    })),
  );
  const moved: Entrance[] = renamedFrom ? [{ ...own, file: renamedFrom, target: renamedFrom, isWhole: true }] : [];
  return [own, ...interfaces, ...moved];
}

/** An import or a string names a file's stem, the folder of its package, or one of its types. */
function searchWordsOf({ file, types }: Entrance): string[] {
  const isPackage = file.endsWith('.go') || ['index', '__init__'].includes(stemOf(file));
  const name = isPackage ? path.posix.basename(folderOf(file).replace(/\/(src|lib)$/, '')) : stemOf(file);
  return [name, ...types];
}

async function readCandidates(source: Source, files: string[]): Promise<Candidate[]> {
  const imports = groupBy(await readImports(source, files), ({ file }) => file);
  return [...(await source.read(files))].map(([file, text]) => {
    const code = codeOf(file, text);
    return { file, code, words: wordsIn(code), imports: imports.get(file) ?? [], strings: stringNamesIn(code) };
  });
}

/** Where a file gets hold of another: by an import, by a string, or by a name that needs no import. */
function linkOf(candidate: Candidate, { file, declared, types }: Entrance): Link | undefined {
  const { code, words, imports, strings } = candidate;
  const lineAt = (offset: number): number => code.slice(0, offset).split('\n').length;
  const imported = imports.filter(({ target }) => target === unitOf(file));
  // The path in an import is a string too.
  const loaded = strings.filter(
    (names) => namesFile(names, file, types) && !(imported.length && names.literals.length === 1),
  );
  const taken = [
    ...imported.map(({ names }) => names),
    ...loaded.map(({ literals }) => literals.flat().filter((name) => declared.includes(name))),
  ];
  const names = taken.every(({ length }) => length) ? taken.flat() : undefined;
  if (imported[0]) return { line: imported[0].line, isImport: true, names };
  if (loaded[0]) return { line: lineAt(loaded[0].offset), isImport: false, names };

  const sharesPackage = [folderOf(candidate.file), ...imports.map(({ target }) => target)].includes(folderOf(file));
  const needsNoImport = languageOf(file) ? /\.(java|kt|go)$/.test(file) && sharesPackage : true;
  const isSameLanguage =
    (languageOf(file) ?? path.extname(file)) === (languageOf(candidate.file) ?? path.extname(candidate.file));
  const name = needsNoImport && isSameLanguage && types.find((type) => words.has(type));
  return name ? { line: lineAt(Math.max(0, code.search(wordPattern(name)))), isImport: false } : undefined;
}

const wordPattern = (name: string): RegExp => new RegExp(`\\b${name.replaceAll('$', '\\$')}\\b`);

/** Its classes that extend a changed type. */
function heirsIn({ code, words }: Candidate, { changedTypes }: Entrance): Heir[] {
  if (!changedTypes.some((type) => words.has(type))) return [];
  const classes = code.matchAll(
    /\bclass\s+([\w$]+)\s*(?:<[^<>\n]*>\s*)?(?:extends\s+([\w$.]+)|[<:]\s*([\w:.]+)|\(([^()]*)\))/g,
  );
  return [...classes].flatMap(([, name, ...bases]) =>
    changedTypes.flatMap((base) => (wordsIn(bases.join(' ')).has(base) ? { name: name!, base } : [])),
  );
}

/** The candidate as a further entrance, when it re-exports or extends what changed. */
function passedOn({ file, code }: Candidate, from: Entrance, heirs: Heir[], line: number): Entrance | undefined {
  const isReExport =
    file.endsWith('__init__.py') || /^\s*export\s+(type\s+)?[{*]/.test(code.split('\n')[line - 1] ?? '');
  if (!isReExport) return heirs.length ? { ...inherited(from, heirs), file } : undefined;
  const names = from.isWhole ? unique([...from.names, ...from.declared, stemOf(from.file)]) : from.names;
  return { ...from, file, names, isWhole: false };
}

/** The same change, as it shows in other types that have the changed members. */
function inherited(from: Entrance, heirs: Heir[]): Entrance {
  const heirsOf = (bases: string[]): string[] => heirs.flatMap(({ name, base }) => (bases.includes(base) ? name : []));
  const types = unique(heirs.map(({ name }) => name));
  return {
    ...from,
    isWhole: false,
    names: from.isWhole ? types : heirsOf(from.names),
    members: from.members
      .map(({ name, owners }) => ({ name, owners: heirsOf(owners) }))
      .filter(({ owners }) => owners.length),
    declared: types,
    types,
    changedTypes: types,
  };
}
