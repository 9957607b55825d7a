import { stripVTControlCharacters } from 'node:util';

/** Breaks long lines between words for a terminal, which would break them anywhere. A pipe gets them whole. */
export function wrapFor({ isTTY, columns }: Pick<NodeJS.WriteStream, 'isTTY' | 'columns'>, text: string): string {
  return isTTY && columns ? text.replace(/.+/g, (line) => wrapLine(line, columns)) : text;
}

function wrapLine(line: string, columns: number): string {
  const indent = /^ +/.exec(line)?.[0] ?? '  ';
  const widthOf = (text: string): number => stripVTControlCharacters(text).length;
  const rows: string[] = [];
  for (const word of line.match(/ *[^ ]+/g) ?? []) {
    if (!rows.length) rows.push(word);
    else if (widthOf(rows.at(-1)! + word) <= columns) rows[rows.length - 1] += word;
    else rows.push(indent + word.trimStart());
  }
  return rows.join('\n');
}
