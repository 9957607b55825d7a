import { unique } from '../../collections';
import { blankComments } from './comments';
import type { Language } from './sources';

/** An import as it is written. */
export interface ImportStatement {
  module: string;
  names: string[];
  offset: number;
}

const SCRIPT =
  /^[ \t]*(?:import|export)\s+([\w$\s,*{}]{0,2000}?)\s?from\s*['"]([^'"\n]+)['"]|^[ \t]*import\s*['"]([^'"\n]+)['"]|(?:\{([\w$\s,:]{0,500})\}\s*=\s*)?\b(?:require|import)\(\s*['"]([^'"\n]+)['"]/gm;
const PYTHON = /^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+import[ \t]+(\([^()]*\)|.*)|import[ \t]+([\w., \t]+))/gm;
const GO_BLOCK = /^import[ \t]*(\([^()]*\)|.*)/gm;
const JAVA = /^[ \t]*import[ \t]+(?:static[ \t]+)?([\w.]+)/gm;

export function statementsOf(language: Language, source: string): ImportStatement[] {
  const text = blankComments(language, source);
  switch (language) {
    case 'typescript':
    case 'javascript':
      return [...text.matchAll(SCRIPT)].map((match) => ({
        module: (match[2] ?? match[3] ?? match[5])!,
        names: namesIn(match[1] ?? match[4]),
        offset: match.index,
      }));
    case 'python':
      return [...text.replaceAll('\\\n', '  ').matchAll(PYTHON)].flatMap(
        ({ 1: from, 2: names, 3: modules, index: offset }) =>
          from
            ? [{ module: from, names: namesIn(names), offset }]
            : modules!.split(',').map((module) => ({ module: module.trim().split(/\s/)[0]!, names: [], offset })),
      );
    case 'go':
      return [...text.matchAll(GO_BLOCK)].flatMap((block) =>
        [...block[0].matchAll(/^(?:import)?[ \t(]*([\w.]+)?[ \t]*"([^"\n]+)"/gm)].map(
          ({ 1: alias, 2: module = '', index }) => ({
            module,
            names: membersUsed(text, alias ?? module.split('/').at(-1)!),
            offset: block.index + index,
          }),
        ),
      );
    case 'java':
      return [...text.matchAll(JAVA)].map((match) => ({
        module: match[1]!.replace(/\.$/, ''),
        names: [],
        offset: match.index,
      }));
  }
}

function namesIn(clause = ''): string[] {
  const entries = clause.replace(/[(){}]|\btype\s+(?=[\w{])/g, ' ').split(',');
  return unique(entries.flatMap((entry) => /^[\w$]+/.exec(entry.trim())?.[0] ?? []));
}

function membersUsed(text: string, name: string): string[] {
  if (!/^\w+$/.test(name)) return [];
  return unique([...text.matchAll(new RegExp(`\\b${name}\\.([A-Z]\\w*)`, 'g'))].map((match) => match[1]!));
}
