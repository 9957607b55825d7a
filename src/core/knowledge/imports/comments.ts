import type { Language } from './sources';

// Strings are matched too, so that the "//" of a URL starts no comment. A closing quote is optional, to stay linear.
const QUOTED = /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?/.source;
const LIKE_C = new RegExp(`(${/(?<!\\)\/\/.*|(?<![\w\\[])\/\*[^]*?(?:\*\/|$)/.source})|${QUOTED}|\`[^\`]*\``, 'g');
const PYTHON = new RegExp(`(${/#.*|"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)/.source})|${QUOTED}`, 'g');

/** With spaces for comments, and for Python's docstrings. Every offset stays as it was. */
export function blankComments(language: Language, text: string): string {
  return text.replace(language === 'python' ? PYTHON : LIKE_C, (match, comment?: string) =>
    comment ? comment.replace(/.+/g, (line) => ' '.repeat(line.length)) : match,
  );
}
