import { createContext, Script, type Context } from 'node:vm';
import { sum } from '../collections';
import { codeOf, messageOf } from '../errors';
import { splitLines } from '../text/lines';

const BASE_TIME_MS = 1000;
const CHARACTERS_PER_MS = 20_000;

const POSIX_CLASSES: Record<string, string> = {
  alpha: 'A-Za-z',
  digit: '0-9',
  alnum: 'A-Za-z0-9',
  upper: 'A-Z',
  lower: 'a-z',
  xdigit: '0-9A-Fa-f',
  space: '\\s',
  blank: ' \\t',
  punct: '!-/:-@\\[-`{-~',
};

export interface Hit {
  file: string;
  line: number;
  text: string;
}

/** `stopped`: it took too long. A message names the pattern and says what to do. */
export type PatternSearch = { kind: 'done'; hits: Hit[] } | { kind: 'invalid' | 'stopped'; message: string };

/** Patterns in ecw.yml are written for `grep -E`. */
function compile(pattern: string): RegExp {
  const source = pattern
    .replace(/^\(\?i\)/, '')
    .replace(/\[:(\w+):\]/g, (whole, name: string) =>
      Object.hasOwn(POSIX_CLASSES, name) ? POSIX_CLASSES[name]! : whole,
    )
    .replace(/\\./g, (escape) => (escape === '\\<' || escape === '\\>' ? '\\b' : escape));
  return new RegExp(source, pattern.startsWith('(?i)') ? 'i' : '');
}

/** Why a pattern is no regular expression, or undefined when it is one. */
export function faultOf(pattern: string): string | undefined {
  try {
    compile(patternFor(pattern, 'Name'));
    return undefined;
  } catch (error) {
    return `"${pattern}" is not a regular expression: ${messageOf(error).split(': ').at(-1)!.toLowerCase()}.`;
  }
}

/** A component type's `grep_pattern` for one name, which is taken literally. */
export function patternFor(grepPattern: string, name: string): string {
  return grepPattern.replaceAll('{name}', () => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
}

let guard: { script: Script; context: Context } | undefined;

/** The lines that match a user's pattern, up to `limit`. It gets one second, and one more for every 20 MB. */
export function searchPattern(
  pattern: string,
  texts: Iterable<readonly [string, string]>,
  limit = Infinity,
): PatternSearch {
  const fault = faultOf(pattern);
  if (fault) return { kind: 'invalid', message: fault };
  const [expression, files] = [compile(pattern), [...texts]];
  const hits: Hit[] = [];
  const search = (): void => {
    for (const [file, content] of files) {
      for (const [i, text] of splitLines(content).entries())
        if (expression.test(text) && hits.push({ file, line: i + 1, text }) >= limit) return;
    }
  };
  const timeout = BASE_TIME_MS + Math.ceil(sum(files, ([, text]) => text.length) / CHARACTERS_PER_MS);
  // Only a script's timeout can interrupt a regular expression that is backtracking.
  guard ??= { script: new Script('search()'), context: createContext() };
  try {
    guard.script.runInContext(Object.assign(guard.context, { search }), { timeout });
    return { kind: 'done', hits };
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT' && !(error instanceof RangeError)) throw error;
    return {
      kind: 'stopped',
      message: `The pattern "${pattern}" took too long and was stopped. Simplify it in ecw.yml: nested repeats such as (a+)+ are the usual cause.`,
    };
  } finally {
    guard.context.search = undefined;
  }
}
