import type { ChangedFile } from '../../git/change';
import { matchLines, UNMATCHED } from '../../text/line-match';
import { splitLines } from '../../text/lines';
import { listOf } from '../columns';
import { stemOf, unitOf } from '../imports/sources';
import type { CodeOwner } from '../model';
import { mentions } from '../names';
import { changedSymbolsOf, type ChangedSymbols } from './changed-symbols';

/** A changed file. `added` and `removed` are its two texts with every other line empty, so line numbers hold. */
export interface ChangedLines extends ChangedFile {
  owner?: CodeOwner;
  added: string;
  removed: string;
  symbols: ChangedSymbols;
}

export function changedLinesOf(file: ChangedFile, owner: CodeOwner | undefined): ChangedLines {
  const [before, after] = [splitLines(file.oldText), splitLines(file.newText)];
  const matches = matchLines(before, after);
  const kept = new Set(matches);
  const lines = {
    ...file,
    owner,
    added: after.map((line, i) => (kept.has(i) ? '' : line)).join('\n'),
    removed: before.map((line, i) => (matches[i] === UNMATCHED ? line : '')).join('\n'),
  };
  return { ...lines, symbols: changedSymbolsOf(lines) };
}

export function ownerName(owner: CodeOwner | undefined): string | undefined {
  return owner?.kind === 'domain' ? owner.id : owner?.layer;
}

/** What a table's cell names: `StockService` of `StockService.reserve()`, and a path as it is. */
export function subjectsOf(cell: string): string[] {
  return listOf(cell.replace(/[(（][^()（）]*[)）]/g, '')).map((entry) =>
    entry.includes('/') ? entry.replace(/\/$/, '') : (/(?<![\w$])[A-Z][\w$]*/.exec(entry)?.[0] ?? entry),
  );
}

const squeezed = (name: string): string => name.replace(/[\W_]/g, '').toLowerCase();

/** Whether a file is what a cell names, by its path or its name. */
export function isNamedIn(cell: string, file: string): boolean {
  return subjectsOf(cell).some(
    (subject) =>
      `/${file}`.endsWith(`/${subject}`) ||
      unitOf(file) === subject ||
      (/^\w+$/.test(subject) && squeezed(stemOf(file)).replace(/impl$/, '') === squeezed(subject)),
  );
}

/** Whether one of the files is what a cell names, or declares it. */
export function defines(edits: ChangedLines[], cell: string): boolean {
  const declarations = subjectsOf(cell)
    .filter((subject) => /^\w+$/.test(subject))
    .map((subject) => new RegExp(`\\b(class|interface|enum|record|type|function|func|def)\\s+${subject}\\b`));
  return edits.some(
    ({ file, renamedFrom = file, oldText, newText }) =>
      isNamedIn(cell, file) ||
      isNamedIn(cell, renamedFrom) ||
      declarations.some((declaration) => declaration.test(newText) || declaration.test(oldText)),
  );
}

const methodsOf = (cell: string): string[] => [...cell.matchAll(/(?<!\w)(\w{4,})\(/g)].map((match) => match[1]!);

/** Whether what a cell names has changed. Where it names methods, the rest of their file does not count. */
export function changes(edits: ChangedLines[], cell: string): boolean {
  const wanted = methodsOf(cell);
  const reaches = ({ renamedFrom, symbols: { isWhole, names, members } }: ChangedLines): boolean =>
    !wanted.length ||
    !!renamedFrom ||
    isWhole ||
    [...wanted, ...subjectsOf(cell)].some(
      (name) => names.includes(name) || members.some((member) => member.name === name),
    );
  return defines(edits.filter(reaches), cell);
}

/** Whether a changed line holds what a cell names, or one of the methods that it names. */
export function touches(edits: ChangedLines[], cell: string): boolean {
  const members = listOf(/ \(([\w$, ]+)\)$/.exec(cell)?.[1] ?? '');
  const names = [...subjectsOf(cell), ...methodsOf(cell), ...members];
  return edits.some(({ added, removed }) =>
    [added, removed].some((text) => names.some((name) => text.includes(name) && mentions(text, name))),
  );
}
