import { unique } from '../../collections';
import { splitLines } from '../../text/lines';
import { isSource, languageOf } from '../imports/sources';
import { statementsOf } from '../imports/statements';
import { blocksOf, codeOf, wordsIn, type Block } from './declarations';

/** What a change to one file changes for the code that uses the file. */
export interface ChangedSymbols {
  /** The change could not be put down to names, so every user of the file counts. */
  isWhole: boolean;
  /** Functions, values and whole types that changed, or that use something changed within the file. */
  names: string[];
  /** The same for single methods and fields. */
  members: Member[];
  /** All that the file declares at its top, before or after. */
  declared: string[];
  /** Those of them that are types. */
  types: string[];
  /** The types with a change anywhere in them. */
  changedTypes: string[];
}

export interface Member {
  name: string;
  /** Its type, and what else leads to it: an instance, a factory, a subclass. */
  owners: string[];
}

/** A name such as `placeOrder` tells by itself. One such as `save` counts only beside its owner. */
export function usesMember(words: Set<string>, { name, owners }: Member): boolean {
  return words.has(name) && (/[a-z\d][A-Z_]/.test(name) || owners.some((owner) => words.has(owner)));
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
  if (!isSource(file) || /\.(vue|svelte)$/.test(file))
    return { isWhole: true, names: [], members: [], declared: [], types: [], changedTypes: [] };
  const [before, after] = [readBlocks(file, oldText, removed), readBlocks(file, newText, added)];
  const blocks = [...before, ...after];
  const declarations = blocks.filter(({ kind }) => kind === 'declaration');
  const edited = [...editedAmong(before, after), ...editedAmong(after, before)];
  const redirected = redirectedImports(file, oldText, newText);
  const reached = withUsers(
    declarations.filter((block) => edited.includes(block) || redirected.some((name) => block.words.has(name))),
    declarations,
  );

  const changedTypes = unique(reached.flatMap(({ name, member, isType }) => (isType || member ? name : [])));
  const changedMembers = uniqueSymbols(reached.filter(isMember));
  const changesThroughout = (type: string): boolean => {
    const own = before.filter(({ name, member }) => name === type && member);
    return own.length > 0 && own.every((block) => changedMembers.some((other) => keyOf(other) === keyOf(block)));
  };
  const names = unique([
    ...reached.flatMap((block) => (isMember(block) ? [] : block.name)),
    ...changedTypes.filter(changesThroughout),
    ...relisted(before, after),
  ]);
  const ownersOf = (type: string): string[] =>
    unique([type, ...declarations.flatMap(({ name, words }) => (words.has(type) ? name : []))]);
  // A default export is imported under any name.
  const changesDefault = blocks.some(
    ({ text, words }) => DEFAULT_EXPORT.test(text) && [...names, ...redirected].some((name) => words.has(name)),
  );
  return {
    isWhole: !newText || changesDefault || edited.some(({ kind }) => kind === 'other'),
    names,
    members: changedMembers.map(({ name, member }) => ({ name: member!, owners: ownersOf(name) })),
    declared: unique(declarations.map(({ name }) => name)),
    types: unique(declarations.flatMap(({ name, member, isType }) => (isType || member ? name : []))),
    changedTypes,
  };
}

const keyOf = ({ name, member = '' }: Block): string => `${name}.${member}`;
const isMember = ({ member }: Block): boolean => !!member && !IMPLICIT_MEMBER.test(member);
const uniqueSymbols = (blocks: ReadBlock[]): ReadBlock[] => [
  ...new Map(blocks.map((one) => [keyOf(one), one])).values(),
];

/** Without the declarations that were only moved, aligned or commented on. */
function editedAmong(blocks: ReadBlock[], otherSide: ReadBlock[]): ReadBlock[] {
  const essenceOf = (block: ReadBlock): string =>
    `${keyOf(block)} ${block.text.replace(/(?<=\S)[ \t]+/g, ' ').replace(/ $/gm, '')}`;
  const kept = new Set(otherSide.filter(({ kind }) => kind === 'declaration').map(essenceOf));
  return blocks.filter((block) => block.changed && !kept.has(essenceOf(block)));
}

/** These declarations, and all that lead to them within the file. */
function withUsers(changed: ReadBlock[], all: ReadBlock[]): ReadBlock[] {
  const reached = new Set(changed);
  // A set's iterator also visits what is added on the way.
  for (const used of reached) {
    const { name, member = '' } = used;
    const uses = (block: ReadBlock): boolean => {
      if (!isMember(used)) return block.words.has(name);
      return block.name === name ? block.words.has(member) : usesMember(block.words, { name: member, owners: [name] });
    };
    for (const block of all) if (uses(block)) reached.add(block);
  }
  return [...reached];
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
