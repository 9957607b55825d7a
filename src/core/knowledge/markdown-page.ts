import MarkdownIt from 'markdown-it';
import { FileError, problemOf, type Problem } from '../errors';
import { MEGABYTE, readInside } from '../store/files';
import { count } from '../text/format';
import { splitLines } from '../text/lines';
import { plain } from '../text/plain';
import type { DocumentPlace } from './model';
import { mistakeAt } from './typed-paths';

const MAX_PAGE_BYTES = 2 * MEGABYTE;
const MAX_LINES = 30_000;
const MAX_LINE_LENGTH = 20_000;

export interface Row extends DocumentPlace {
  cells: string[];
}

export interface PageTable {
  header: string[];
  rows: Row[];
}

/** A list item, or one line of a paragraph. */
export interface PageStatement extends DocumentPlace {
  kind: 'bullet' | 'numbered' | 'line';
  text: string;
  /** With its backticks and bold marks. */
  raw: string;
}

/** What lies between one heading and the next. The first section has level 0 and no heading. */
export interface PageSection extends DocumentPlace {
  level: number;
  heading: string;
  tables: PageTable[];
  statements: PageStatement[];
}

export interface Page {
  sections: PageSection[];
  problems: Problem[];
}

/** A Markdown file as its headings, tables and statements, without comments. Undefined when it is missing. */
export async function readPage(root: string, file: string): Promise<Page | undefined> {
  try {
    const text = await readInside(root, file, MAX_PAGE_BYTES);
    if (text === undefined) return undefined;
    const lines = splitLines(text);
    if (lines.length > MAX_LINES) throw new FileError(file, `is longer than the limit of ${count(MAX_LINES, 'line')}`);
    const long = lines.findIndex(({ length }) => length > MAX_LINE_LENGTH);
    if (long !== -1) throw new FileError(file, `has over ${count(MAX_LINE_LENGTH, 'character')} on line ${long + 1}`);
    return parsePage(file, text);
  } catch (error) {
    return { sections: [], problems: [problemOf(file, error)] };
  }
}

let parser: ReturnType<typeof MarkdownIt> | undefined;

function parsePage(file: string, text: string): Page {
  const lines = visibleLines(text);
  // Inline rules would read the stars of a glob as emphasis, and people indent tables without meaning code.
  parser ??= new MarkdownIt().disable(['inline', 'code', 'lheading', 'reference']);
  const tokens = parser.parse(lines.map((line) => line.text).join('\n'), {});
  const sections: PageSection[] = [{ file, line: 1, level: 0, heading: '', tables: [], statements: [] }];
  const problems = unclosedComment(file, text);
  let cells: string[] = [];
  for (const [i, { type, map, content }] of tokens.entries()) {
    const section = sections.at(-1)!;
    const placeOf = (offset = 0): DocumentPlace => ({ file, line: lines[map![0] + offset]?.line ?? 1 });
    const parent = tokens[i - 1];
    if (type === 'tr_open') {
      cells = [];
      if (parent?.type === 'thead_open') section.tables.push({ header: cells, rows: [] });
      else section.tables.at(-1)!.rows.push({ ...placeOf(), cells });
    } else if (type !== 'inline') {
      continue;
    } else if (parent?.type === 'heading_open') {
      sections.push({ ...placeOf(), level: Number(parent.tag[1]), heading: bare(content), tables: [], statements: [] });
    } else if (parent?.type !== 'paragraph_open') {
      cells.push(bare(content));
    } else if (tokens[i - 2]?.type === 'list_item_open') {
      const [kind, raw] = [tokens[i - 2]!.info ? 'numbered' : 'bullet', content.replace(/\n\s*/g, ' ')] as const;
      section.statements.push({ ...placeOf(), kind, raw, text: bare(raw) });
    } else {
      const written = content.split('\n');
      for (const [at, raw] of written.entries())
        section.statements.push({ ...placeOf(at), kind: 'line', raw, text: bare(raw) });
      const stray = written.findIndex(isRow);
      if (stray !== -1) problems.push(mistakeAt(placeOf(stray), NOT_A_TABLE));
    }
  }
  return { sections, problems };
}

const NOT_A_TABLE = 'This is not read as a table. It needs a header, then a row of dashes with as many columns.';
const isRow = (line = ''): boolean => /^\s*\|.*\|/.test(line);
const isRule = (line = ''): boolean => line.includes('-') && line.includes('|') && /^[\s|:-]+$/.test(line);

const SPAN_OR_COMMENT = /`[^`\n]*`|<!--[\s\S]*?(?:-->|$)/g;

function unclosedComment(file: string, text: string): Problem[] {
  const last = [...text.matchAll(SPAN_OR_COMMENT)].at(-1);
  if (!last?.[0].startsWith('<') || last[0].endsWith('-->')) return [];
  const line = splitLines(text.slice(0, last.index + 1)).length;
  return [
    mistakeAt({ file, line }, 'This comment is never closed, so the rest of the file is not read. End it with -->.'),
  ];
}

/** Comments become as many empty lines as they covered. One inside backticks is no comment. */
function withoutComments(text: string): string {
  return text.replace(SPAN_OR_COMMENT, (part) => (part.startsWith('`') ? part : part.replace(/[^\n]/g, '')));
}

/** A comment or an empty line between two rows would end their table, so it is dropped. */
function visibleLines(text: string): { text: string; line: number }[] {
  const even = plain(splitLines(text).join('\n'))
    .replace(/[\u00a0\u3000]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '');
  const all = withoutComments(even).split('\n');
  const kept: { text: string; line: number }[] = [];
  let previous = '';
  for (const [i, line] of all.entries()) {
    if (!line.trim()) continue;
    const startsTable = isRow(line) && isRule(all[i + 1]);
    const followsGap = i > 0 && !all[i - 1]!.trim();
    if (isRow(line) && isRow(previous) ? startsTable : followsGap || isRow(previous)) kept.push({ text: '', line: i });
    kept.push({ text: line, line: i + 1 });
    previous = line;
  }
  return kept;
}

/** Text without its backticks, bold marks, links and escapes. */
function bare(markdown: string): string {
  const spans: string[] = [];
  return markdown
    .replace(/(`{1,3})([^`]+)\1/g, (_, __, span: string) => `\uE000${spans.push(span.trim()) - 1}\uE000`)
    .replace(/(?<![\w/*])\*\*(?![/*\s])([^*]+)\*\*/g, '$1')
    .replace(/\[([^[\]]*)\]\(([^()\s]*)\)/g, (_, label: string, target: string) =>
      /\.md$/i.test(target) && !label.includes('/') ? target : label,
    )
    .replace(/<br\s*\/?>/gi, ', ')
    .replace(/\\([\\`*_[\]<>#|~&$])/g, '$1')
    .replace(/\uE000(\d+)\uE000/g, (_, at: string) => spans[Number(at)] ?? '')
    .trim();
}
