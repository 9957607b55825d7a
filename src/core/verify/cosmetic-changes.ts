import type { ChangedFile } from '../git/change';
import { codeLines } from '../text/code-lines';
import { splitLines, type LineRange } from '../text/lines';

const SPANNING = /`[^`]*`|"""[\s\S]*?(?:"""|$)|'''[\s\S]*?(?:'''|$)/g;
/** Here-documents and raw strings end in ways of their own, so all that follows one counts as its text. */
const OPEN_ENDED = /<<<?[-~]?['"]?[A-Z_]{2,}['"]?[^\n]*\n[\s\S]*|(?:\b[rR]#*|@)"[^"\n]*\n[\s\S]*/;

/** It takes the whole text, because code that is commented out in a block looks like any other. */
export function isOnlyComments(file: string, text: string, { start, end }: LineRange): boolean {
  const lines = codeLines(file, text);
  return lines !== undefined && !lines.slice(start - 1, end).some(Boolean);
}

/** Whether only indentation, blank lines and whole-line comments changed. In any doubt, something else did. */
export function isCosmetic({ file, renamedFrom, before, after, oldText, newText }: ChangedFile): boolean {
  const [was, is] = [codeLines(file, oldText), codeLines(file, newText)];
  if (!before || !after || renamedFrom || !was || !is) return false;
  // Within a text that spans lines, neither spacing nor a comment mark is what it seems.
  return was.filter(Boolean).join('\n') === is.filter(Boolean).join('\n') && spans(oldText, was) === spans(newText, is);
}

function spans(text: string, code: string[]): string {
  const source = splitLines(text)
    .filter((line, i) => code[i] || !line.includes('`'))
    .join('\n');
  return [...(source.match(SPANNING) ?? []), ...(OPEN_ENDED.exec(source) ?? [])].join('');
}
