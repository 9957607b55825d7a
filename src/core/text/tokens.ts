import { squash } from './lines';

const TOKEN =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}_$])+|\S/gu;
const ASCII_TOKEN = /[\w$]+|\S/g;
const QUOTATION_MARK = /[`'‘’“”]/g;

export interface Tokens {
  tokens: string[];
  /** For each token, its line, from 1. */
  lineOf: number[];
}

/** Words and single marks. Spacing, line ends and the style of quotation marks make no difference. */
function tokenize(text: string): string[] {
  const even = evened(text);
  return even.match(/[\u0080-\uffff]/.test(even) ? TOKEN : ASCII_TOKEN) ?? [];
}

/** The same as the tokens joined, without the cost of cutting them. */
export function flatten(text: string): string {
  return squash(evened(text));
}

function evened(text: string): string {
  return text.normalize().replace(QUOTATION_MARK, '"');
}

export function tokenizeLines(lines: string[]): Tokens {
  const all: Tokens = { tokens: [], lineOf: [] };
  lines.forEach((line, i) => {
    for (const token of tokenize(line)) {
      all.tokens.push(token);
      all.lineOf.push(i + 1);
    }
  });
  return all;
}

export function isWord(token: string): boolean {
  const code = token.charCodeAt(0);
  if (code >= 97 && code <= 122) return true;
  return (token.length > 1 || code >= 48) && /[\p{L}\p{N}]/u.test(token);
}

export function startsLine({ lineOf }: Tokens, at: number): boolean {
  return at === 0 || lineOf[at - 1] !== lineOf[at];
}

export function endsLine({ lineOf }: Tokens, at: number): boolean {
  return at + 1 >= lineOf.length || lineOf[at + 1] !== lineOf[at];
}
