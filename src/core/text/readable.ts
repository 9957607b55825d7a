import { visit } from 'jsonc-parser';
import { digest } from './digest';
import { splitLines } from './lines';

const MAX_LINE_LENGTH = 20_000;
const KEPT_CHARACTERS = 500;
const CLIPPED = / … \[\d+ more characters, \w+\]$/;

export function isNotebook(file: string): boolean {
  return /\.ipynb$/i.test(file);
}

/** A file as an agent is shown it, with every line at its own number: no notebook outputs, and very long lines cut. */
export function readableText(file: string, text: string): string {
  const code = isNotebook(file) ? sourceCells(text) : text;
  if (code.length <= MAX_LINE_LENGTH) return code;
  // The digest makes a change in the part that was cut still show as a change.
  return code.replace(/[^\r\n]+/g, (line) =>
    line.length > MAX_LINE_LENGTH
      ? `${line.slice(0, KEPT_CHARACTERS)} … [${line.length - KEPT_CHARACTERS} more characters, ${digest(line).slice(0, 8)}]`
      : line,
  );
}

export function isClipped(line: string): boolean {
  return CLIPPED.test(line);
}

/** The cells stay in their JSON form, so that a quote of them is found in the real file. */
function sourceCells(text: string): string {
  const lines = splitLines(text).map(() => '');
  let isBroken = false;
  visit(text, {
    onError: () => void (isBroken = true),
    onLiteralValue(_, offset, length, line, __, pathOf) {
      const [top, , key] = pathOf();
      if (top !== 'cells' || (key !== 'source' && key !== 'cell_type')) return;
      lines[line] =
        `${lines[line] ? `${lines[line]} ` : ''}${key === 'source' ? '' : '"cell_type": '}${text.slice(offset, offset + length)}`;
    },
  });
  return isBroken || !lines.some(Boolean) ? text : lines.join('\n');
}
