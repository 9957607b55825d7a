import { splitLines } from '../../text/lines';
import { blankComments } from '../imports/comments';
import { languageOf } from '../imports/sources';

/** A run of lines that belong together. Lines are counted from 0. */
export interface Block {
  /** `list`: names that the file exports. `other`: code that runs outside any declaration. */
  kind: 'declaration' | 'import' | 'list' | 'other';
  /** What is declared at the top of the file. */
  name: string;
  /** The method or field of that type. */
  member?: string;
  isType: boolean;
  lines: number[];
}

const MODIFIERS =
  /^(?:(?:export|default|declare|public|private|protected|internal|abstract|final|sealed|static|async|open|data|partial|suspend|pub(?:\(\w+\))?)\s+)*/;
const TYPE =
  /^(?:(?:(?:const )?enum(?: class)?|class|@?interface|record|struct|trait|object|module|impl)\s+(?:\w+::)*([\w$]+)|type\s+([\w$]+)(?:\s+struct|\s+interface|\s*=)\s*\{)/;
const VALUE = /^(?:(?:function\*?|func|fun|fn|def|const|let|var|val|type)\s+([\w$]+)|(\w+)\s*(?::[^=]+)?=(?!=))/;
const GO_METHOD = /^func\s*\((?:\w+\s+)?\*?(\w+)[^)]*\)\s*(\w+)/;
const IMPORT =
  /^(?:import|from|package|using|use|require|require_relative)\s|^<\?php|^(?:const|let|var)\s.*=\s*require\(/;
const LIST = /^(?:export\s+(?:type\s+)?\{|module\.exports\s*=\s*\{|__all__\b)/;
const ANNOTATION = /^(?:@(?!interface\b)|#?\[)/;
const CONTINUATION = /^(?:[)\]}{>.]|end\b)/;
/** Only a member's name can stand right before its arguments, its type or its value. */
const MEMBER = /([\w$]+)[?!]?\s*(?:<[^<>()]*>)?\s*(?:[(:=;,{]|$)/;
const MAX_HEAD_LENGTH = 400;

/** A file's text without its comments, and with plain line ends. */
export function codeOf(file: string, text: string): string {
  const language = languageOf(file) ?? (/\.(rb|ex)$/.test(file) ? 'python' : 'java');
  return blankComments(language, text.replace(/\r\n?/g, '\n'));
}

export function wordsIn(text: string): Set<string> {
  return new Set(text.match(/[\p{L}_$][\p{L}\p{N}_$]*/gu));
}

/** Divides code by its indentation, which needs no parser and holds for nearly all formatted code. */
export function blocksOf(file: string, code: string): Block[] {
  const blocks: Block[] = [];
  let top: { block: Block; indent: number; memberIndent?: number } | undefined;
  let current: Block | undefined;
  /** Annotations, which belong to what follows them. */
  let waiting: number[] = [];
  for (const [i, line] of splitLines(code).entries()) {
    const text = line.trim().slice(0, MAX_HEAD_LENGTH);
    if (!text || /^namespace\s/.test(text)) continue;
    const indent = line.length - line.trimStart().length;
    const isTop = !top || indent <= top.indent;
    if (top?.block.isType && !isTop) top.memberIndent ??= indent;
    const begins = !CONTINUATION.test(text) && (isTop || indent === top?.memberIndent);
    if (!begins) (waiting.length ? waiting : current?.lines)?.push(i);
    else if (ANNOTATION.test(text) && !/;$|\)\s*(public|private|protected)\s/.test(text)) waiting.push(i);
    else {
      const lines = [...waiting, i];
      waiting = [];
      current = isTop ? { ...topBlock(file, text), lines } : { ...top!.block, member: memberIn(file, text), lines };
      if (isTop) top = { block: current, indent };
      blocks.push(current);
    }
  }
  return waiting.length ? [...blocks, { kind: 'other', name: '', isType: false, lines: waiting }] : blocks;
}

function topBlock(file: string, text: string): Omit<Block, 'lines'> {
  const nameless = { name: '', isType: false };
  if (LIST.test(text)) return { ...nameless, kind: 'list' };
  if (IMPORT.test(text)) return { ...nameless, kind: file.endsWith('__init__.py') ? 'list' : 'import' };
  const [, receiver, member] = GO_METHOD.exec(text) ?? [];
  if (receiver) return { kind: 'declaration', name: receiver, member, isType: false };
  const bare = text.replace(MODIFIERS, '');
  const type = TYPE.exec(bare);
  const found = type ?? VALUE.exec(bare);
  return found
    ? { kind: 'declaration', name: (found[1] ?? found[2])!, isType: !!type }
    : { ...nameless, kind: 'other' };
}

/** Undefined for a line that declares none, such as a validation in a Rails model. That is part of the type itself. */
function memberIn(file: string, text: string): string | undefined {
  if (file.endsWith('.go')) return /^\w+/.exec(text)?.[0];
  if (file.endsWith('.py')) return /^(?:(?:async\s+)?def\s+|class\s+|(?=\w+\s*[:=]))(\w+)/.exec(text)?.[1];
  if (file.endsWith('.rb'))
    return /^(?:def\s+(?:self\.)?|class\s+|module\s+|scope\s+:|(?=[A-Z]\w*\s*=))(\w+)/.exec(text)?.[1];
  return MEMBER.exec(text.replace(/@[\w.]+(\([^()]*\))?/g, ''))?.[1];
}
