import type { Key } from './fields';

type Block = 'STATUS' | 'MODE' | 'LEDGER';

export function blockFor(key: Key): Block {
  return key === 'working_mode' ? 'MODE' : 'STATUS';
}

function split(text: string, name: Block): [before: string, body: string, after: string] | undefined {
  const start = new RegExp(`<!--\\s*ECW:${name}:START\\s*-->[^\\n]*\\n`, 'i').exec(text);
  if (!start) return undefined;
  const from = start.index + start[0].length;
  const length = text.slice(from).search(/[ \t]*<!--\s*ECW:|$/i);
  return [text.slice(0, from), text.slice(from, from + length), text.slice(from + length)];
}

export function bodyOf(text: string, name: Block): string | undefined {
  return split(text, name)?.[1];
}

/** Edits what lies between a block's markers. A block that is absent is added at the end. */
export function editBlock(text: string, name: Block, edit: (body: string) => string): string {
  const parts = split(text, name);
  if (parts) return parts[0] + edit(parts[1]) + parts[2];
  return `${text.replace(/(?<!\n)$/, '\n')}\n<!-- ECW:${name}:START -->\n${edit('')}<!-- ECW:${name}:END -->\n`;
}

/** Adds lines after the last one that says something, and inside a code fence if the block is one. */
export function appended(body: string, lines: string): string {
  const end = body.trimEnd().replace(/\n```$/, '').length;
  const lineEnd = body.indexOf('\n', end);
  if (!end) return `${lines}\n${body}`;
  return lineEnd === -1 ? `${body}\n${lines}\n` : `${body.slice(0, lineEnd)}\n${lines}${body.slice(lineEnd)}`;
}
