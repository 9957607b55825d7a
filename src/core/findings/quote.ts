import { splitLines } from '../text/lines';

const TOKEN =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}_$])+|\S/gu;
const ASCII_TOKEN = /[\w$]+|\S/g;
const LINE_NUMBER = /^\s*L?\d+(?:\s*[:|│→]|\s|$)/;
const ELLIPSIS_LINE =
  /^\s*(?:(?:\/\/|#|\/\*|--|<!--)\s*(?:\.{3}|…).*|[[(]?(?:\.{3}|…|⋮)[\])]?[,;]?\s*(?:\(.*\))?|@@ .* @@.*)\s*$/;
const INLINE_ELLIPSIS = /\/\*\s*(?:\.{3}|…)\s*\*\/|…|\.{3}(?![\w$[({])/;

/** Words and single marks. Spacing, line ends and the style of quotation marks make no difference. */
export function tokenize(text: string): string[] {
  const even = text.replace(/[`'‘’“”]/g, '"');
  return even.match(/[\u0080-\uffff]/.test(even) ? TOKEN : ASCII_TOKEN) ?? [];
}

export function isWord(token: string): boolean {
  return /[\p{L}\p{N}]/u.test(token);
}

/** One way to understand a quote: runs of tokens in order, with something left out between them. */
export interface Reading {
  segments: string[][];
  /** The same tokens, line by line. */
  lines: string[][];
}

/** A leading `+` or `12` may be code or decoration, so every reading is tried. */
export function readingsOf(quote: string): Reading[] {
  const unfenced = quote.trim().replace(/^```[^\n]*\n([\s\S]*?)\n?\s*```$|^`([^`]+)`$/, '$1$2');
  const lines = splitLines(unfenced).filter((line) => line.trim());
  const unescaped =
    lines.length === 1 && unfenced.includes('\\n') ? [unfenced.replaceAll('\\t', ' ').split(/(?:\\r)?\\n/)] : [];
  const numbered = lines.some((line) => LINE_NUMBER.test(line))
    ? [lines.map((line) => line.replace(LINE_NUMBER, ''))]
    : [];
  const forms = [lines, ...unescaped, ...numbered].flatMap((form) =>
    form.some((line) => /^\s*[+-]/.test(line)) ? [form, withoutMarkers(form)] : [form],
  );

  const readings = new Map<string, Reading>();
  for (const form of forms) {
    const marked = form.map((line) => (ELLIPSIS_LINE.test(line) ? '…' : line)).join('\n');
    const lineTokens = form
      .filter((line) => !ELLIPSIS_LINE.test(line))
      .map(tokenize)
      .filter((tokens) => tokens.length);
    for (const parts of [[form.join('\n')], marked.split('…'), marked.split(INLINE_ELLIPSIS)]) {
      const segments = parts.map(tokenize).filter((tokens) => tokens.length);
      if (segments.flat().some(isWord)) readings.set(JSON.stringify(segments), { segments, lines: lineTokens });
    }
  }
  return [...readings.values()];
}

// Removed lines are not in the file any more.
function withoutMarkers(lines: string[]): string[] {
  return lines
    .filter((line) => !/^\s*-(?!>)|^\+\+\+ /.test(line) || /^\s{8,}-/.test(line))
    .map((line) => line.replace(/^\s*\+/, ''));
}
