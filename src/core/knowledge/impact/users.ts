import path from 'node:path';
import { groupBy, unique } from '../../collections';
import type { Source } from '../../git/source';
import { readImports, type Import } from '../imports/imports';
import { folderOf, isSource, isTest, languageOf, stemOf, unitOf } from '../imports/sources';
import type { DocumentPlace } from '../model';
import type { ChangedLines } from './changed-lines';
import type { ChangedSymbols } from './changed-symbols';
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
        const symbols = entrance.names.filter((name) => candidate.words.has(name));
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
const isTypeName = (name: string): boolean => /^[A-Z]/.test(name);

function entrancesOf({ file, renamedFrom, newText, symbols }: ChangedLines, byStem: Map<string, string[]>): Entrance[] {
  const own: Entrance = { ...symbols, file, target: file };
  // Callers know an implementation by its interface.
  const implemented = [...newText.matchAll(/\bimplements\s+([\w$, ]{1,200})/g)].flatMap((match) => [
    ...wordsIn(match[1]!),
  ]);
  const interfaces = implemented.flatMap((name) =>
    (byStem.get(name) ?? []).map((other): Entrance => ({ ...own, file: other, declared: [name], types: [] })),
  );
  const moved: Entrance[] = renamedFrom ? [{ ...own, file: renamedFrom, target: renamedFrom, isWhole: true }] : [];
  return [own, ...interfaces, ...moved];
}

/** An import or a string names a file's stem, the folder of its package, or one of its types. */
function searchWordsOf({ file, declared }: Entrance): string[] {
  const isPackage = file.endsWith('.go') || ['index', '__init__'].includes(stemOf(file));
  const name = isPackage ? path.posix.basename(folderOf(file).replace(/\/(src|lib)$/, '')) : stemOf(file);
  return [name, ...declared.filter(isTypeName)];
}

async function readCandidates(source: Source, files: string[]): Promise<Candidate[]> {
  const imports = groupBy(await readImports(source, files), ({ file }) => file);
  return [...(await source.read(files))].map(([file, text]) => {
    const code = codeOf(file, text);
    return { file, code, words: wordsIn(code), imports: imports.get(file) ?? [], strings: stringNamesIn(code) };
  });
}

/** Where a file gets hold of another: by an import, by a string, or by a name that needs no import. */
function linkOf(candidate: Candidate, { file, declared }: Entrance): { line: number; isImport: boolean } | undefined {
  const { code, words, imports, strings } = candidate;
  const lineAt = (offset: number): number => code.slice(0, offset).split('\n').length;
  const imported = imports.find(({ target }) => target === unitOf(file));
  if (imported) return { line: imported.line, isImport: true };
  const loaded = strings.find((names) => namesFile(names, file, declared));
  if (loaded) return { line: lineAt(loaded.offset), isImport: false };

  const sharesPackage = [folderOf(candidate.file), ...imports.map(({ target }) => target)].includes(folderOf(file));
  const needsNoImport = languageOf(file) ? /\.(java|kt|go)$/.test(file) && sharesPackage : true;
  const isSameLanguage =
    (languageOf(file) ?? path.extname(file)) === (languageOf(candidate.file) ?? path.extname(candidate.file));
  const name = needsNoImport && isSameLanguage && declared.find((own) => isTypeName(own) && words.has(own));
  return name ? { line: lineAt(Math.max(0, code.search(wordPattern(name)))), isImport: false } : undefined;
}

const wordPattern = (name: string): RegExp => new RegExp(`\\b${name.replaceAll('$', '\\$')}\\b`);

/** Its classes that extend a changed type. */
function heirsIn({ code, words }: Candidate, { types }: Entrance): string[] {
  if (!types.some((type) => words.has(type))) return [];
  const classes = code.matchAll(
    /\bclass\s+([\w$]+)\s*(?:<[^<>\n]*>\s*)?(?:extends\s+([\w$.]+)|[<:]\s*([\w:.]+)|\(([^()]*)\))/g,
  );
  return [...classes].flatMap(([, name, ...bases]) =>
    types.some((type) => wordsIn(bases.join(' ')).has(type)) ? name! : [],
  );
}

/** The candidate as a further entrance, when it re-exports or extends what changed. */
function passedOn({ file, code }: Candidate, from: Entrance, heirs: string[], line: number): Entrance | undefined {
  const names = from.isWhole ? unique([...from.names, ...from.declared, stemOf(from.file)]) : from.names;
  const isReExport =
    file.endsWith('__init__.py') || /^\s*export\s+(type\s+)?[{*]/.test(code.split('\n')[line - 1] ?? '');
  if (isReExport) return { ...from, file, names, isWhole: false };
  if (!heirs.length) return undefined;
  const inheritsAll = from.types.some((type) => names.includes(type));
  return {
    ...from,
    file,
    names: inheritsAll ? [...names, ...heirs] : names,
    declared: heirs,
    types: heirs,
    isWhole: false,
  };
}
