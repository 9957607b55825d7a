/**
 * Stands where something was taken out, so that the words on either side do not join up. It is in Latin-1, because a
 * pattern is compiled a second time for text that is not.
 */
export const GAP = '\u00a4';

const END_CHARACTERS = 3000;
const MAX_UNCLOSED_TAGS = 20;

/** Each with what the text must hold for it to match. Looking for that costs less than compiling the pattern. */
const INLINE: [signs: string[], RegExp][] = [
  [['Plumbline'], /\bPlumbline(?::| (?:checkpoint|memory|mode)\b).*/g],
  // Quoted, commented and diff lines, and code set off by its indent.
  [['    ', '//', '/*', ...'\t>#$+|'], /^(?: {4}|\t|\s{0,3}(?:>|\/\/|\/\*|#|\$ |\+|\|)).*/gm],
  // What someone else said or showed, up to the end of its paragraph.
  [
    [...':：'],
    /(?:\b(?:says?|said|wrote|writes|reads|prints|shows|reproduce|repro|steps|example|usage|output|log|message|thread|chat|transcript|email|text|prompt|translate)\b|说|写[着道的]|步骤|例如|示例|日志|翻译)(?: (?:this|to \w+|into \w+|is|was|like|as follows)|如下|是)?[:：]\s*(?:.+\n?)*/gi,
  ],
  [
    [...'`"“‘「『《«\''],
    /(`+)[^`]+\1|"[^"]*"|“[^”]*”|‘[^’]*’|「[^」]*」|『[^』]*』|《[^》]*》|«[^»]*»|(?<!\w)'[^\n]*?'(?!\w)/g,
  ],
  [[...'<[{~'], /<\/?[a-z][^<>]*>|\[[^[\]\n]*\]\([^()\s]*\)|\{[^{}]*\}|~~[^~]*~~/gi],
];

// A URL, a path, a file name, a flag, a handle or an identifier.
const NAME = /[/\\_=@#$]|\w\.\w|\w\(|^--?\w|::/;

/** What the user is saying to the agent: the prose without inline code, markup, quotations, paths and Plumbline's messages. */
export function ownWords(prose: string): string {
  // A search is interpreted, while a replacement compiles its pattern to machine code first.
  return INLINE.filter(([signs, pattern]) => signs.some((sign) => prose.includes(sign)) && prose.search(pattern) !== -1)
    .reduce((text, [, pattern]) => text.replace(pattern, ` ${GAP} `), prose)
    .replace(/[!-~]+/g, (word) => (NAME.test(word) ? GAP + (/[.,;:!?]$/.exec(word)?.[0] ?? '') : word))
    .replaceAll('*', '')
    .replaceAll('’', "'");
}

/** Without fenced code, comments and paired elements. Of a long paste, only the ends can hold an instruction. */
export function proseOf(prompt: string): string {
  const kept = withoutBlocks(prompt);
  const prose =
    kept.length > 2 * END_CHARACTERS
      ? `${kept.slice(0, END_CHARACTERS)}${GAP}\n\n${GAP}${kept.slice(-END_CHARACTERS)}`
      : kept;
  return prose.replaceAll('\r\n', '\n').replaceAll('\r', '\n');
}

/** One pass, since a prompt can be megabytes long. */
function withoutBlocks(prompt: string): string {
  const withTags = prompt.includes('</');
  if (!withTags && !['```', '~~~', '<!--'].some((opener) => prompt.includes(opener))) return prompt;
  const opening = withTags ? /```+|~~~+|<!--|<([A-Za-z][\w:-]{0,60})(?=[\s>])/g : /```+|~~~+|<!--/g;
  const unclosed = new Set<string>();
  let kept = '';
  let from = 0;
  for (let match = opening.exec(prompt); match; match = opening.exec(prompt)) {
    const [opener, tag] = match;
    const closer = tag ? `</${tag}>` : opener === '<!--' ? '-->' : opener;
    if (unclosed.has(closer)) continue;
    const end = prompt.indexOf(closer, opening.lastIndex);
    if (end === -1 && tag && unclosed.add(closer).size <= MAX_UNCLOSED_TAGS) continue;
    kept += `${prompt.slice(from, match.index)}\n`;
    if (end === -1) return kept;
    from = opening.lastIndex = end + closer.length;
  }
  return kept + prompt.slice(from);
}
