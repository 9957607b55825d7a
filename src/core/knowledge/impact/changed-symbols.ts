import { unique } from '../../collections';
import { splitLines } from '../../text/lines';
import { isSource, languageOf } from '../imports/sources';
import { statementsOf } from '../imports/statements';
import { blocksOf, codeOf, wordsIn, type Block } from './declarations';

/** What a change to one file changes for the code that uses the file. */
export interface ChangedSymbols {
  /** The change could not be put down to names, so every user of the file counts. */
  isWhole: boolean;
  /** Functions, values, types and members that changed, or that use one of those within the file. */
  names: string[];
  /** All that the file declares at its top, before or after. */
  declared: string[];
  /** The types with a change anywhere in them. */
  types: string[];
}

interface Texts {
  file: string;
  oldText: string;
  newText: string;
  /** The same texts with every unchanged line empty. */
  removed: string;
  added: string;
}

interface ReadBlock extends Block {
  text: string;
  words: Set<string>;
  /** Its changed lines, without those that hold only punctuation. */
  changed: string;
}

/** Whoever makes an instance runs these without naming them. */
const IMPLICIT_MEMBER = /^(constructor|initialize|__\w+|Meta)$/;
const DEFAULT_EXPORT = /^\s*(export\s+default|module\.exports\s*=(?!\s*\{))/m;

export function changedSymbolsOf({ file, oldText, newText, removed, added }: Texts): ChangedSymbols {
  if (!isSource(file) || /\.(vue|svelte)$/.test(file)) return { isWhole: true, names: [], declared: [], types: [] };
  const [before, after] = [readBlocks(file, oldText, removed), readBlocks(file, newText, added)];
  const blocks = [...before, ...after];
  const symbolOf = ({ name, member }: Block): string => (member && !IMPLICIT_MEMBER.test(member) ? member : name);
  const declarations = blocks.filter(({ kind }) => kind === 'declaration');

  const reached = new Set(declarations.filter(({ changed }) => changed));
  const causes = new Set([...redirectedImports(file, oldText, newText), ...[...reached].map(symbolOf)]);
  // A set's iterator also visits what is added on the way.
  for (const cause of causes) {
    for (const block of declarations.filter(({ words }) => words.has(cause))) {
      reached.add(block);
      causes.add(symbolOf(block));
    }
  }

  const types = unique([...reached].flatMap(({ name, member, isType }) => (isType || member ? name : [])));
  const changesThroughout = (type: string): boolean => {
    const members = before.filter(({ name, member }) => name === type && member);
    return members.length > 0 && members.every((block) => causes.has(symbolOf(block)));
  };
  const names = unique([...[...reached].map(symbolOf), ...types.filter(changesThroughout), ...relisted(before, after)]);
  // A default export is imported under any name.
  const changesDefault = blocks.some(
    ({ text, words }) => DEFAULT_EXPORT.test(text) && [...causes].some((cause) => words.has(cause)),
  );
  return {
    isWhole: !newText || changesDefault || blocks.some(({ kind, changed }) => kind === 'other' && changed),
    names,
    declared: unique(declarations.map(({ name }) => name)),
    types,
  };
}

function readBlocks(file: string, text: string, changedText: string): ReadBlock[] {
  const code = codeOf(file, text);
  const [lines, changedLines] = [splitLines(code), splitLines(changedText)];
  return blocksOf(file, code).map((block) => {
    const own = block.lines.map((i) => lines[i]).join('\n');
    const changed = block.lines.filter((i) => changedLines[i] && !/^[\s()[\]{};,]*(end\s*)?$/.test(lines[i]!));
    return { ...block, text: own, words: wordsIn(own), changed: changed.map((i) => lines[i]).join('\n') };
  });
}

/** The names on changed lines of an export list. Where names were only added to it, the others have not changed. */
function relisted(before: ReadBlock[], after: ReadBlock[]): string[] {
  const listed = (blocks: ReadBlock[]): Set<string> =>
    wordsIn(blocks.flatMap(({ kind, changed }) => (kind === 'list' ? changed : [])).join('\n'));
  const [old, now] = [listed(before), listed(after)];
  const isOnlyLonger = [...old].every((word) => now.has(word));
  const words = isOnlyLonger ? [...now].filter((word) => !old.has(word)) : [...old, ...now];
  return words.filter((word) => !/^(export|import|from|as|type|default|module|exports)$/.test(word));
}

/** Names that now come from another module, which changes the lines that use them without touching those lines. */
function redirectedImports(file: string, oldText: string, newText: string): string[] {
  const language = languageOf(file);
  if (!language) return [];
  const modulesIn = (text: string): Map<string, string> =>
    new Map(
      statementsOf(language, text.replace(/\r\n?/g, '\n')).flatMap(({ module, names }) =>
        (names.length ? names : module.split(/[./]/).slice(-1)).map((name) => [name, module] as const),
      ),
    );
  const before = modulesIn(oldText);
  return [...modulesIn(newText)].flatMap(([name, module]) => ((before.get(name) ?? module) === module ? [] : name));
}
