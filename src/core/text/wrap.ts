import wrapAnsi from 'wrap-ansi';

/** These scripts put no spaces between words, so a line of them can only break inside what looks like one. */
const UNSPACED = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}]/u;

/** Breaks a line between words, and never inside a path. Every row but the first opens with `indent`. */
export function wrap(line: string, width: number, indent = ''): string[] {
  const text = line.trimStart();
  if (!text) return [];
  const lead = line.slice(0, -text.length);
  const room = Math.max(1, width - Math.max(lead.length, indent.length));
  return wrapAnsi(text, room, { hard: UNSPACED.test(text) })
    .split('\n')
    .map((row, i) => (i ? indent : lead) + row);
}
