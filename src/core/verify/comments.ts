import path from 'node:path';
import type { ChangedFile } from '../git/change';
import { splitLines } from '../text/lines';

const SLASHES = /^\.([cm]?[jt]sx?|java|kts?|scala|go|rs|swift|dart|cs|c|h|cc|cpp|hpp|php|groovy|proto)$/;
const HASHES = /^\.(py|rb|sh|bash|toml|tf|r|pl|ex|exs)$/;
/** A comment that a tool obeys is not only a comment. */
const DIRECTIVE =
  /^(#!|#\s*(type:|noqa|pragma|frozen_string|-\*-|coding)|\/\/\s*(go:|\+build|@ts-|eslint|\/ *<reference)|\/\*+\s*(eslint|@jsx|[@#]__PURE__|webpack))/;

/** The lines that are neither blank nor wholly a comment. Undefined for a language whose comments are not known here. */
function codeLines(file: string, text: string): string[] | undefined {
  const extension = path.posix.extname(file).toLowerCase();
  const [hasSlashes, hasHashes] = [SLASHES.test(extension), HASHES.test(extension)];
  if (!hasSlashes && !hasHashes) return undefined;
  // A quote can begin in the middle of a block comment.
  let isInBlock = hasSlashes && /^\s*\*(\s|\/|$)/.test(text);
  return splitLines(text).flatMap((line) => {
    const bare = line.trim();
    if (DIRECTIVE.test(bare)) return bare;
    if (hasHashes) return !bare || bare.startsWith('#') ? [] : line.trimEnd();
    const opens = !isInBlock && bare.startsWith('/*');
    if (!opens && !isInBlock) return !bare || bare.startsWith('//') ? [] : bare;
    const end = bare.indexOf('*/', opens ? 2 : 0);
    isInBlock = end === -1;
    return (!isInBlock && bare.slice(end + 2).trim()) || [];
  });
}

export function isOnlyComments(file: string, text: string): boolean {
  return codeLines(file, text)?.length === 0;
}

/** Whether only indentation, blank lines and whole-line comments changed. In any doubt, something else did. */
export function isCosmetic({ file, renamedFrom, before, after, oldText, newText }: ChangedFile): boolean {
  // Within a text that spans lines, neither spacing nor a comment mark is what it seems.
  if (!before || !after || renamedFrom || multiline(oldText) !== multiline(newText)) return false;
  const [was, is] = [codeLines(file, oldText), codeLines(file, newText)];
  return was !== undefined && was.join('\n') === is!.join('\n');
}

function multiline(text: string): string {
  return (
    text
      .replace(/^\s*(\/\/|\*|\/\*|#).*?`.*$/gm, '')
      .match(/`[^`]*`|"""[\s\S]*?"""|'''[\s\S]*?'''|<<[-~]?['"]?(\w+)[\s\S]*?^\s*\1$/gm) ?? []
  ).join('');
}
