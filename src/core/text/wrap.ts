import { plain } from './plain';

const widthOf = (text: string): number => plain(text).length;

/** Breaks a line between words. Every row but the first opens with `indent`, and colour codes take no room. */
export function wrap(line: string, width: number, indent = ''): string[] {
  const rows: string[] = [];
  for (const word of line.match(/ *[^ ]+/g) ?? []) {
    if (!rows.length) rows.push(word);
    else if (widthOf(rows.at(-1)! + word) <= width) rows[rows.length - 1] += word;
    else rows.push(indent + word.trimStart());
  }
  return rows;
}
