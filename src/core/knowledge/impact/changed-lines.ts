import type { ChangedFile } from '../../git/change';
import { matchLines, UNMATCHED } from '../../text/line-match';
import { splitLines } from '../../text/lines';
import { listOf } from '../columns';
import { stemOf, unitOf } from '../imports/sources';
import type { CodeOwner } from '../model';
import { mentions } from '../names';

/** A changed file. `added` and `removed` are its two texts with every other line empty, so line numbers hold. */
export interface ChangedLines extends ChangedFile {
  owner?: CodeOwner;
  added: string;
  removed: string;
}

export function changedLinesOf(file: ChangedFile, owner: CodeOwner | undefined): ChangedLines {
  const [before, after] = [splitLines(file.oldText), splitLines(file.newText)];
  const matches = matchLines(before, after);
  const kept = new Set(matches);
  return {
    ...file,
    owner,
    added: after.map((line, i) => (kept.has(i) ? '' : line)).join('\n'),
    removed: before.map((line, i) => (matches[i] === UNMATCHED ? line : '')).join('\n'),
  };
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

/** Whether one of the files is what a cell names, or declares it. */
export function defines(edits: ChangedLines[], cell: string): boolean {
  return subjectsOf(cell).some((subject) => {
    const declaration =
      /^\w+$/.test(subject) && new RegExp(`\\b(class|interface|enum|record|type|function|func|def)\\s+${subject}\\b`);
    return edits.some(({ file, renamedFrom = file, oldText, newText }) => {
      const isFile = (name: string): boolean =>
        name === subject ||
        `/${name}`.endsWith(`/${subject}`) ||
        unitOf(name) === subject ||
        (declaration && squeezed(stemOf(name)).replace(/impl$/, '') === squeezed(subject));
      return (
        isFile(file) || isFile(renamedFrom) || (declaration && (declaration.test(newText) || declaration.test(oldText)))
      );
    });
  });
}

/** Whether a changed line holds what a cell names, or one of the methods that it names. */
export function touches(edits: ChangedLines[], cell: string): boolean {
  const methods = [...cell.matchAll(/(?<!\w)(\w{4,})\(/g)].map((match) => match[1]!);
  const members = listOf(/ \(([\w$, ]+)\)$/.exec(cell)?.[1] ?? '');
  const names = [...subjectsOf(cell), ...methods, ...members];
  return edits.some(({ added, removed }) =>
    [added, removed].some((text) => names.some((name) => text.includes(name) && mentions(text, name))),
  );
}
