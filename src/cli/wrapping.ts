import { wrap } from '../core/text/wrap';

/** Breaks long lines between words for a terminal, which would break them anywhere. A pipe gets them whole. */
export function wrapFor({ isTTY, columns }: Pick<NodeJS.WriteStream, 'isTTY' | 'columns'>, text: string): string {
  if (!isTTY || !columns) return text;
  return text.replace(/.+/g, (line) => wrap(line, columns, /^ +/.exec(line)?.[0] ?? '  ').join('\n'));
}
