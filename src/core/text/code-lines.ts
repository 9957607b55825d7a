import path from 'node:path';
import { splitLines } from './lines';

const SLASHES = /^\.([cm]?[jt]sx?|java|kts?|scala|go|rs|swift|dart|cs|c|h|cc|cpp|hpp|php|groovy|proto)$/;
const HASHES = /^\.(py|rb|sh|bash|toml|tf|r|pl|ex|exs)$/;
/** A comment that a tool obeys is not only a comment. */
const DIRECTIVE =
  /^(#!|#\s*(type:|noqa|pragma|frozen_string|-\*-|coding)|\/\/\s*(go:|\+build|@ts-|eslint|\/ *<reference)|\/\*+\s*(eslint|@jsx|[@#]__PURE__|webpack))/;

/**
 * Each line without the spacing that means nothing, and empty where it is wholly a comment. Undefined for a language
 * whose comments are not known here.
 */
export function codeLines(file: string, text: string): string[] | undefined {
  const mark = markOf(file);
  if (!mark) return undefined;
  let isInBlock = false;
  return splitLines(text).map((line) => {
    const bare = line.trim();
    if (!isInBlock && DIRECTIVE.test(bare)) return bare;
    if (mark === '#') return bare.startsWith('#') ? '' : line.trimEnd();
    const opens = !isInBlock && bare.startsWith('/*');
    if (!opens && !isInBlock) return bare.startsWith('//') ? '' : bare;
    const end = bare.indexOf('*/', opens ? 2 : 0);
    isInBlock = end === -1;
    return isInBlock ? '' : bare.slice(end + 2).trim();
  });
}

/** Whether two versions of a file differ in more than comments, blank lines and meaningless spacing at line ends. */
export function differsInCode(file: string, before: string, after: string): boolean {
  const mark = markOf(file);
  const withoutRemark = (line: string): string => {
    const at = mark ? line.lastIndexOf(` ${mark}`) : -1;
    const remark = line.slice(at + 1);
    // With a quotation mark after it, the mark may stand inside a string.
    return (at === -1 || /['"`]/.test(remark) || DIRECTIVE.test(remark) ? line : line.slice(0, at)).trimEnd();
  };
  const codeOf = (text: string): string =>
    (codeLines(file, text) ?? splitLines(text)).map(withoutRemark).filter(Boolean).join('\n');
  return before !== after && codeOf(before) !== codeOf(after);
}

function markOf(file: string): '//' | '#' | undefined {
  const extension = path.posix.extname(file).toLowerCase();
  return SLASHES.test(extension) ? '//' : HASHES.test(extension) ? '#' : undefined;
}
